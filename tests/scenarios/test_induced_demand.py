"""What-if, routes, users and turning flows where people choose their destination or their mode."""

from dataclasses import replace
from math import exp, log

import numpy as np
import pytest

import eqcore
from eqcore.builders.textbook import parallel, rising
from eqcore.model import Model
from eqcore.network import Transit
from eqcore.scenarios.whatif.edits import Scenario
from eqcore.scenarios.whatif.sides import solve_sides
from eqcore.solving import StopRule
from eqcore.work import finish
from tests.networks import by_hand

TOWN = eqcore.load("cars-and-trucks")
BOTH = {"destination_noise": 4, "mode_noise": 3}
MODELS = {
    "beckmann": BOTH,
    "destinations": {"destination_noise": 4},
    "modes": {"mode_noise": 3},
    "walks": BOTH | {"gamma": 0.3},
    "acyclic": BOTH | {"gamma": 0.3, "routes": "acyclic"},
    "stable": BOTH | {"mu": 0, "capacity_scale": 1.2},
    "stable walks": BOTH | {"mu": 0, "capacity_scale": 1.2, "gamma": 0.3},
    "system": BOTH | {"objective": "system"},
}
HIGH_STREET = 11  # from H1 to H2
# All make travel dearer, so they cannot cancel. A queue on High Street would absorb its own edits.
SMALL_EDITS = {"toll": {1: 0.02, HIGH_STREET: 0.05}, "widen": {1: 0.99, HIGH_STREET: 0.99}}


def logsum(car, other, noise):
    return -noise * log(exp(-car / noise) + exp(-other / noise))


def test_a_wider_road_fills_up_again():
    road = parallel([rising(10, 1 / 100)], 3000, "one road")
    road = replace(road, transit=Transit([0], [1], [25]))
    comparison = eqcore.what_if(road, widen={road.link_ids[0]: 2}, mode_noise=5)
    known = {"trips_before": 3000, "trips_after": 3000, "car_share_before": 0.5}
    known |= {"car_trips_before": 1500, "car_trips_after": 2120.288}
    [pair], totals = comparison.pairs().to_dict("records"), comparison.summary()
    for found, time in (pair, "time"), (totals, "mean_time"):
        own = known | {f"{time}_before": 25, f"{time}_after": 20.601439}
        assert {name: found[name] for name in own} == pytest.approx(own, rel=1e-5)
    gain = 3000 * (logsum(25, 25, 5) - logsum(20.601439, 25, 5))
    assert totals["surplus_change"] == pytest.approx(gain, rel=1e-5)


@pytest.mark.parametrize(
    ("noises", "car_trips", "total_time", "from_1_to_2"),
    [
        ((10, 0), 360_600, 4_617_687.8, [490.197, 490.197]),
        ((0, 5), 319_387.68, 5_166_754.3, [100, 96.083]),
        ((10, 5), 333_593.58, 4_064_097.9, [492.953, 473.645]),
    ],
)
def test_the_baseline_of_sioux_falls(noises, car_trips, total_time, from_1_to_2):
    """The figures come from a damped loop of exact assignments."""
    model = dict(zip(("destination_noise", "mode_noise"), noises, strict=True))
    comparison = eqcore.what_if(eqcore.load("sioux-falls"), widen={29: 1.5}, **model)
    totals, pair = comparison.summary(), comparison.pairs().iloc[0]
    found = totals["car_trips_before"], totals["total_time_before"]
    assert found == pytest.approx((car_trips, total_time), rel=1e-5)
    assert [pair.trips_before, pair.car_trips_before] == pytest.approx(from_1_to_2, rel=1e-5)


@pytest.fixture(scope="module", params=MODELS)
def small(request):
    comparison = eqcore.what_if(TOWN, **SMALL_EDITS, **MODELS[request.param])
    assert comparison.status == "converged"
    return comparison


def test_a_small_change_in_surplus_follows_the_rule_of_a_half(small):
    """By link: the change in its cost, times the mean of a class's flows before and after."""
    links, totals = small.to_frame(), small.summary()
    dearer = links.time_after + links.toll_after - links.time_before - links.toll_before
    for name, own in totals["classes"].items():
        half = -(dearer * (links[f"flow_{name}_before"] + links[f"flow_{name}_after"]) / 2).sum()
        assert own["surplus_change"] == pytest.approx(half, rel=0.01)
    changes = [own["surplus_change"] for own in totals["classes"].values()]
    assert totals["surplus_change"] == pytest.approx(sum(changes)) and max(map(abs, changes)) > 1


def test_the_tables_hold_the_trips_that_were_chosen(small):
    pairs, totals = small.pairs(), small.summary()
    for when in ("before", "after"):
        result = getattr(small, when)
        both = pairs.merge(result.demand_frame(), on=["origin", "destination", "class"])
        assert len(both) == len(pairs)
        assert list(both[f"car_trips_{when}"]) == pytest.approx(list(both.car_trips))
        assert list(both[f"trips_{when}"]) == pytest.approx(list(both.trips_y))
        assert totals[f"car_trips_{when}"] == pytest.approx(result.car_trips)
        assert totals[f"trips_{when}"] == pytest.approx(TOWN.demand.total)
    assert totals["total_time_before"] == pytest.approx(small.before.total_travel_time)


def test_routes_users_and_turns_carry_the_chosen_car_trips(small):
    result = small.before
    chosen = result.demand_frame().set_index(["origin", "destination", "class"]).car_trips
    for ends in ("West", "East"), ("West", "Hillside"):
        routes = eqcore.pair_routes(result, *ends, vehicle_class="car")
        assert routes.trips.sum() == pytest.approx(chosen[*ends, "car"])
    users, flow = eqcore.link_users(result, HIGH_STREET), result.flows[HIGH_STREET - 1]
    assert users.cars.sum() == pytest.approx(flow)
    users = users.set_index(["origin", "destination", "class"])
    assert list(users.demand) == pytest.approx(list(chosen[users.index]))
    turns = eqcore.turning_flows(result, "H1")
    assert turns.flow[turns.to_link == HIGH_STREET].sum() == pytest.approx(flow)


def test_an_edit_to_the_roads_leaves_the_estimate_of_the_other_mode_alone():
    roads = by_hand([(0, 1, 10, 1e9)], {(0, 1): 1000})
    start, end = roads.node_ids
    comparison = eqcore.what_if(roads, add=[(start, end, 4, float("inf"))], mode_noise=20)
    totals = comparison.summary()
    assert totals["car_share_after"] == pytest.approx(1 / (1 + exp((4 - 30) / 20)))
    assert totals["surplus_change"] == pytest.approx(
        1000 * (logsum(10, 30, 20) - logsum(4, 30, 20))
    )
    [warning] = comparison.warnings
    assert warning.startswith("The other mode's times are an estimate")


@pytest.mark.parametrize("model", ["beckmann", "acyclic"])
def test_a_ban_and_a_new_road_match_a_solve_of_the_edited_network(model):
    edits = {"ban": [("H1", "H2", "H3")], "add_both_ways": [("Depot", "East fork", 2, 900)]}
    comparison = eqcore.what_if(TOWN, **edits, **MODELS[model])
    again = eqcore.solve(comparison.after.network, gap=1e-10, **MODELS[model])
    assert comparison.after.car_trips == pytest.approx(again.car_trips, rel=1e-3)
    assert comparison.summary()["classes"]["truck"]["surplus_change"] > 0


def test_no_surplus_is_given_where_the_travellers_differ():
    depot = int(np.argmax(TOWN.head == TOWN.node_ids.index("Depot"))) + 1
    assert eqcore.what_if(TOWN, close=[depot], **BOTH).summary()["surplus_change"] is None
    assert eqcore.what_if(TOWN, close=[depot], mode_noise=3).summary()["surplus_change"] > 0
    models = (Scenario(Model(mode_noise=noise)) for noise in (0, 3))
    sides = finish(solve_sides(TOWN, *models, lambda _: StopRule()))
    totals = eqcore.Comparison(TOWN, *sides).summary()
    assert totals["surplus_change"] is None
    assert totals["car_share_before"] == 1 > totals["car_share_after"]


def test_the_trips_of_a_zone_that_is_cut_off_leave_both_sides_whatever_their_destinations():
    depot = int(np.argmax(TOWN.head == TOWN.node_ids.index("Depot"))) + 1
    comparison = eqcore.what_if(TOWN, close=[depot], **BOTH)
    totals, pairs = comparison.summary(), comparison.pairs()
    lost = TOWN.demand.trips[TOWN.demand.destination == TOWN.node_ids.index("Depot")].sum()
    assert totals["trips_cut_off"] == lost == pairs.trips[pairs.cut_off].sum()
    assert totals["trips_before"] == pytest.approx(TOWN.demand.total - lost)
    assert totals["trips_after"] == pytest.approx(TOWN.demand.total - lost)
    assert list(pairs.cut_off) == list(pairs.destination == "Depot")
