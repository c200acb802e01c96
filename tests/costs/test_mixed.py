"""Conical and Akçelik curves, against their textbook formulas and a general convex solver."""

from dataclasses import replace
from decimal import Decimal, localcontext

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, minimize
from scipy.special import softmax

import eqcore
from eqcore.costs import Bpr
from eqcore.dynamics import Drivers
from eqcore.model import Model
from eqcore.network import Transit
from eqcore.scenarios.whatif.edits import NewRoad
from eqcore.scenarios.whatif.roads import with_roads
from eqcore.solving import methods_for
from eqcore.solving.generalised_cost import build_cost
from eqcore.solving.problem import Problem
from tests.listed import listed, mixed_network, program
from tests.networks import by_hand, logit, pairs, walks

# Nearly straight, usual and sharp cones; Akçelik's usual, sharp, instant and concave; two BPR.
ROADS = by_hand(
    [(0, 1, 3, 900)] * 5 + [(0, 1, 0, 900), (0, 1, 3, 2), (0, 1, 3, 900), (0, 1, 0, 0)],
    {(0, 1): 1},
    curve=["conical"] * 3 + ["akcelik"] * 4 + ["bpr"] * 2,
    alpha=[1.001, 4, 500, 0.4, 1e-4, 1.6, 3, 0, 0],
    period=[1, 1, 1, 1, 2, 0.25, 1, 1, 1],
)
TOWN = by_hand(
    [
        *((0, 1, 4, 500), (0, 2, 6, 700), (1, 2, 0, 300)),
        *((1, 3, 7, 600), (2, 3, 3, 800), (0, 3, 14, 400)),
    ],
    {(0, 3): 1100, (1, 3): 200},
    curve=["conical", "bpr", "akcelik", "akcelik", "conical", "bpr"],
    alpha=[4, 0, 0.8, 0.4, 7, 0],
    period=[1, 1, 0.25, 1, 1, 1],
)
LOADS = [1e-12, 1e-3, 0.5, 0.999, 1, 1.001, 3, 1e4]
each_objective = pytest.mark.parametrize("objective", ["user", "system"])


def delay(network, link, flow):
    """As the papers write it, in enough digits that no cancellation matters."""
    names = "free_flow", "capacity", "alpha", "period", "b", "power"
    free, capacity, a, period, b, power = (Decimal(getattr(network, n)[link]) for n in names)
    with localcontext(prec=60):
        x = Decimal(flow) / capacity if capacity else Decimal(0)
        if network.curve[link] == "conical":
            b = (2 * a - 1) / (2 * a - 2)
            return float(free * (1 + (a**2 * (1 - x) ** 2 + b**2).sqrt() - a * (1 - x) - b))
        if network.curve[link] == "akcelik":
            root = ((x - 1) ** 2 + 8 * a * x / (capacity * period)).sqrt()
            return float(15 * period * (x - 1 + root))
        return float(free * b * x**power)


def times(network, flows):
    return network.free_flow + [delay(network, *each) for each in enumerate(flows)]


def cost_of(network, **model):
    return build_cost(network, Model(**model))[0]


def alone(link, values):
    return np.where(np.arange(len(values)) == link, values, 0.0)


def test_the_known_times_of_a_cone_and_of_an_empty_link():
    cost = cost_of(ROADS)
    found = [1 + cost.delays(x * ROADS.capacity)[1] / 3 for x in (0, 0.5, 1)]
    assert found == pytest.approx([1, 1.148741, 2], abs=1e-6)
    empty = np.zeros(9)
    assert not cost.delays(empty).any() and cost.integral(empty) == cost.conjugate(empty) == 0
    assert cost.slopes(empty)[[1, 3]] == pytest.approx([3 * 4 / 25 / 900, 60 * 0.4 / 900**2])


@pytest.mark.parametrize("load", LOADS)
def test_times_follow_the_formulas_to_the_last_digits(load):
    flows = load * ROADS.capacity
    expected = [delay(ROADS, *each) for each in enumerate(flows)]
    np.testing.assert_allclose(cost_of(ROADS).delays(flows), expected, rtol=1e-12)


@each_objective
@pytest.mark.parametrize("load", LOADS)
def test_slope_integral_inverse_conjugate_and_prox_agree_with_the_time(objective, load):
    cost, flows = cost_of(ROADS, objective=objective), load * ROADS.capacity
    delays, step = cost.delays(flows), 1e-7 * flows
    rise = cost.delays(flows + step) - cost.delays(flows - step)
    np.testing.assert_allclose(2 * step * cost.slopes(flows), rise, rtol=1e-4)
    np.testing.assert_allclose(cost.flows_at(delays), flows, rtol=1e-12)
    curvature = cost.conjugate_curvature(flows, delays)
    np.testing.assert_allclose(curvature[:8] * cost.slopes(flows)[:8], 1)
    for link in range(8):
        f, s, h = (alone(link, values) for values in (flows, delays, step))
        time = (ROADS.free_flow + delays)[link]
        gain = cost.integral(f + h) - cost.integral(f - h)
        assert gain == pytest.approx(2 * step[link] * time, rel=1e-6, abs=0)
        assert cost.integral(f) + cost.conjugate(s) == pytest.approx(f[link] * time, 1e-12, 0)
    for weight in 1e-9, 1.0, 1e9:
        np.testing.assert_allclose(cost.prox(delays + weight * flows, weight), delays, rtol=1e-9)
    assert not cost.prox(-delays, 1.0).any()


@pytest.mark.parametrize("load", [0.3, 1.2])
def test_the_marginal_cost_is_the_slope_of_the_total_time(load):
    own, marginal = cost_of(ROADS), cost_of(ROADS, objective="system")
    flows = load * ROADS.capacity
    delays = marginal.delays(flows)
    np.testing.assert_allclose(delays, own.delays(flows) + flows * own.slopes(flows))
    np.testing.assert_allclose(marginal.own_delays(delays), own.delays(flows))
    assert marginal.integral(flows) == pytest.approx(flows @ times(ROADS, flows))
    order = np.arange(9)[::-1]
    assert np.array_equal(marginal.of_links(order).delays(flows[order]), delays[order])


@each_objective
@pytest.mark.parametrize("change", [2.0**-45, -1e-8, 9e-4, -2e-3, 0.5, -1])
def test_a_change_of_the_conjugate_survives_rounding(objective, change):
    cost = cost_of(ROADS, objective=objective)
    delays = cost.delays(0.9 * ROADS.capacity)
    for link in 1, 3, 7:
        before = alone(link, delays)
        after = before * (1 + change)
        move = after - before
        exact = quad(
            lambda share, s, d: cost.flows_at(s + share * d) @ d, 0, 1, (before, move), epsabs=0
        )[0]
        assert cost.conjugate_change(before, after) == pytest.approx(exact, rel=1e-10, abs=0)


def by_listed_routes(objective):
    routes = [walks(TOWN, *pair[:2], 3) for pair in pairs(TOWN)]
    usage = np.array([np.bincount(route, minlength=6) for own in routes for route in own]).T
    serves = np.repeat(np.diag(1000 / TOWN.demand.trips), [len(own) for own in routes], axis=1)

    def total(thousands):
        flows = 1000 * usage @ np.maximum(thousands, 0)
        if objective == "system":
            return flows @ times(TOWN, flows) / 1e4
        areas = [quad(lambda f, at=at: delay(TOWN, at, f), 0, flows[at])[0] for at in range(6)]
        return (flows @ TOWN.free_flow + sum(areas)) / 1e4

    constraint = {"type": "eq", "fun": lambda x: serves @ x - 1}
    start, bounds = np.full(usage.shape[1], 0.2), [(0, None)] * usage.shape[1]
    best = minimize(total, start, bounds=bounds, constraints=constraint, tol=1e-13)
    return 1e4 * best.fun, 1000 * usage @ best.x


@each_objective
def test_every_method_meets_a_convex_solver_over_listed_routes(objective):
    optimum, flows = by_listed_routes(objective)
    for method in methods_for(Model()):
        gap = 1e-12 if method == "route-projection" else 1e-3
        result = eqcore.solve(TOWN, method=method, objective=objective, gap=gap)
        assert result.status == "converged", method
        assert result.lower_bound - 1e-4 <= optimum <= result.objective + 1e-4
        np.testing.assert_allclose(result.times, times(TOWN, result.flows))
        if method == "route-projection":
            np.testing.assert_allclose(result.flows, flows, atol=0.05)


@each_objective
@pytest.mark.parametrize("method", methods_for(Model(gamma=2)))
def test_logit_flows_are_those_that_their_own_times_cause(objective, method):
    gap = 1e-12 if method == "newton" else 1e-6
    result = eqcore.solve(TOWN, gamma=2, method=method, objective=objective, gap=gap)
    assert result.status == "converged"
    felt = result.times + (result.tolls if objective == "system" else 0)
    flows = logit(TOWN, felt, 2, lambda origin, end: walks(TOWN, origin, end, 3))[1]
    np.testing.assert_allclose(result.flows, flows, atol=2e4 * gap**0.5)


def test_acyclic_routes_tell_apart_links_that_differ_only_in_their_curve():
    roads = by_hand([(0, 1, 5, 100)] * 2, {(0, 1): 150}, curve=["conical"] * 2, alpha=[2, 9])
    assert any(one != other for one, other in cost_of(roads).columns())
    first = brentq(
        lambda f: np.subtract(*times(roads, [f, 150 - f])) + np.log(f / (150 - f)), 1, 149
    )
    result = eqcore.solve(roads, gamma=1, routes="acyclic", gap=1e-12)
    assert result.flows[0] == pytest.approx(first, rel=1e-5)


def test_drivers_who_learn_find_the_equilibrium():
    flows = Drivers(Problem(TOWN, Model(gamma=1)), 30, 0.2).run()
    np.testing.assert_allclose(flows, eqcore.solve(TOWN, gamma=1, gap=1e-9).flows, atol=40)


@pytest.mark.parametrize("gamma", [0, 2])
@pytest.mark.parametrize("mu", [0, 0.5])
def test_mu_gives_every_link_bpr(mu, gamma):
    plain = replace(TOWN, free_flow=TOWN.free_flow + 1, curve=(), alpha=())
    unused = {"b": np.where(TOWN.is_bpr, 0.15, 0), "power": np.where(TOWN.is_bpr, 4, 0)}
    curved = replace(TOWN, free_flow=plain.free_flow, **unused)
    found, expected = (eqcore.solve(each, mu=mu, gamma=gamma) for each in (curved, plain))
    assert found.status == "converged" and np.array_equal(found.flows, expected.flows)
    assert type(cost_of(plain)) is Bpr


def test_an_instant_akcelik_link_under_mu():
    soft = eqcore.solve(TOWN, mu=0.25)
    assert soft.times[2] == 0 and "never slow down: 1, such as 1 -> 2" in soft.warnings[0]
    hard = eqcore.solve(replace(TOWN, capacity=[500, 700, 50, 600, 800, 400]), mu=0, gap=1e-9)
    assert hard.status == "converged" and hard.flows[2] == pytest.approx(50)


def test_scaling_and_widening_change_the_capacity_throughout_the_formula():
    wider = replace(TOWN, capacity=1.5 * TOWN.capacity)
    scaled = eqcore.solve(TOWN, capacity_scale=1.5)
    widened = eqcore.what_if(TOWN, widen=dict.fromkeys(TOWN.link_ids, 1.5)).after
    for result in scaled, widened:
        np.testing.assert_allclose(result.times, times(wider, result.flows))


def test_a_curve_is_widened_among_bpr_links_with_folded_capacities():
    b = np.where(TOWN.is_bpr, 0.15 / TOWN.capacity**4, 0.15)
    folded = replace(TOWN, capacity=np.where(TOWN.is_bpr, 1, TOWN.capacity), b=b)
    for mu in None, 0.5:
        sides = (eqcore.what_if(n, widen={1: 2, 2: 2}, mu=mu, gap=1e-12) for n in (folded, TOWN))
        np.testing.assert_allclose(*(side.after.flows for side in sides), atol=0.01)


def test_a_parameter_beyond_arithmetic_is_refused():
    with pytest.raises(eqcore.InputError, match="0 -> 1 has a curve that cannot be computed"):
        eqcore.solve(replace(TOWN, alpha=1e200 * TOWN.alpha))


def curved_fleet(seed):
    """Classes and turns, on links that take the three curves in turn."""
    network = mixed_network(seed)
    curve = np.resize(["conical", "akcelik", "bpr"], network.link_count)
    alpha = np.resize([4, 0.4, 0], network.link_count)
    return replace(network, curve=curve, alpha=alpha, period=np.full(len(curve), 0.25))


@each_objective
@pytest.mark.parametrize("gamma", [0, 0.8])
def test_classes_and_turns_choose_among_their_listed_routes_at_the_curves_times(objective, gamma):
    network = curved_fleet(2)
    model = {"gamma": gamma, "objective": objective, "max_links": 7 if gamma else None}
    result = eqcore.solve(network, **model, gap=1e-13)
    np.testing.assert_allclose(result.times, times(network, result.flows))
    felt, least, loads = result.times + (result.tolls if objective == "system" else 0), 0, 0
    for own in listed(network, 7):
        costs, cars = own.usage @ felt + own.fixed, own.vehicles.pce * own.trips
        least += cars * costs.min()
        loads += cars * softmax(-costs / (gamma or 1)) @ own.usage
    if gamma:
        np.testing.assert_allclose(result.flows, loads, rtol=1e-4, atol=1e-4)
    else:
        cheapest = program(listed(network, 7), felt, result.flows + 1e-9).fun
        assert cheapest == pytest.approx(least, rel=1e-7)
    paper = eqcore.solve(network, **model, method="ustm", gap=2e-3)
    assert paper.status == "converged"
    assert paper.lower_bound - 1e-6 <= result.objective <= paper.objective + 1e-6


@pytest.mark.parametrize("method", ["auto", "ustm"])
def test_people_choose_their_mode_by_the_time_of_a_cone(method):
    road = by_hand([(0, 1, 10, 1500)], {(0, 1): 3000}, curve=["conical"], alpha=[4])
    road = replace(road, transit=Transit([0], [1], [20]))  # the road's time at capacity
    result = eqcore.solve(road, mode_noise=5, method=method, gap=1e-8)
    assert (result.flows[0], result.times[0]) == pytest.approx((1500, 20), rel=1e-3)


def test_a_new_road_is_bpr_and_leaves_the_other_curves_alone():
    built = with_roads(TOWN, [NewRoad(0, 3, 9.0, 500.0)])
    assert built.curve.tolist() == [*TOWN.curve, "bpr"]
    result = eqcore.solve(built)
    np.testing.assert_allclose(result.times, times(built, result.flows))
