"""Classes and turns against known answers, and against routes listed one by one."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import softmax

import eqcore
from eqcore.builders.textbook import parallel, rising
from eqcore.loading.class_graphs import class_graphs, classes_of
from eqcore.model import Model
from eqcore.network import Demand, Turns, VehicleClass, select_links, with_classes
from eqcore.notices import Kind, kind_of
from eqcore.solving import methods_for
from eqcore.solving.loops import critical_gamma
from eqcore.solving.problem import Problem
from tests.listed import listed, mixed_network, program
from tests.networks import by_hand

ROADS = parallel([rising(10, 0.01), rising(15, 0.01)], 1.0, "two roads")
KINDS = [(seed, *kind) for seed in range(4) for kind in ((1, 0), (0, 1), (1, 1))]
LONGEST = 8  # links: no shortest route on these networks has more


def vehicles(name, trips, **more):
    return VehicleClass(name, replace(ROADS.demand, trips=[trips]), **more)


def close(left, right, tolerance):
    np.testing.assert_allclose(left, right, rtol=tolerance, atol=tolerance)


@pytest.mark.parametrize("method", ["auto", "ustm", "biconjugate"])
def test_those_who_mind_the_toll_least_take_the_toll_road(method):
    classes = [vehicles("rich", 600, toll_factor=1), vehicles("poor", 900, toll_factor=5)]
    network = with_classes(replace(ROADS, toll=[2, 0]), classes)
    result = eqcore.solve(network, method=method, gap=1e-7)
    assert result.status == "converged"
    table = result.to_frame()
    close(table[["flow_rich", "flow_poor", "time"]], [[600, 0, 16], [0, 900, 24]], 1e-3)
    assert result.total_travel_time == pytest.approx(600 * 16 + 900 * 24, rel=1e-5)
    assert Kind.CLASS_SPLIT in map(kind_of, result.warnings)


def test_trucks_count_as_several_cars_on_a_link_and_as_one_vehicle_in_the_totals():
    classes = [vehicles("car", 1200), vehicles("truck", 250, pce=2, barred=[0])]
    result = eqcore.solve(with_classes(ROADS, [*classes, vehicles("bus", 0)]), gap=1e-12)
    close([result.flows, result.times], [[1100, 600], [21, 21]], 1e-7)
    close(list(result.class_flows.values()), [[1100, 100], [0, 250], [0, 0]], 1e-6)
    assert (result.trips, result.total_travel_time) == pytest.approx((1450, 1450 * 21))
    assert pickle.loads(pickle.dumps(result)).summary()["classes"]["truck"] == 250


@pytest.mark.parametrize(("seed", "classes", "turns"), KINDS)
@pytest.mark.parametrize("objective", ["user", "system"])
def test_nobody_has_a_cheaper_legal_route(seed, classes, turns, objective):
    network = mixed_network(seed, classes, turns)
    result = eqcore.solve(network, gap=1e-12, objective=objective)
    assert result.status == "converged"
    times = result.times + (0 if result.tolls is None else result.tolls)
    everyone = listed(network, LONGEST)
    least = sum(o.vehicles.pce * o.trips * (o.usage @ times + o.fixed).min() for o in everyone)
    # The cheapest legal way to make up the result's loads is for all to take a cheapest route.
    assert least == pytest.approx(program(everyone, times, result.flows + 1e-9).fun, rel=1e-7)
    assert result.wardrop_gap < 1e-9


@pytest.mark.parametrize(("seed", "classes", "turns"), KINDS)
@pytest.mark.parametrize("scale", [0.6, 1.5])
def test_hard_capacities_give_the_linear_program_over_legal_routes(seed, classes, turns, scale):
    network = mixed_network(seed, classes, turns)
    result = eqcore.solve(network, mu=0, capacity_scale=scale, gap=1e-9)
    limit = np.where(network.congestible, network.capacity, np.inf)
    everyone = listed(network, LONGEST)
    if result.status == "infeasible":
        least = result.min_capacity_scale
        assert not program(everyone, result.free_flow, limit * least * 0.9999).success
        result, scale = eqcore.solve(network, mu=0, capacity_scale=least * 1.001), least * 1.001
    assert result.status == "converged"
    assert result.objective == pytest.approx(program(everyone, result.free_flow, limit * scale).fun)


@pytest.mark.parametrize(("seed", "classes", "turns"), KINDS)
@pytest.mark.parametrize("mu", [None, 0])
def test_noisy_drivers_choose_by_logit_among_legal_walks(seed, classes, turns, mu):
    network = mixed_network(seed, classes, turns)
    model = {"gamma": 0.8, "mu": mu, "max_links": 7, "gap": 1e-13}
    result = eqcore.solve(network, **model)
    if result.status == "infeasible":
        result = eqcore.solve(network, **model, capacity_scale=1.2 * result.min_capacity_scale)
    flows, total = {}, 0.0
    for own in listed(network, 7):
        chosen = own.trips * softmax(-(own.usage @ result.times + own.fixed) / 0.8)
        flows[own.vehicles] = flows.get(own.vehicles, 0) + chosen @ own.usage
        total += chosen @ (own.usage @ result.times + own.penalty)
    close(result.flows, sum(own.pce * flow for own, flow in flows.items()), 1e-4)
    close(result.total_travel_time, total, 1e-5)
    for own in network.classes:
        close(result.class_flows[own.name], flows[own], 1e-4)


@pytest.mark.parametrize("gamma", [0, 0.5])
@pytest.mark.parametrize("mu", [None, 0])
def test_every_method_brackets_the_same_optimum(gamma, mu):
    network = mixed_network(2)
    model = {"gamma": gamma, "mu": mu, "routes": "acyclic", "capacity_scale": 3 if mu == 0 else 1}
    exact = eqcore.solve(network, **model, gap=1e-10)
    assert exact.status == "converged"
    for method in methods_for(Model(**model)):
        result = eqcore.solve(network, **model, method=method, gap=2e-3)
        assert result.status == "converged", method
        assert result.lower_bound <= exact.objective * (1 + 1e-9)
        assert result.objective == pytest.approx(exact.objective, rel=4e-3)
        close(sum(c.pce * result.class_flows[c.name] for c in network.classes), result.flows, 1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_acyclic_routes_tend_to_the_answer_without_noise_in_any_order_of_rows(seed):
    network = mixed_network(seed)
    exact = eqcore.solve(network, gap=1e-12)
    faint = eqcore.solve(network, gamma=1e-5, routes="acyclic", gap=1e-10)
    assert faint.objective == pytest.approx(exact.objective, rel=1e-5)
    last, turns = network.link_count - 1, network.turns
    columns = "tail", "head", "free_flow", "capacity", "b", "power", "toll", "length"
    backward = replace(
        network,
        **{name: getattr(network, name)[::-1] for name in columns},
        classes=[replace(own, barred=last - own.barred) for own in network.classes],
        turns=replace(
            turns,
            from_link=last - turns.from_link,
            to_link=last - turns.to_link,
            banned_sequences=[last - np.array(links) for links in turns.banned_sequences],
        ),
    )
    one, other = (
        eqcore.solve(n, gamma=1, routes="acyclic", gap=1e-13) for n in (network, backward)
    )
    close(one.flows, other.flows[::-1], 1e-5)


def test_the_curvature_of_all_classes_is_the_derivative_of_their_loads():
    problem = Problem(mixed_network(3), Model(gamma=0.7, routes="acyclic"))
    loading, times, links = problem.loading, problem.cost.free_flow + 0.1, problem.fleet.arcs.links
    loading(times, parts := loading.blank_parts())
    curvature, units = loading.curvature(parts), np.eye(len(times))[:links]
    changes = [loading(times - 1e-5 * u).flows - loading(times + 1e-5 * u).flows for u in units]
    expected = np.array(changes)[:, :links] / 2e-5
    close([curvature(unit)[:links] for unit in units], expected, 1e-4)
    close(curvature.between(np.arange(links, dtype=np.uint32)), expected, 1e-4)


def test_classes_that_are_alike_give_the_answer_of_one_with_any_threads():
    network = eqcore.load("grid:24x24")  # large enough for a hierarchy
    demand = network.demand
    halves = [
        VehicleClass("car", replace(demand, trips=demand.trips / 2)),
        VehicleClass("van", replace(demand, trips=demand.trips / 4), pce=2),
    ]
    one, two = (eqcore.solve(with_classes(network, halves), gap=1e-9, threads=n) for n in (1, 2))
    assert all(Problem(one.network, Model()).shortest.hierarchies)
    assert one.objective == pytest.approx(eqcore.solve(network, gap=1e-9).objective, rel=2e-9)
    np.testing.assert_array_equal(one.flows, two.flows)


# 0 -> 1 -> 2, with a block 1 -> 3 -> 4 -> 1 to drive round.
BLOCK = by_hand([(0, 1, 1, 9), (1, 2, 1, 9), (1, 3, 1, 9), (3, 4, 1, 9), (4, 1, 1, 9)], {(0, 2): 1})


@pytest.mark.parametrize("model", [{}, {"mu": 0}, {"gamma": 0.01, "routes": "acyclic"}])
def test_a_ban_can_send_a_route_through_one_junction_twice(model):
    result = eqcore.solve(replace(BLOCK, turns=Turns([0], [1], [np.inf])), **model)
    close(result.flows, 1, 1e-9)
    assert result.summary()["turns"] == 1


def test_a_penalty_counts_in_the_total_and_not_in_a_links_time():
    result = eqcore.solve(
        replace(BLOCK, turns=Turns([0], [1], [0.5], from_network_file=True)), mu=0
    )
    assert (result.total_travel_time, *result.times[:2]) == (2.5, 1, 1)
    assert "1 turn ban or penalty applies" in result.warnings[0]


def test_a_banned_sequence_can_send_a_route_along_one_link_twice():
    links = [(0, 1, 1, 9), (1, 2, 1, 2), (2, 3, 1, 9), (2, 4, 1, 9), (4, 1, 1, 9), (0, 3, 8, 9)]
    network = by_hand(links, {(0, 3): 9}, turns=Turns(banned_sequences=[(0, 1, 2)]))
    result = eqcore.solve(network, gap=1e-12)
    assert result.flows[1] == pytest.approx(2 * result.flows[0])
    assert result.times[:5].sum() + result.times[1] == pytest.approx(result.times[5])


def test_only_the_junctions_with_turns_are_expanded():
    network = eqcore.load("manhattan-grid")
    after = int(np.flatnonzero(network.tail == network.head[0])[0])
    network = replace(network, turns=Turns([0], [after], [1.0]))
    [own] = class_graphs(network, classes_of(network))
    assert len(own.link) < network.link_count + 20


def test_banning_u_turns_lets_drivers_be_noisier_before_they_loop():
    network = replace(eqcore.load("manhattan-grid"), turns=Turns(no_u_turns=True))
    assert critical_gamma(network) == pytest.approx(0.81, abs=0.005)


def test_a_pair_that_is_cut_off_is_told_why():
    with pytest.raises(eqcore.InputError, match=r"from 0 to 2 \(1 trips.*banned turn"):
        eqcore.solve(replace(BLOCK, turns=Turns([0, 4], [1, 1], [np.inf, np.inf])))
    classes = [vehicles("car", 1), vehicles("truck", 7, pce=2, barred=[0, 1])]
    with pytest.raises(eqcore.InputError, match=r"class truck \(7 trips.*barred"):
        eqcore.solve(with_classes(ROADS, classes))


def test_a_start_from_other_turns_or_classes_leads_to_the_same_answer():
    networks = [mixed_network(1, *kind) for kind in ((0, 0), (1, 0), (1, 1))]
    answers = [eqcore.solve(network, gap=1e-11) for network in networks]
    for answer in answers:
        for start in answers:
            again = eqcore.solve(answer.network, gap=1e-11, start=start)
            assert again.objective == pytest.approx(answer.objective, rel=1e-10)
            assert start is not answer or again.iterations == 1


def test_turns_and_bars_follow_their_links_when_others_go():
    truck = VehicleClass("truck", BLOCK.demand, barred=[1, 4])
    turns = Turns([0, 3], [1, 4], [np.inf, 2], [(2, 3, 4), (3, 4, 1)])
    network = select_links(with_classes(replace(BLOCK, turns=turns), [truck]), np.arange(5) != 1)
    assert network.classes[0].barred.tolist() == [3]
    assert (*network.turns.from_link, *network.turns.to_link) == (2, 3)
    assert network.turns.banned_sequences == ((1, 2, 3),)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"turns": Turns([0], [3], [1])}, "do not meet"),
        ({"turns": Turns([0], [9], [1])}, "does not exist"),
        ({"classes": [VehicleClass(name, BLOCK.demand) for name in "aA"]}, "two classes"),
        ({"classes": [VehicleClass("a", Demand([0], [1], [1]))]}, "change their trips"),
    ],
)
def test_a_network_refuses_turns_and_classes_that_mean_nothing(changes, words):
    with pytest.raises(eqcore.InputError, match=words):
        replace(BLOCK, **changes)
