"""The multi-stage model against a general solver, which is given every route and the objective."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from scipy.linalg import block_diag, orth
from scipy.optimize import LinearConstraint, minimize
from scipy.special import xlogy

import eqcore
from eqcore.demand import destinations
from eqcore.network import Demand, Transit, Turns, VehicleClass, with_classes
from tests.listed import options_of
from tests.networks import by_hand

PAIRS, LONGEST = list(permutations(range(4), 2)), 3
STAGES = [(2.0, 0.0), (0.0, 1.5), (2.0, 1.5), (0.7, 3.0)]


def town(seed, mixed=False):
    """A two-way ring of four zones with a chord. Two pairs have no other mode."""
    random = np.random.default_rng(seed)
    ends = [(n, (n + step) % 4) for step in (1, 3) for n in range(4)] + [(0, 2)]
    links = [(*both, random.uniform(1, 3), random.uniform(3, 6)) for both in ends]
    trips = dict(zip(PAIRS[1:], random.uniform(1, 4, 11), strict=True))
    transit = Transit(*np.array(PAIRS[2:]).T, random.uniform(3, 8, 10))
    network = by_hand(links, trips, transit=transit)
    if not mixed:
        return network
    turns = Turns([0, 1, 8], [1, 2, 2], [0.4, np.inf, 1.0], no_u_turns=True)
    trucks = Demand(*np.array(PAIRS).T, random.uniform(0.1, 0.4, 12))
    classes = [VehicleClass("car", network.demand), VehicleClass("truck", trucks, 2, 3, 0, [8])]
    return with_classes(replace(network, turns=turns, toll=random.random(9)), classes)


def by_general_solver(network, destination_noise, mode_noise, gamma=0.0, mu=None):
    """The least objective, the loads, and each pair's vehicles in all and by car."""
    everyone, other, totals = [], [], []
    for own in network.classes or [VehicleClass("all", network.demand)]:
        ends = zip(own.demand.origin, own.demand.destination, strict=True)
        given = dict(zip(ends, own.demand.trips * own.pce, strict=True))
        pairs = PAIRS if destination_noise else sorted(given)
        everyone += [options_of(network, own, *p, given.get(p, 0), LONGEST) for p in pairs]
        other += [*network.transit.times(*np.array(pairs).T)]
        by_zone = np.hstack([np.eye(4)[end] for end in np.array(pairs).T])
        totals.append(orth(by_zone).T if destination_noise else np.eye(len(pairs)))
    other, totals = np.array(other), block_diag(*totals)
    has_other = np.flatnonzero(np.isfinite(other) & (mode_noise > 0))
    # The unknowns are the flows on the routes, and then the trips by the other mode.
    serves = block_diag(*(np.ones(len(o.fixed)) for o in everyone))
    routes, by_other = serves.shape[1], np.eye(len(everyone))[:, has_other]
    trips, cars = np.hstack([serves, by_other]), np.hstack([serves, 0 * by_other])
    usage = np.vstack([*(o.usage for o in everyone), np.zeros((len(has_other), 9))]).T
    fixed = np.concatenate([*(o.fixed for o in everyone), other[has_other]])
    b, each = 0 if mu == 0 else 0.15, np.eye(len(fixed))
    entropies = [(gamma, each[:routes]), (mode_noise - gamma, cars), (mode_noise, each[routes:])]
    entropies.append((destination_noise - mode_noise, trips))

    def objective(x):
        load = usage @ x
        rise = b * (load / network.capacity) ** 4
        value = network.free_flow @ (load * (1 + rise / 5)) + fixed @ x
        slope = (network.free_flow * (1 + rise)) @ usage + fixed
        for noise, sums in entropies:
            value += noise * xlogy(sums @ x, sums @ x).sum()
            slope = slope + noise * (np.log(sums @ x) + 1) @ sums
        return value, slope

    kept = totals @ [o.trips for o in everyone]
    constraints = [LinearConstraint(totals @ trips, kept, kept)]
    if mu == 0:
        constraints.append(LinearConstraint(usage, ub=network.capacity))
    found = minimize(
        objective,
        np.ones(len(fixed)),
        jac=True,
        method="SLSQP",
        bounds=[(1e-12, None)] * len(fixed),
        constraints=constraints,
        options={"ftol": 1e-11, "maxiter": 1000},
    )
    assert found.success, found.message
    pce = np.array([o.vehicles.pce for o in everyone])
    return found.fun, usage @ found.x, trips @ found.x / pce, cars @ found.x / pce


def run(network, **options):
    """The result, and the constant that its objective is measured from."""
    walks = {"max_links": LONGEST} if options.get("gamma") else {}
    steps = eqcore.iterate(network, **options, **walks)
    return steps.finish(), steps.problem.stages.zero


@pytest.mark.parametrize("mixed", [False, True])
@pytest.mark.parametrize("model", [{}, {"gamma": 1.0}, {"mu": 0}, {"mu": 0, "gamma": 1.0}])
@pytest.mark.parametrize(("seed", "noises"), list(enumerate(STAGES)))
def test_it_solves_the_convex_program(seed, noises, model, mixed):
    network = town(seed, mixed)
    if "mu" in model and not noises[1]:  # all must drive
        network = replace(network, capacity=network.capacity * 1.6)
    best, loads, trips, cars = by_general_solver(network, *noises, **model)
    options = {"destination_noise": noises[0], "mode_noise": noises[1], "gap": 1e-11}
    result, zero = run(network, **options, **model)
    assert result.status == "converged"
    assert result.objective + zero == pytest.approx(best, abs=1e-6)
    table = result.demand_frame()
    np.testing.assert_allclose([table.trips, table.car_trips], [trips, cars], atol=2e-4)
    if result.model.stochastic or not result.model.stable:  # the loads are unique
        np.testing.assert_allclose(result.flows, loads, atol=5e-4)


@pytest.mark.parametrize("steps", [0, 1, 3])
@pytest.mark.parametrize("method", ["auto", "ustm"])
def test_the_gap_is_a_proof_when_balancing_stops_early(monkeypatch, steps, method):
    network = town(0)
    best = by_general_solver(network, 0.3, 1.5)[0]
    monkeypatch.setattr(destinations, "_STEPS", steps)
    options = {"destination_noise": 0.3, "mode_noise": 1.5, "gap": 1e-8, "max_iterations": 30}
    result, zero = run(network, **options, method=method)
    for point in result.trace:
        assert point.lower_bound + zero - 1e-7 <= best <= point.objective + zero + 1e-7
    received = result.demand_frame().groupby("destination").trips.sum()
    given = np.bincount(network.demand.destination, network.demand.trips)
    np.testing.assert_allclose(received, given, rtol=1e-9)
