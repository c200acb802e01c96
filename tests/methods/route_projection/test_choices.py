from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

import eqcore
from eqcore.loading import Arcs, ShortestRoutes
from eqcore.loading.graph import build_graph, build_trips
from eqcore.loading.route_trees import link_flows, merged
from eqcore.methods.route_projection import choices as module
from tests.networks import by_hand


def routes_at(network, all_times):
    """The shortest routes at each of these times, with a pair's trips shared evenly among them."""
    shortest = ShortestRoutes(build_graph(network), build_trips(network, network.demand))
    routes = shortest.better_trees(all_times[0])[1]
    for times in all_times[1:]:
        routes = merged(routes, np.ones(len(routes.pair), bool), shortest.better_trees(times)[1])
    return routes._replace(flow=network.demand.trips[routes.pair] / len(all_times))


def grouped(routes, threads=1):
    links = routes.link_count
    loading = SimpleNamespace(arcs=Arcs(links), threads=threads)
    return module.Grouping(routes, loading, np.zeros(links), np.random.default_rng(0))


@pytest.fixture(params=[60_000, 2], ids=["one batch", "several batches"], autouse=True)
def batches(request, monkeypatch):
    monkeypatch.setattr(module, "_ROUTES_A_BATCH", request.param)
    monkeypatch.setattr(module, "_CHOICES_A_PIECE", request.param)


def test_pairs_that_cross_the_same_two_bridges_have_one_choice():
    ends = [(0, 2), (1, 2), (2, 3), (2, 3), (3, 4), (3, 5)]
    network = by_hand([(*link, 1, 9) for link in ends], {(0, 4): 2, (0, 5): 4, (1, 4): 6})
    routes = routes_at(network, [1 + np.eye(6)[2], 1 + np.eye(6)[3]])
    grouping = grouped(routes)
    choices = grouping.choices
    assert (sorted(choices.links), choices.flow.tolist()) == ([2, 3], [6, 6])
    choices.flow[:] = np.where(choices.links == 2, 2.0, 10.0)
    grouping.pass_on()
    assert link_flows(routes).tolist() == [6, 6, 2, 10, 8, 4]
    assert (routes.flow > 0).sum() == 4  # only one pair is still split


def test_routes_follow_any_shift_among_the_options():
    network, random = eqcore.load("grid:6x6"), np.random.default_rng(1)
    routes = routes_at(network, random.uniform(1, 2, (3, network.link_count)))
    grouping, before = grouped(routes, threads=2), link_flows(routes)
    first, flow, start, links, _ = grouping.choices
    assert len(first) - 1 < len(network.demand.trips)
    old = flow.copy()
    for begin, end in pairwise(first):
        shares = random.integers(3, size=end - begin) + np.eye(end - begin)[0]
        flow[begin:end] = old[begin:end].sum() * shares / shares.sum()
    grouping.pass_on()
    moved = np.bincount(links, np.repeat(flow - old, np.diff(start)), network.link_count)
    np.testing.assert_allclose(link_flows(routes), before + moved, atol=1e-8)
    np.testing.assert_allclose(np.bincount(routes.pair, routes.flow), network.demand.trips)
    assert routes.flow.min() >= 0
