"""What-if with classes and turns, and its bans and new roads, against routes listed one by one."""

from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import eqcore
from eqcore.network import Turns, select_links
from tests.listed import listed, mixed_network, penalty_of
from tests.networks import by_hand
from tests.scenarios.test_classes_and_turns import MODELS, every_route, near


def usable_ban(network, model):
    """The busiest turn whose ban cuts nobody off."""
    turns = eqcore.turning_flows(eqcore.solve(network, **model)).nlargest(8, "flow")
    for turn in zip(turns.from_link, turns.to_link, strict=True):
        if not eqcore.what_if(network, ban=[turn]).summary()["trips_cut_off"]:
            return turn
    pytest.fail("every busy turn is the only way for some trips")


@pytest.fixture(scope="module")
def mixed():
    network = mixed_network(3)
    return network, usable_ban(network, {})


@pytest.mark.parametrize("model", MODELS)
def test_both_sides_agree_with_their_routes(mixed, model):
    network, ban = mixed
    road = (network.node_ids[0], network.node_ids[2], 1.5, 40)
    comparison = eqcore.what_if(network, ban=[ban], add=[road], gap=1e-13, **MODELS[model])
    pairs, totals = comparison.pairs(), comparison.summary()
    pairs = pairs.set_index(["class", "origin", "destination"])
    for when in ("before", "after"):
        routes = every_route(result := getattr(comparison, when))
        assert result.relative_gap < 1e-10
        for (name, *ends), pair in pairs.iterrows():
            own = [r for r in routes if (r.vehicles.name, r.ends) == (name, tuple(ends))]
            means = [sum(r.trips * r[at] for r in own) / pair.trips for at in (4, 5)]
            assert [pair[f"time_{when}"], pair[f"toll_{when}"]] == near(means)
        for name, own in totals["classes"].items():
            total = sum(r.trips * r.time for r in routes if r.vehicles.name == name)
            assert own[f"total_time_{when}"] == near(total)
    turn = tuple(link - 1 for link in ban)
    assert not any(turn in pairwise(route.links) for route in routes)
    assert penalty_of(result.network, turn) == np.inf > penalty_of(network, turn)
    assert result.network.link_count == network.link_count + 1


def test_after_the_edits_every_trip_has_a_cheapest_legal_route(mixed):
    network, ban = mixed
    comparison = eqcore.what_if(network, ban=[ban], toll={1: 2}, gap=1e-13)
    pairs, after = comparison.pairs(), comparison.after
    least = [(each.usage @ after.times + each.fixed).min() for each in listed(after.network, 7)]
    assert sorted(pairs.time_after + pairs.toll_after) == near(sorted(least))


def test_a_new_road_brings_braesss_paradox_and_a_ban_ends_it():
    braess = eqcore.load("braess")
    shortcut = (braess.tail != 0) & (braess.head != 3)
    ends = [braess.node_ids[int(nodes[shortcut][0])] for nodes in (braess.tail, braess.head)]
    built = eqcore.what_if(select_links(braess, ~shortcut), add=[(*ends, 1e-6, np.inf)])
    banned = eqcore.what_if(braess, ban=[(braess.node_ids[0], *ends)])
    for comparison, minutes in (built, [65, 80]), (banned, [80, 65]):
        assert comparison.pairs()[["time_before", "time_after"]].values.tolist() == [near(minutes)]
    assert built.to_frame().added.tolist() == [False] * 4 + [True]


def test_a_ban_can_be_lifted_and_one_that_cuts_trips_off_says_so():
    links = [(0, 1, 1, 1e9), (1, 2, 1, 1e9), (0, 2, 5, 1e9), (1, 3, 1, 1e9)]
    network = by_hand(links, {(0, 2): 10, (0, 3): 7})
    network = replace(network, turns=Turns([0], [1], [np.inf]))
    comparison = eqcore.what_if(network, allow=[(1, 2)], ban=[(1, 4)])
    totals = comparison.summary()
    assert [totals[f"total_time_{when}"] for when in ("before", "after")] == near([50, 20])
    assert totals["trips_cut_off"] == 7 and "The ban cuts off 7 trips" in comparison.warnings[0]


@pytest.mark.parametrize("mu", [None, 0])
def test_banning_a_turn_that_no_acyclic_route_takes_moves_nobody(mu):
    town = eqcore.load("cars-and-trucks")
    model = {"gamma": 0.3, "routes": "acyclic", "mu": mu, "capacity_scale": 1.5}
    comparison = eqcore.what_if(town, ban=[("N3", "N4", "N3")], **model)
    links = comparison.to_frame()
    assert list(links.flow_after) == pytest.approx(list(links.flow_before), abs=0.05)
    assert not any(sentence.startswith(("Before", "After")) for sentence in comparison.warnings)


def two_roads(classes, **road_a):
    """A takes 10 + f/100 minutes, and B takes 15 + f/100."""
    graph = nx.MultiDiGraph()
    graph.add_edge(1, 2, free_flow_time=10, capacity=1000, b=1, power=1, **road_a)
    graph.add_edge(1, 2, free_flow_time=15, capacity=1500, b=1, power=1)
    classes = {name: own | {"trips": {(1, 2): own["trips"]}} for name, own in classes.items()}
    return eqcore.Network.from_networkx(graph, classes=classes)


def test_each_class_weighs_the_networks_toll_by_its_own_factor_and_a_new_toll_alike():
    classes = {"rich": {"trips": 600, "toll_factor": 1}, "poor": {"trips": 900, "toll_factor": 5}}
    comparison = eqcore.what_if(two_roads(classes, toll=2), toll={1: 1})
    columns = ["time_before", "toll_before", "time_after", "toll_after"]
    pairs = comparison.pairs().set_index("class")[columns]
    assert list(pairs.loc["rich"]) == near([16, 2, 16, 3])
    assert list(pairs.loc["poor"]) == near([24, 0, 24, 0])
    totals = comparison.summary()["classes"]
    assert [totals[name]["trips_worse_off"] for name in classes] == [600, 0]


def test_trucks_gain_from_a_wider_road_that_they_may_not_use():
    classes = {"car": {"trips": 1200}, "truck": {"trips": 250, "pce": 2}}
    comparison = eqcore.what_if(two_roads(classes, allowed_uses=["car"]), widen={1: 2})
    pairs = comparison.pairs().set_index("class")[["time_before", "time_after"]]
    assert [list(pairs.loc[name]) for name in classes] == [near([21, 16]), near([21, 20])]
    users = eqcore.link_users(comparison.before, 2).set_index("class")
    assert [list(users.loc[name, ["trips", "cars"]]) for name in classes] == [
        near([100, 100]),
        near([250, 500]),
    ]
