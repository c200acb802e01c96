from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from eqcore.network import Demand, Network
from eqcore.network.layout import node_positions


def network_of(graph):
    graph = nx.convert_node_labels_to_integers(graph)
    tail, head = np.array(graph.edges).T
    ones = np.ones(len(tail))
    nobody = Demand([], [], [])
    return Network(
        node_ids=list(graph), tail=tail, head=head, free_flow=ones, capacity=ones, demand=nobody
    )


@pytest.mark.parametrize("size", [4, 30])
def test_a_grid_is_drawn_as_a_grid(size):
    graph = nx.grid_2d_graph(size, size)
    positions = node_positions(network_of(graph))
    assert np.corrcoef(pdist(positions), pdist(list(graph)))[0, 1] > 0.97
    assert np.array_equal(positions, node_positions(network_of(graph)))


@pytest.mark.parametrize(
    "graph",
    [nx.path_graph(2), nx.star_graph(8), nx.Graph([(0, 1), (2, 3), (4, 4)]), nx.complete_graph(5)],
)
def test_no_two_nodes_of_a_small_network_share_a_spot(graph):
    assert pdist(node_positions(network_of(graph))).min() > 0.3


def test_one_node_has_a_place():
    assert np.isfinite(node_positions(network_of(nx.Graph([(0, 0)])))).all()


def test_coordinates_are_kept():
    network = replace(network_of(nx.path_graph(2)), coordinates=[[3, 4], [5, 6]])
    assert node_positions(network).tolist() == [[3, 4], [5, 6]]
