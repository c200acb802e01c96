import networkx as nx
import numpy as np
import pytest

import eqcore
from eqcore import InputError, Network
from tests.io.samples import content, trips_of


@pytest.mark.parametrize("name", ["braess", "grid:4x5:one-way", "coquimbo"])
def test_a_network_survives_the_round_trip(name):
    network = eqcore.load(name)
    copy = Network.from_networkx(network.to_networkx())
    assert content(copy) == content(network)
    for field in ("through", "coordinates", "zones", "link_names", "geographic", "warnings"):
        assert np.array_equal(getattr(copy, field), getattr(network, field))
    assert copy.demand.estimated == network.demand.estimated


def test_an_undirected_graph_runs_both_ways():
    graph = nx.grid_2d_graph(1, 2)
    nx.set_edge_attributes(graph, 2, "free_flow_time")
    nx.set_edge_attributes(graph, 10, "capacity")
    network = Network.from_networkx(graph, [((0, 1), (0, 0), 10)])
    assert trips_of(network) == {("(0, 1)", "(0, 0)"): 10}
    assert eqcore.solve(network).times == pytest.approx([2, 2.3])


@pytest.mark.parametrize(
    ("edge", "demand", "message"),
    [
        ({"free_flow_time": 1}, {("a", "b"): 1}, "a -> b has no `capacity`"),
        ({"free_flow_time": "slow", "capacity": 1}, {("a", "b"): 1}, "'slow'"),
        ({"free_flow_time": -1, "capacity": 1}, {("a", "b"): 1}, "free-flow time -1"),
        ({"free_flow_time": 1, "capacity": 1}, {("a", "z"): 1}, "'z', which is not a node"),
        ({"free_flow_time": 1, "capacity": 1}, None, "Give the demand as"),
    ],
)
def test_a_fault_is_named(edge, demand, message):
    with pytest.raises(InputError, match=message):
        Network.from_networkx(nx.DiGraph([("a", "b", edge)]), demand)
