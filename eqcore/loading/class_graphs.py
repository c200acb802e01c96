"""The graph on which each class drives: the network with its turns, less the barred links."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Index, Ints
from eqcore.loading.arcs import Arcs
from eqcore.loading.graph import Graph, Trips, arrival_nodes, build_graph, graph_between, trips_to
from eqcore.loading.turning import turn_graph
from eqcore.network import Demand, Network, VehicleClass


class ClassGraph(NamedTuple):
    graph: Graph
    link: Index  # by arc
    penalty: Floats  # by arc: the minutes of the turn into its link
    arrival: Index  # by node of the network: where routes to a zone there end

    def trips(self, demand: Demand, scale: float = 1.0) -> Trips:
        return trips_to(self.arrival, demand, scale)


def classes_of(network: Network) -> Sequence[VehicleClass]:
    """The classes that have trips. A network without any has one, for all of its vehicles."""
    if not network.classes:
        return [VehicleClass("all", network.demand)]
    return [each for each in network.classes if len(each.demand.trips)]


def class_graphs(network: Network, classes: Sequence[VehicleClass]) -> list[ClassGraph]:
    """A graph for each. Classes that are barred from the same links share one."""
    if network.turns:
        tail, head, link, penalty, nodes, arrival = turn_graph(network)
        graph = graph_between(tail.astype(np.uint32), head.astype(np.uint32), nodes)
        whole = ClassGraph(graph, link.astype(np.uint32), penalty, arrival)
    else:
        whole = plain_graph(network)
    distinct = {each.barred.tobytes(): each.barred for each in classes}
    graphs = {key: _without(whole, barred) for key, barred in distinct.items()}
    return [graphs[each.barred.tobytes()] for each in classes]


def plain_graph(network: Network) -> ClassGraph:
    """With no turns, and no barred links."""
    links = np.arange(network.link_count, dtype=np.uint32)
    return ClassGraph(build_graph(network), links, np.zeros(len(links)), arrival_nodes(network))


def arcs_of(network: Network, graphs: Sequence[ClassGraph]) -> Arcs:
    """The arcs of all these graphs, one graph after the other."""
    if not (network.classes or network.turns):
        return Arcs(network.link_count)
    return Arcs(network.link_count, np.concatenate([each.link for each in graphs]))


def _without(whole: ClassGraph, barred: Ints) -> ClassGraph:
    if not len(barred):
        return whole
    graph, kept = whole.graph, ~np.isin(whole.link, barred)
    graph = graph_between(graph.tail[kept], graph.head[kept], len(graph.first_out) - 1)
    return ClassGraph(graph, whole.link[kept], whole.penalty[kept], whole.arrival)
