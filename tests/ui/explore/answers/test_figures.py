"""Explore's numbers with classes, turns and chosen trips, against answers worked by hand."""

from dataclasses import replace
from math import exp

import numpy as np
import pytest

from eqcore import load, solve
from eqcore.network import Demand, Transit, Turns, VehicleClass
from eqcore.ui.explore import destinations
from eqcore.ui.explore.answers.question import questions
from eqcore.ui.explore.profile import profile_of
from eqcore.ui.widgets import networks
from tests.networks import by_hand
from tests.stops import answer_at, dead_ends, unpacked


def trips(count, origin=0, destination=1):
    return Demand([origin], [destination], [count])


def token_of(network):
    return networks.token("own-1", network)


def test_each_class_has_its_own_flows_and_figures():
    # The roads take 10 + f/100 and 15 + f/100 minutes, and trucks may not use the first.
    roads = by_hand([(0, 1, 10, 1000), (0, 1, 15, 1500)], {(0, 1): 1})
    classes = [VehicleClass("car", trips(1200)), VehicleClass("truck", trips(250), 2, barred=[0])]
    network = replace(roads, b=np.ones(2), power=np.ones(2), demand=Demand.none(), classes=classes)
    every = answer_at(token_of(network))
    cars, trucks = every["classes"]
    for shown, flows, delay, percents in [
        (every, [1100, 600], (1100 * 11 + 350 * 6) / 1450, [110_000 / 1450, 35_000 / 1450]),
        (cars, [1100, 100], (1100 * 11 + 100 * 6) / 1200, [110_000 / 1200, 10_000 / 1200]),
        (trucks, [0, 250], 6, [0, 100]),
    ]:
        assert unpacked(shown["flows"]) == pytest.approx(flows, rel=2e-3)
        assert unpacked(shown["trip"]) == pytest.approx(percents, rel=2e-3)
        by_hand_ = {"meanTrip": 21, "delay": delay, "regret": 0, "fullest": 1.1}
        assert {name: shown["figures"][name] for name in by_hand_} == pytest.approx(
            by_hand_, abs=2e-3
        )
    assert every["notices"] == [] and "many splits" in trucks["notices"][0]["text"]


def test_tolls_and_turns_count_in_each_classs_choice():
    # Direct: 10 minutes and a toll of 1. By node 2: 4 + 4 minutes and a turn of 3.
    roads = by_hand([(0, 1, 10, 1e9), (0, 2, 4, 1e9), (2, 1, 4, 1e9)], {(0, 1): 1})
    classes = [VehicleClass("car", trips(30), 1, 3.0), VehicleClass("truck", trips(10), 2.5, 0.0)]
    network = replace(
        roads, toll=[1, 0, 0], turns=Turns([1], [2], [3.0]), demand=Demand.none(), classes=classes
    )
    every = answer_at(token_of(network), gamma=2)
    car, truck = 1 / (1 + exp(2 / 2)), 1 / (1 + exp(-1 / 2))  # the shares that go direct
    direct = (30 * car + 10 * truck) / 40
    for shown, share, regret in [
        (every["classes"][0], car, 2 * car),
        (every["classes"][1], truck, 1 - truck),
        (every, direct, (30 * 2 * car + 10 * (1 - truck)) / 40),
    ]:
        assert shown["figures"]["meanTrip"] == pytest.approx(11 - share)
        assert shown["figures"]["regret"] == pytest.approx(regret)
        assert shown["figures"]["favourite"] == pytest.approx(max(share, 1 - share))
    assert "2 vehicle classes, 1 turn ban or penalty, 40 trips" in every["footer"]


def test_a_class_shows_a_trip_that_it_makes_and_one_with_no_trips_is_not_offered():
    roads = by_hand([(0, 1, 10, 50), (1, 0, 10, 50)], {(0, 1): 1})
    classes = [
        VehicleClass("out", trips(5)),
        VehicleClass("idle", Demand.none()),
        VehicleClass("back", trips(7, 1, 0)),
    ]
    network = replace(roads, demand=Demand.none(), classes=classes)
    pairs = {name: own.pair for name, own in profile_of(network).classes.items()}
    assert pairs == {"out": (0, 1), "back": (1, 0)}
    shown = [unpacked(own["trip"]).round() for own in answer_at(token_of(network))["classes"]]
    assert np.array_equal(shown, [[100, 0], [0, 100]])


def test_a_network_that_differs_only_in_its_classes_or_turns_has_answers_of_its_own():
    town = load("cars-and-trucks")
    variants = [
        replace(town, turns=Turns()),
        replace(town, classes=town.classes[:1], demand=Demand.none()),
    ]
    tokens = ["cars-and-trucks", *map(token_of, variants)]
    assert len({questions({"network": token}, [[0, None, 1]])[0].key for token in tokens}) == 3
    assert len({answer_at(token, 0.3)["flows"] for token in tokens}) == 3


def test_the_figures_are_about_those_who_drive():
    # The road takes 10 + f/100 minutes, and the other mode 25, so half of 3,000 people drive.
    road = replace(by_hand([(0, 1, 10, 1000)], {(0, 1): 3000}), b=np.ones(1), power=np.ones(1))
    known, slower = (replace(road, transit=Transit([0], [1], [time])) for time in (25, 40))
    answer = answer_at(token_of(known), mode_noise=5)
    wanted = {"byCar": 0.5, "meanTrip": 25, "delay": 15, "regret": 0}
    assert {name: answer["figures"][name] for name in wanted} == pytest.approx(wanted, abs=0.02)
    assert unpacked(answer["byCar"]) == pytest.approx([0, 50], abs=0.1)
    assert answer_at(token_of(slower), mode_noise=5)["figures"]["byCar"] > 0.75
    assert "estimate" not in answer["footer"] and answer_at(token_of(known))["notices"] == []
    assert "an estimate" in answer_at(token_of(road), mode_noise=5)["footer"]


def test_a_pair_that_nobody_drives_has_an_answer_all_the_same():
    road = replace(by_hand([(0, 1, 100, 50)], {(0, 1): 9}), transit=Transit([0], [1], [1.0]))
    figures = answer_at(token_of(road), mode_noise=0.01)["figures"]
    assert figures["byCar"] < 1e-9 and figures["favourite"] is None


def test_the_picture_holds_the_solvers_trips_for_the_zones_that_have_room(monkeypatch):
    monkeypatch.setattr(destinations, "MAX_ENTRIES", 3 * 7 * 3)
    town, noises = load("cars-and-trucks"), {"destination_noise": 3, "mode_noise": 5}
    origins = [town.zone_label(node) for node in destinations.origins_shown(town)]
    assert 3 <= len(origins) <= 4
    answer = answer_at("cars-and-trucks", **noises)
    every = solve(town, gap=1e-9, **noises).demand_frame()
    for shown, rows in (answer, every), (answer["classes"][1], every[every["class"] == "truck"]):
        trips, by_car = (
            rows.pivot_table(name, "origin", "destination", "sum")
            .reindex(index=origins, columns=town.zone_ids)
            .fillna(0)
            .to_numpy()
            .ravel()
            for name in ("trips", "car_trips")
        )
        assert unpacked(shown["trips"]) == pytest.approx(trips, rel=0.01, abs=0.05)
        assert unpacked(shown["byCar"]) * trips / 100 == pytest.approx(by_car, rel=0.01, abs=0.05)
        assert shown["figures"]["byCar"] == pytest.approx(
            rows.car_trips.sum() / rows.trips.sum(), rel=1e-3
        )


@pytest.mark.parametrize("sample", ["braess", "cars-and-trucks"])
@pytest.mark.parametrize(("gamma", "mu"), [(0, None), (0.2, 0)])
def test_neither_end_of_the_two_noises_is_a_dead_end(sample, gamma, mu):
    stops = profile_of(networks.by_token(sample)).stops("walks")
    deltas, etas = (stops[axis] for axis in ("destination_noise", "mode_noise"))
    for delta, eta in (deltas[1], 0), (deltas[-1], 0), (0, etas[1]), (deltas[1], etas[-1]):
        noises = {"destination_noise": delta, "mode_noise": eta}
        assert list(dead_ends({"network": sample, "gamma": gamma, "mu": mu} | noises)) == []
