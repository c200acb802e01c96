"""A numbering of nodes and links that follows from the network itself, not from its rows or ids.

A solve breaks ties by position. On this numbering it breaks them alike however the input was
written. Nodes are told apart by colour refinement: each round mixes into a node's colour those of
its neighbours, its links and its trips.

McKay and Piperno (2014), "Practical graph isomorphism, II".
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqcore.arrays import Floats, Index, Offsets
from eqcore.loading.base import Orders
from eqcore.loading.graph import Graph, Trips, graph_between, node_count

Colours = NDArray[np.uint64]

_MAX_SYMMETRIES = 16  # any more are broken by position


class Renumbered(NamedTuple):
    """A graph and its trips, with the old position of each node, link, origin and pair."""

    graph: Graph
    trips: Trips
    nodes: Offsets
    links: Offsets
    origins: Offsets
    pairs: Offsets
    twins: Offsets  # by link: a number shared by those that are mirror images of each other

    def symmetric(self, values: Floats) -> Floats:
        """Each link's value, averaged with those of its mirror images."""
        means: Floats = np.bincount(self.twins, values) / np.bincount(self.twins)
        return means[self.twins]

    def old_orders(self, orders: Orders) -> Orders:
        rows = np.argsort(self.origins)
        barred = orders.barred[rows].take(np.argsort(self.links), axis=1)
        nodes = self.nodes.astype(np.uint32)[orders.nodes[rows]]
        return Orders(nodes, orders.reached[rows], barred)


def renumber(graph: Graph, trips: Trips, columns: list[Floats]) -> Renumbered:
    """`columns` hold all that distinguishes one link from another, besides its ends."""
    source, link_colour = np.repeat(trips.origin, np.diff(trips.first_pair)), _colour(columns)
    # A pair's trips count as one more link, from its origin to its destination.
    tail, head = np.append(graph.tail, source), np.append(graph.head, trips.destination)
    arcs = tail, head, np.append(link_colour, _colour([-trips.demand]))
    colour = _refined(np.zeros(node_count(graph), np.uint64), *arcs)
    kinds = _mixed(_mixed(link_colour + colour[graph.tail]) + colour[graph.head])
    linked = np.union1d(tail, head)
    for _ in range(_MAX_SYMMETRIES):
        _, first, counts = np.unique(colour[linked], return_index=True, return_counts=True)
        if counts.max() == 1:
            break
        colour[linked[first[counts > 1][:1]]] += np.uint64(1)
        colour = _refined(colour, *arcs)
    nodes = np.argsort(colour, kind="stable")
    number = np.argsort(nodes).astype(np.uint32)
    links = np.lexsort((link_colour, number[graph.head], number[graph.tail]))
    pairs = np.lexsort((number[trips.destination], number[source]))
    origins = np.argsort(number[trips.origin])
    first_pair = np.append(0, np.cumsum(np.diff(trips.first_pair)[origins]))
    ends = number[trips.origin[origins]], first_pair, number[trips.destination[pairs]]
    return Renumbered(
        graph_between(number[graph.tail[links]], number[graph.head[links]], len(nodes)),
        Trips(*ends, trips.demand[pairs]),
        nodes,
        links,
        origins,
        pairs,
        np.unique(kinds[links], return_inverse=True)[1],
    )


def _refined(colour: Colours, tail: Index, head: Index, arc_colour: Colours) -> Colours:
    before = 0
    while before < (count := len(np.unique(colour))):
        before, around = count, _mixed(colour)
        np.add.at(around, tail, _mixed(colour[head] + arc_colour))
        np.add.at(around, head, _mixed(_mixed(colour[tail]) + arc_colour))
        colour = around
    return colour


def _colour(columns: list[Floats]) -> Colours:
    """Numbers that differ only by rounding, as sums in another order do, nearly always agree."""
    colour = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        bits = (column + 0.0).view(np.uint64)
        colour = _mixed(colour + ((bits + np.uint64(1 << 11)) >> np.uint64(12)))
    return colour


def _mixed(colour: Colours) -> Colours:
    """The hash of the SplitMix64 generator."""
    colour = colour + np.uint64(0x9E3779B97F4A7C15)
    colour = (colour ^ (colour >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    colour = (colour ^ (colour >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return colour ^ (colour >> np.uint64(31))
