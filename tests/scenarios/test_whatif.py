from dataclasses import replace

import numpy as np
import pytest

import eqcore
from eqcore.builders.grid import grid
from eqcore.builders.textbook import Road, braess, braess_queues, parallel, two_roads
from eqcore.network import Demand, Network
from eqcore.solving.problem import Problem, loading_of
from tests.networks import by_hand, pigou

MODELS = [
    {},
    {"mu": 0},
    {"gamma": 0.2},
    {"gamma": 0.2, "mu": 0},
    {"gamma": 0.2, "routes": "acyclic"},
    {"gamma": 0.2, "mu": 0, "routes": "acyclic"},
]


def shortcut(network):
    inner = (network.tail != 0) & (network.head != network.node_count - 1)
    return network.link_ids[int(np.flatnonzero(inner)[0])]


def branches():
    """Town -> Fork, and from there one road to each of North and South."""
    return Network(
        node_ids=["Town", "Fork", "North", "South"],
        link_ids=["trunk", "north", "south"],
        tail=np.array([0, 1, 1]),
        head=np.array([1, 2, 3]),
        free_flow=np.array([10.0, 1.0, 1.0]),
        capacity=np.full(3, 100.0),
        b=np.array([1.0, 0.0, 0.0]),
        power=np.ones(3),
        demand=Demand(np.array([0, 0]), np.array([2, 3]), np.array([30.0, 70.0])),
    )


@pytest.mark.parametrize(
    ("network", "model", "before", "after"),
    [(braess(), {}, 80, 65), (braess_queues(), {"mu": 0}, 19, 11)],
)
def test_closing_braess_shortcut_helps_everyone(network, model, before, after):
    comparison = eqcore.what_if(network, close=[shortcut(network)], **model)
    totals, links, trips = comparison.summary(), comparison.to_frame(), network.demand.total
    assert comparison.status == "converged"
    assert totals["total_time_before"] / trips == pytest.approx(before, rel=2e-5)
    assert totals["total_time_after"] / trips == pytest.approx(after, rel=2e-5)
    assert (totals["trips_faster"], totals["trips_slower"]) == (trips, 0)
    assert list(links.link_id) == list(network.link_ids)
    closed = links[links.closed]
    assert list(closed.link_id) == [shortcut(network)]
    assert closed.flow_after.item() == 0 and closed.time_after.isna().all()


def test_a_toll_is_not_time():
    """Half a minute on Pigou's second road halves its flow: time falls, and nobody gains."""
    for edits in {"toll": {2: 0.5}}, {"system_optimum": True}:
        comparison = eqcore.what_if(pigou(), **edits)
        totals = comparison.summary()
        assert totals["total_time_before"] == pytest.approx(1)
        assert totals["total_time_after"] == pytest.approx(0.75)
        assert (totals["total_toll_before"], totals["total_toll_after"]) == pytest.approx((0, 0.25))
        assert (totals["trips_faster"], totals["trips_better_off"]) == (1, 0)
        links = comparison.to_frame()
        assert list(links.time_after) == pytest.approx([1, 0.5])
        assert list(links.toll_after) == pytest.approx([0, 0.5])


def test_a_files_own_toll_is_not_time_either():
    network = replace(pigou(), toll=np.array([0.0, 5.0]), toll_factor=0.1)
    totals = eqcore.what_if(network).summary()
    assert (totals["total_time_before"], totals["total_toll_before"]) == pytest.approx((0.75, 0.25))


def test_an_added_toll_does_not_spoil_the_system_optimum():
    comparison = eqcore.what_if(pigou(), toll={1: 0.4}, system_optimum=True)
    assert comparison.summary()["total_time_after"] == pytest.approx(0.75)
    assert "left out" in comparison.warnings[0]


def test_widening_ends_a_queue():
    links = eqcore.what_if(two_roads(), widen={1: 2}, mu=0).to_frame()
    assert list(links.flow_before) == pytest.approx([2000, 1000], rel=1e-5)
    assert list(links.flow_after) == pytest.approx([3000, 0])
    assert list(links.time_after) == pytest.approx([0.5, 1], rel=2e-5)


@pytest.mark.parametrize("mu", [None, 0.5, 0])
def test_widening_works_where_capacity_is_folded_into_b(mu):
    plain = two_roads()
    folded = replace(plain, capacity=np.ones(2), b=plain.b / plain.capacity**plain.power)
    wanted, got = (eqcore.what_if(each, widen={1: 0.6}, mu=mu) for each in (plain, folded))
    assert got.after.flows == pytest.approx(wanted.after.flows)


def test_trips_that_are_cut_off_are_named_and_left_out_of_both_totals():
    comparison = eqcore.what_if(branches(), close=["north"])
    totals, pairs = comparison.summary(), comparison.pairs()
    assert "cuts off 30 trips: from Town to North" in comparison.warnings[0]
    assert comparison.after.warnings
    assert (totals["trips"], totals["trips_cut_off"]) == (70, 30)
    assert totals["total_time_before"] == pytest.approx(70 * 21)
    assert totals["total_time_after"] == pytest.approx(70 * 18)
    assert pairs[["destination", "trips", "cut_off"]].values.tolist() == [
        ["North", 30, True],
        ["South", 70, False],
    ]
    assert list(pairs.time_after) == pytest.approx([np.nan, 18], nan_ok=True)


@pytest.mark.parametrize("links", [["trunk"], ["trunk", "north", "south"]])
def test_cutting_off_every_trip_is_refused(links):
    with pytest.raises(
        eqcore.InputError, match=r"100 trips: from Town to South, from .* every trip"
    ):
        eqcore.what_if(branches(), close=links)


def test_demand_that_no_longer_fits_has_no_totals():
    comparison = eqcore.what_if(two_roads(), close=[1], mu=0)
    totals = comparison.summary()
    assert comparison.status == totals["status"] == "infeasible"
    assert comparison.warnings[0].startswith("After: The demand does not fit")
    assert totals["total_time_after"] is None and totals["trips_slower"] is None
    assert comparison.to_frame().flow_after.isna().all()


def test_a_solve_that_was_cut_short_says_so():
    comparison = eqcore.what_if(grid(5, 6), close=[1], max_iterations=1)
    assert comparison.status == "stopped" and "did not converge" in comparison.warnings[0]


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_pairs_add_up_to_links(model):
    comparison = eqcore.what_if(grid(6, 6), close=[31], widen={9: 1.5}, toll={40: 0.2}, **model)
    links, pairs, totals = comparison.to_frame(), comparison.pairs(), comparison.summary()
    assert comparison.status == "converged"
    for name in "time_before", "time_after", "toll_after":
        by_link = (links[name] * links[f"flow_{name.partition('_')[2]}"]).sum()
        assert (pairs.trips * pairs[name]).sum() == pytest.approx(by_link, rel=1e-8)
        assert totals[f"total_{name}"] == pytest.approx(by_link, rel=1e-8)
    assert totals["total_toll_after"] == pytest.approx(0.2 * links.flow_after[39])


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_closing_a_road_that_nobody_uses_changes_nothing(model):
    """Sioux Falls has whole minutes, so routes tie and a solver is free to choose among them."""
    network = eqcore.load("sioux-falls")
    links = {name: getattr(network, name) for name in ("tail", "head", "free_flow", "capacity")}
    useless = dict(zip(links, (0, 19, 1000.0, 1000.0), strict=True))
    network = Network(
        node_ids=network.node_ids,
        demand=network.demand,
        **{name: np.append(useless[name], values) for name, values in links.items()},
    )
    network = replace(network, capacity=2 * network.capacity)
    for edits in {"close": [1]}, {"toll": {30: 1e-7}}:
        links = eqcore.what_if(network, **edits, **model).to_frame()
        assert (links.flow_after - links.flow_before).abs().max() < 0.5
        assert (links.time_after - links.time_before).abs().max() < 0.001


@pytest.mark.parametrize("seed", [0, 1, 4])
def test_closing_an_unused_link_slows_no_trip_on_acyclic_routes(seed):
    """Times tie and queues are not unique, so orders made afresh would give other flows."""
    random, links = np.random.default_rng(seed), []
    for node in range(16):
        for other in [node + 1] * (node % 4 < 3) + [node + 4] * (node < 12):
            minutes = int(random.integers(1, 3))
            links += [(node, other, minutes, 10), (other, node, minutes, 10)]
    network = by_hand([*links, (0, 15, 500, 10)], {(0, 15): 19, (3, 12): 15, (15, 1): 12})
    closed = eqcore.what_if(
        network, close=[network.link_ids[-1]], mu=0, gamma=0.5, routes="acyclic"
    )
    assert (closed.status, closed.summary()["trips_slower"]) == ("converged", 0)
    assert closed.after.flows == pytest.approx(closed.before.flows[:-1], abs=1e-6)


def test_both_sides_allow_the_walks_that_a_detour_needs():
    tail = [0, *range(15)]
    ring = Network(
        node_ids=range(16),
        tail=np.array(tail),
        head=np.array([15, *range(1, 16)]),
        free_flow=np.ones(16),
        capacity=np.full(16, 100.0),
        demand=Demand(np.array([0]), np.array([15]), np.array([10.0])),
    )
    assert eqcore.solve(ring, gamma=0.5).max_links < 15
    comparison = eqcore.what_if(ring, close=[1], gamma=0.5)
    assert comparison.before.max_links == comparison.after.max_links >= 15
    assert comparison.after.flows == pytest.approx(10)
    with pytest.raises(eqcore.InputError, match="too small"):
        eqcore.what_if(ring, close=[1], gamma=0.5, max_links=3)


def test_acyclic_routes_are_the_baselines_where_they_can_be():
    tolled = eqcore.what_if(grid(8, 8), toll={150: 0.02}, gamma=0.3, routes="acyclic")
    fresh = eqcore.solve(tolled.after.network, gamma=0.3, routes="acyclic")
    old, kept, new = (each.orders[0].nodes for each in (tolled.before, tolled.after, fresh))
    assert (kept == old).all() and (new != old).any()


def test_mended_acyclic_routes_still_lead_to_wardrop():
    network, closed = grid(6, 6), [31, 32, 33, 34, 75, 76, 90]
    sharp = eqcore.what_if(network, close=closed, gamma=1e-5, routes="acyclic").after
    exact = eqcore.what_if(network, close=closed).after
    assert loading_of(sharp).admits(Problem(sharp.network, sharp.model).wardrop.routes)
    assert sharp.objective == pytest.approx(exact.objective, rel=1e-4)


@pytest.mark.parametrize(
    ("edits", "words"),
    [
        ({"close": [7]}, "no link with the id 7"),
        ({"close": 1}, "list of link ids"),
        ({"widen": [1]}, "a number for each link"),
        ({"widen": {1: 0}}, "factor above 0"),
        ({"widen": {2: 2}}, "no capacity to widen"),
        ({"toll": {1: -1}}, "0 or more"),
        ({"toll": {1: float("nan")}}, "0 or more"),
        ({"toll": {1: "2"}}, "0 or more"),
    ],
)
def test_edits_that_mean_nothing_are_refused(edits, words):
    with pytest.raises(eqcore.InputError, match=words):
        eqcore.what_if(parallel([Road(1, 1), Road(2, 1, b=0)], 1), **edits)
