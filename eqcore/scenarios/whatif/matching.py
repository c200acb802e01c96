"""Which nodes and arcs of one class's graph stand for which, before and after edits.

An edit of a turn splits or joins nodes and renumbers the rest, so they are matched by following
the same links through both graphs.
"""

from typing import NamedTuple

import numpy as np

from eqcore.arrays import Flags, Index, Offsets
from eqcore.loading import Routes
from eqcore.loading.class_graphs import ClassGraph
from eqcore.loading.graph import node_count
from eqcore.network import Network


class ArcFinder:
    """A class's graph, in which to look up the arc that takes a link from a node."""

    def __init__(self, network: Network, own: ClassGraph) -> None:
        self.graph, self.link, self.arrival = own.graph, own.link, own.arrival
        self.junctions = network.node_count + int((~network.through).sum())  # numbered first
        self.junction = np.zeros(node_count(own.graph), np.int64)  # by node
        self.junction[: network.node_count] = np.arange(network.node_count)
        self.junction[own.graph.head] = network.head[own.link]
        # A zone that is several nodes has two arcs for a link: one to go on, and one to end there.
        self.ends: Flags = own.graph.head == own.arrival[network.head[own.link]]
        keys = _keys(own.graph.tail, own.link, self.ends)
        self._arcs = np.append(np.argsort(keys), -1)
        self._keys = np.append(keys[self._arcs[:-1]], np.iinfo(np.int64).max)

    def find(self, tail: Offsets, link: Offsets, ends: Flags) -> Offsets:
        """−1 where there is none."""
        found = np.full(len(tail), -1)
        for keys in (_keys(tail, link, ~ends), _keys(tail, link, ends)):
            place = np.searchsorted(self._keys, keys)
            found = np.where(self._keys[place] == keys, self._arcs[place], found)
        return found

    def retraced(self, routes: Routes, links: Offsets, origins: Offsets) -> Routes | None:
        """The routes on this graph, from their links and their first nodes. None if one is cut."""
        arcs, at, lengths = np.empty(len(links), np.uint32), origins.copy(), np.diff(routes.start)
        for step in range(1, int(lengths.max(initial=0)) + 1):
            going = np.flatnonzero(lengths >= step)
            place = routes.start[going + 1] - step
            found = self.find(at[going], links[place], lengths[going] == step)
            if (found < 0).any():
                return None
            arcs[place], at[going] = found, self.graph.head[found]
        return routes._replace(links=arcs)


class Matching(NamedTuple):
    """For each node and arc of the new graph, the old one that it stands for; −1 for a new arc."""

    node: Offsets
    arc: Offsets


def match(old: ArcFinder, new: ArcFinder, old_link: Offsets) -> Matching:
    """`old_link` is by link of the new network: its position in the old one, or −1."""
    tail, head = new.graph.tail, new.graph.head
    node, arc = np.full(len(new.junction), -1), np.full(len(tail), -1)
    node[: new.junctions] = np.arange(new.junctions)
    waiting = np.ones(len(tail), bool)
    while (ready := np.flatnonzero(waiting & (node[tail] >= 0))).size:
        waiting[ready] = False
        arc[ready] = old.find(node[tail[ready]], old_link[new.link[ready]], new.ends[ready])
        fresh = ready[(arc[ready] >= 0) & (node[head[ready]] < 0)]
        node[head[fresh]] = old.graph.head[arc[fresh]]
    return Matching(np.where(node < 0, old.arrival[new.junction], node), arc)


def _keys(tail: Offsets | Index, link: Offsets | Index, ends: Flags) -> Offsets:
    """Negative for a link of −1."""
    return (link.astype(np.int64) << 31 | tail) << 1 | ends
