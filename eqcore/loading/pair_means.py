"""The mean of a link amount along each pair's routes, and its transpose, from flows by origin.

As in `curvature`, a route is traced back from its destination over the links that go forward in
its origin's order. That is exact on acyclic routes, and close on walks until loops matter.
"""

import numpy as np

from eqcore.arrays import Floats, Offsets
from eqcore.compiled import inlined, kernel
from eqcore.loading.base import Loading, Parts
from eqcore.loading.by_class import split_arcs, split_pairs
from eqcore.loading.by_origin import ByOrigin
from eqcore.loading.graph import Graph, Trips, origin_blocks
from eqcore.loading.threads import draw, share_out


class PairMeans:
    """It overwrites the flows in `parts` with each link's share of the flow into its head."""

    def __init__(self, loading: Loading, parts: Parts) -> None:
        self._loading, self._classes = loading, list(zip(loading.classes, parts, strict=True))
        for own, part in self._classes:
            share_out(own.threads, part.flows.size, _to_odds, own.graph, part)

    def __call__(self, amounts: Floats) -> Floats:
        loading, means = self._loading, np.empty(len(self._loading.trips.demand))
        by_class = split_arcs(loading, loading.arcs.gather(amounts)), split_pairs(loading, means)
        for (own, part), by_arc, out in zip(self._classes, *by_class, strict=True):
            share_out(own.threads, part.flows.size, _means, own.graph, own.trips, part, by_arc, out)
        return means

    def spread(self, trips: Floats) -> Floats:
        """The flows of so many trips in each pair."""
        flows = []
        for (own, part), sent in zip(self._classes, split_pairs(self._loading, trips), strict=True):
            blocks = origin_blocks(own.trips, 8)
            rows = np.zeros((len(blocks) - 1, len(own.graph.tail)))
            inputs = own.graph, own.trips, blocks, part, sent, rows
            share_out(own.threads, part.flows.size, _spread, *inputs)
            flows.append(rows.sum(axis=0))
        return self._loading.arcs.scatter(np.concatenate(flows))


@inlined
def _entries(graph: Graph, node: np.uint32) -> range:
    return range(np.uint64(graph.first_in[node]), np.uint64(graph.first_in[node + np.uint64(1)]))


@kernel
def _to_odds(ticket: Offsets, graph: Graph, parts: ByOrigin) -> None:
    passed = np.empty(parts.order.shape[1], np.bool_)
    while True:
        origin = draw(ticket)
        if origin >= len(parts.order):
            break
        flows, passed[:] = parts.flows[origin], False
        for node in parts.order[origin, : parts.reached[origin]]:
            arriving = 1e-300
            for k in _entries(graph, node):
                flows[graph.in_link[k]] *= passed[graph.in_tail[k]]
                arriving += flows[graph.in_link[k]]
            for k in _entries(graph, node):
                flows[graph.in_link[k]] /= arriving
            passed[node] = True


@kernel
def _means(
    ticket: Offsets, graph: Graph, trips: Trips, odds: ByOrigin, amounts: Floats, out: Floats
) -> None:
    mean = np.zeros(odds.order.shape[1])
    while True:
        origin = draw(ticket)
        if origin >= len(odds.order):
            break
        share = odds.flows[origin]
        for node in odds.order[origin, : odds.reached[origin]]:
            total = 0.0
            for k in _entries(graph, node):
                link = graph.in_link[k]
                total += share[link] * (mean[graph.in_tail[k]] + amounts[link])
            mean[node] = total
        for pair in range(trips.first_pair[origin], trips.first_pair[origin + 1]):
            out[pair] = mean[trips.destination[pair]]


@kernel
def _spread(
    ticket: Offsets,
    graph: Graph,
    trips: Trips,
    blocks: Offsets,
    odds: ByOrigin,
    sent: Floats,
    rows: Floats,
) -> None:
    arriving = np.empty(odds.order.shape[1])
    while True:
        block = draw(ticket)
        if block >= len(blocks) - 1:
            break
        for origin in range(blocks[block], blocks[block + 1]):
            share, arriving[:] = odds.flows[origin], 0.0
            for pair in range(trips.first_pair[origin], trips.first_pair[origin + 1]):
                arriving[trips.destination[pair]] = sent[pair]
            for place in range(odds.reached[origin] - 1, 0, -1):
                node = odds.order[origin, place]
                for k in _entries(graph, node):
                    flow = share[graph.in_link[k]] * arriving[node]
                    rows[block, graph.in_link[k]] += flow
                    arriving[graph.in_tail[k]] += flow
