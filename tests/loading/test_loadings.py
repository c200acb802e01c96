from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eqcore
from eqcore.loading import Acyclic, ShortestRoutes, Walks
from eqcore.loading.acyclic.orders import orders_admitting
from eqcore.loading.graph import arrival_nodes, build_graph, build_trips
from eqcore.loading.routes import link_flows, route_times
from eqcore.loading.shortest.hop_limited import HopLimitedRoutes
from eqcore.loading.shortest.skims import zone_times
from eqcore.loading.walks import layers as walks_module
from tests import networks
from tests.networks import assert_conserved, by_hand, random_network, random_networks

GAMMAS = st.sampled_from([1e-4, 0.05, 1.0, 100.0])


def ends(network):
    return build_graph(network), build_trips(network, network.demand)


def acyclic(network, gamma, threads=1):
    times = network.free_flow.copy()
    routes = ShortestRoutes(*ends(network)).better_routes(times)[1]
    return Acyclic(*ends(network), gamma, orders_admitting(*ends(network), times, routes), threads)


def congested(network, seed=0):
    return network.free_flow * np.random.default_rng(seed).uniform(1, 4, network.link_count)


def assert_load(load, expected):
    value, flows, entropy = expected
    assert load.value == pytest.approx(value, rel=1e-10, abs=1e-9)
    np.testing.assert_allclose(load.flows, flows, rtol=1e-8, atol=1e-9)
    assert load.entropy == pytest.approx(entropy, rel=1e-8, abs=1e-8)


@given(random_networks(largest=25))
@settings(max_examples=25)
def test_trees_stay_shortest_as_times_change(network):
    shortest = ShortestRoutes(*ends(network))
    for seed in range(3):  # the first is Dijkstra's method; the others start from the last tree
        times = congested(network, seed)
        least = networks.least_times(network, times)
        load = shortest(times)
        assert -load.value == pytest.approx(least @ network.demand.trips)
        assert load.flows @ times == pytest.approx(-load.value)
        assert_conserved(network, load.flows)
        routes = shortest.better_routes(times)[1]._replace(flow=network.demand.trips.copy())
        np.testing.assert_allclose(route_times(routes, times), least)
        assert_conserved(network, link_flows(routes, network.link_count))
        assert len(shortest.better_routes(times, least)[1].pair) == 0


@given(random_networks(largest=4), GAMMAS)
@settings(max_examples=40)
def test_walks_agree_with_walks_listed_one_by_one(network, gamma):
    times, loading = congested(network), Walks(*ends(network), gamma, 5)
    listed = networks.logit(network, times, gamma, lambda *pair: networks.walks(network, *pair, 5))
    assert_load(loading(times), listed)
    assert loading.value(times) == pytest.approx(listed[0], rel=1e-10, abs=1e-9)
    best = [
        min(times[walk].sum() for walk in networks.walks(network, *pair[:2], 5))
        for pair in networks.pairs(network)
    ]
    least, routes = HopLimitedRoutes(loading).better_routes(times)
    np.testing.assert_allclose([least, route_times(routes, times)], [best, best])


@given(random_networks(largest=4), GAMMAS)
@settings(max_examples=40)
def test_acyclic_routes_agree_with_routes_listed_one_by_one(network, gamma):
    times, loading = congested(network), acyclic(network, gamma)

    def forward_routes(origin, destination):
        row = loading.trips.origin.tolist().index(origin)
        rank = loading.orders[0][row, : loading.orders[1][row]].tolist().index
        return [
            walk
            for walk in networks.walks(network, origin, destination, network.node_count - 1)
            for nodes in [[origin, *arrival_nodes(network)[network.head[walk]]]]
            if all(rank(before) < rank(after) for before, after in pairwise(nodes))
            and not loading.orders.barred[row, walk].any()
        ]

    assert_load(loading(times), networks.logit(network, times, gamma, forward_routes))


def test_walks_survive_a_shortest_route_that_is_longer_than_h():
    # Shifted by the three-link route, both allowed routes weigh e^-7000.
    links = [(0, 1, 1, 9), (1, 2, 1, 9), (2, 3, 1, 9), (0, 3, 10, 9), (0, 3, 10.001, 9)]
    network = by_hand(links, {(0, 3): 5, (1, 3): 2})
    flows = Walks(*ends(network), 0.001, 2)(network.free_flow).flows
    share = 1 / (1 + np.exp(-1))
    np.testing.assert_allclose(flows, [0, 2, 2, 5 * share, 5 * (1 - share)], atol=1e-9)


def test_walks_survive_more_walks_than_a_float_can_count():
    # Ten self-loops of no time: there are 10^l walks of l + 1 links.
    network = by_hand([(0, 1, 1, 9)] + [(1, 1, 0, 9)] * 10, {(0, 1): 1})
    load = Walks(*ends(network), 1.0, 400)(network.free_flow)
    assert load.value == pytest.approx(399 * np.log(10) + np.log(10 / 9) - 1)
    assert load.flows.sum() == pytest.approx(400 - 1 / 9)


@pytest.mark.parametrize("max_links", [16, 17, 23])
def test_recomputed_layers_give_the_same_flows(max_links, monkeypatch):
    network = eqcore.load("grid:6x6")
    stored = Walks(*ends(network), 1.0, max_links)(network.free_flow)
    monkeypatch.setattr(walks_module, "_LAYER_BYTES", 0)
    recomputed = Walks(*ends(network), 1.0, max_links)(network.free_flow)
    np.testing.assert_array_equal(recomputed.flows, stored.flows)


@pytest.mark.parametrize(
    "route_set", [lambda n: Walks(*ends(n), 0.4, 30), lambda n: acyclic(n, 0.4)]
)
def test_flows_are_minus_the_gradient(route_set):
    network = random_network(1, nodes=20)
    times, loading = congested(network) + 0.1, route_set(network)
    steps = 1e-5 * np.eye(network.link_count)
    slopes = [(loading.value(times + step) - loading.value(times - step)) / 2e-5 for step in steps]
    np.testing.assert_allclose(loading(times).flows, -np.array(slopes), atol=1e-5)


def test_curvature_is_the_hessian_on_acyclic_routes():
    network = eqcore.load("grid:5x4")
    times, loading = congested(network), acyclic(network, 0.7)
    parts = loading.blank_parts()
    loading(times, parts)
    curvature, units = loading.curvature(parts), np.eye(network.link_count)
    hessian = np.array(
        [(loading(times - 1e-5 * e).flows - loading(times + 1e-5 * e).flows) / 2e-5 for e in units]
    )
    slack = 1e-5 * hessian.max()
    np.testing.assert_allclose([curvature(e) for e in units], hessian, atol=slack)
    some = np.arange(3, 40, dtype=np.uint32)
    np.testing.assert_allclose(curvature.between(some), hessian[np.ix_(some, some)], atol=slack)
    assert curvature.diagonal.sum() == pytest.approx(hessian.trace(), rel=0.3)


@pytest.mark.parametrize("bad", [-1e-18, np.nan, np.inf])
def test_no_invalid_time_reaches_a_kernel(bad):
    network = random_network(0)
    times = np.append(bad, network.free_flow[1:])
    with pytest.raises(ValueError, match="finite time"):
        ShortestRoutes(*ends(network))(times)


def test_zone_times_cross_no_closed_zone():
    links = [(0, 1, 1, 9), (1, 2, 1, 9), (0, 2, 5, 9)]
    network = by_hand(links, {(0, 2): 1}, zones=[0, 1, 2], through=[False] * 3)
    expected = [[0, 1, 5], [np.inf, 0, 1], [np.inf, np.inf, 0]]
    assert zone_times(network, network.free_flow).tolist() == expected
