"""The Hessian of Φ for γ > 0, as an operator, from a loading's flows by origin.

∇²Φ is the covariance of the links that a driver uses, over γ. Traced back from its destination, a
route is a Markov chain: it entered node j by link e with odds p = x_e/(all flow into j). So with
m(j), the mean of Σ v along the way to j,

    vᵀ ∇²Φ v = Σ_origins Σ_e x_e (m(tail) + v_e − m(head))² / γ.

One sweep finds m over the links that go forward in the origin's order. That is exact on acyclic
routes, and close on walks until loops matter. Links with next to no flow are left out, and so are
those that lead to no choice: at a small γ very few remain.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np

from eqcore.arrays import Flags, Floats, Index, Offsets
from eqcore.compiled import inlined, kernel
from eqcore.loading import simd
from eqcore.loading.by_origin import ByOrigin
from eqcore.loading.graph import Graph, Trips, origin_blocks
from eqcore.loading.simd import LANES
from eqcore.loading.threads import draw, share_out

_NEGLIGIBLE = 1e-7  # of the flow into a node, or of the origin's busiest link
_PROBES = 3


class _Arcs(NamedTuple):
    """The links that matter to each origin.

    For origin o, those that go forward are `first[o]:end[o]`, with heads from far to near. Those
    that go backward are `back[o]:first[o + 1]`.
    """

    first: Offsets
    end: Offsets
    back: Offsets
    link: Index
    tail: Index
    head: Index
    odds: Floats  # p, among the links that go forward
    flow: Floats  # x; 0 where the link is the only way in, which adds no variance


class Curvature(Protocol):
    """v ↦ ∇²Φ·v at some times."""

    diagonal: Floats  # an estimate, good enough to scale by
    backward: float  # the share of the traffic that is followed only roughly

    def __call__(self, direction: Floats) -> Floats: ...

    def between(self, links: Index) -> Floats:
        """The rows and columns of ∇²Φ for these links."""


class GraphCurvature:
    """At the times of the loading that filled `parts`."""

    def __init__(
        self, graph: Graph, trips: Trips, gamma: float, threads: int, parts: ByOrigin
    ) -> None:
        self._gamma, self._threads, self._nodes = gamma, threads, parts.order.shape[1]
        self._links, self._blocks = len(graph.tail), origin_blocks(trips, 8)
        first = np.append(0, np.cumsum(np.count_nonzero(parts.flows, axis=1)))
        end, back = np.empty((2, len(parts.order)), np.int64)
        link, tail, head = np.empty((3, first[-1]), np.uint32)
        self._arcs = _Arcs(first, end, back, link, tail, head, *np.empty((2, first[-1])))
        rows, traffic = self._rows(), np.zeros((len(end), 2))
        inputs = graph, parts, self._blocks, self._arcs, rows, traffic
        share_out(threads, parts.flows.size, _prepare, *inputs)
        self._size = int((end - first[:-1]).sum() + (first[1:] - back).sum())
        self.diagonal: Floats = rows.sum(axis=0) / gamma
        self.backward = float(traffic[:, 1].sum() / traffic[:, 0].sum())

    def __call__(self, direction: Floats) -> Floats:
        rows = self._rows()
        inputs = self._arcs, self._blocks, self._nodes, direction, rows
        share_out(self._threads, self._size / 2, _times_one, *inputs)
        total: Floats = rows.sum(axis=0) / self._gamma
        return total

    def between(self, links: Index, link: Index | None = None) -> Floats:
        """`link` gives the link of each of the graph's arcs, if they are not the links."""
        link = np.arange(self._links, dtype=np.uint32) if link is None else link
        row = np.full(max(link.max(initial=0), links.max(initial=0)) + 1, len(links), np.uint32)
        row[links] = np.arange(len(links))
        block = np.empty((len(links), len(links)))
        inputs = self._arcs, self._nodes, row[link], block
        share_out(self._threads, self._size * len(links) / 8, _times_many, *inputs)
        return block / self._gamma

    def _rows(self) -> Floats:
        return np.zeros((len(self._blocks) - 1, self._links))


@kernel
def _prepare(
    ticket: Offsets,
    graph: Graph,
    parts: ByOrigin,
    blocks: Offsets,
    arcs: _Arcs,
    rows: Floats,
    traffic: Floats,
) -> None:
    """Fill `arcs`, the diagonal by block, and each origin's traffic: in all, and going backward."""
    nodes = parts.order.shape[1]
    needed, passed = np.empty(nodes, np.bool_), np.empty(nodes, np.bool_)
    pull, force = np.empty((nodes, _PROBES)), np.empty((len(graph.tail), _PROBES))
    while True:
        block = draw(ticket)
        if block >= len(blocks) - 1:
            break
        for origin in range(blocks[block], blocks[block + 1]):
            needed[:], passed[:] = False, False
            traffic[origin, 0] = _select(graph, parts, origin, arcs, needed, passed)
            for arc in _backward(arcs, origin):
                traffic[origin, 1] += arcs.flow[arc]
            _add_diagonal(arcs, origin, pull, force, rows[block])


@inlined
def _select(
    graph: Graph, parts: ByOrigin, origin: int, arcs: _Arcs, needed: Flags, passed: Flags
) -> float:
    """List one origin's arcs, and return its traffic. The two flags by node start as False."""
    carried, busiest, traffic, one = parts.flows[origin], 0.0, 0.0, np.uint64(1)
    for link in range(len(carried)):
        busiest = max(busiest, carried[link])
    size, back = np.uint64(arcs.first[origin]), np.uint64(arcs.first[origin + 1])
    for place in range(parts.reached[origin] - 1, -1, -1):
        node, arriving, largest = parts.order[origin, place], 0.0, 0.0
        passed[node] = True
        entries = range(np.uint64(graph.first_in[node]), np.uint64(graph.first_in[node + one]))
        for k in entries:
            arriving += carried[graph.in_link[k]]
            largest = max(largest, carried[graph.in_link[k]])
        traffic += arriving
        least = _NEGLIGIBLE * max(arriving, _NEGLIGIBLE * busiest)
        if needed[node]:  # with no way in, its mean would be 0, and that would pass for variance
            least = min(least, largest / 2)
        if largest <= least:
            continue
        start, forward, choice = size, 0.0, False
        for k in entries:
            link, tail = graph.in_link[k], graph.in_tail[k]
            if carried[link] > least:
                if passed[tail]:
                    arc = back = back - one
                    choice = True
                else:
                    arc, size, forward = size, size + one, forward + carried[link]
                arcs.link[arc], arcs.tail[arc], arcs.head[arc] = link, tail, node
                arcs.flow[arc] = carried[link]
        for k in range(start, size):
            arcs.odds[k] = arcs.flow[k] / forward
        if size == start + one and not choice:
            arcs.flow[start] = 0.0
            size = size if needed[node] else start
        for k in range(start, size):
            needed[arcs.tail[k]] = True
    arcs.end[origin], arcs.back[origin] = size, back
    return traffic


@inlined
def _forward(arcs: _Arcs, origin: int) -> range:
    return range(np.uint64(arcs.first[origin]), np.uint64(arcs.end[origin]))


@inlined
def _backward(arcs: _Arcs, origin: int) -> range:
    return range(np.uint64(arcs.back[origin]), np.uint64(arcs.first[origin + 1]))


@inlined
def _add_diagonal(arcs: _Arcs, origin: int, pull: Floats, force: Floats, total: Floats) -> None:
    """γ·∇²Φ is BᵀB, so its diagonal is the mean of (Bᵀξ)² over random signs ξ."""
    first, noise = np.uint64(arcs.first[origin]), np.uint64(origin)
    pull[:] = 0.0
    for part in (_forward(arcs, origin), _backward(arcs, origin)):
        for arc in part:
            noise = noise * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
            root = np.sqrt(arcs.flow[arc] / _PROBES)
            for probe in range(_PROBES):
                push = root * (1 - 2 * np.int64(noise >> np.uint64(63 - probe) & np.uint64(1)))
                force[arc - first, probe] = push
                pull[arcs.tail[arc], probe] += push
                pull[arcs.head[arc], probe] -= push
    for arc in _backward(arcs, origin):
        total[arcs.link[arc]] += arcs.flow[arc]
    for arc in _forward(arcs, origin):
        squares = 0.0
        for probe in range(_PROBES):
            passed_on = arcs.odds[arc] * pull[arcs.head[arc], probe]
            pull[arcs.tail[arc], probe] += passed_on
            squares += (force[arc - first, probe] + passed_on) ** 2
        total[arcs.link[arc]] += squares


@kernel
def _times_one(
    ticket: Offsets, arcs: _Arcs, blocks: Offsets, nodes: int, direction: Floats, rows: Floats
) -> None:
    """γ·∇²Φ·direction, by block of origins: the sweep for m, and its adjoint on the residuals.

    The residuals of the links that go forward into a node add up to 0, so they do not pull on it.
    """
    link, tail, head, odds, flow = arcs.link, arcs.tail, arcs.head, arcs.odds, arcs.flow
    mean, pull, along = np.empty(nodes), np.empty(nodes), np.empty(len(direction))
    while True:
        block = draw(ticket)
        if block >= len(blocks) - 1:
            break
        total = rows[block]
        for origin in range(blocks[block], blocks[block + 1]):
            first, end = np.uint64(arcs.first[origin]), np.uint64(arcs.end[origin])
            mean[:], pull[:] = 0.0, 0.0
            for back in range(end - first):
                k = end - back - np.uint64(1)
                along[k - first] = there = mean[tail[k]] + direction[link[k]]
                mean[head[k]] += odds[k] * there
            for arc in _backward(arcs, origin):
                push = flow[arc] * (mean[tail[arc]] + direction[link[arc]] - mean[head[arc]])
                total[link[arc]] += push
                pull[tail[arc]] += push
                pull[head[arc]] -= push
            for arc in range(first, end):
                node = head[arc]
                borne = flow[arc] * (along[arc - first] - mean[node]) + odds[arc] * pull[node]
                total[link[arc]] += borne
                pull[tail[arc]] += borne


@kernel
def _times_many(ticket: Offsets, arcs: _Arcs, nodes: int, row: Index, out: Floats) -> None:
    """γ·∇²Φ between the chosen links: `_times_one` on 16 unit directions at a time.

    Each chosen link has its `row` of `direction` and `product`. The others share the last.
    """
    link, tail, head, odds, flow = arcs.link, arcs.tail, arcs.head, arcs.odds, arcs.flow
    mean, pull, size = simd.rows(nodes), simd.rows(nodes), len(out)
    direction, product = simd.rows(size + 1), simd.rows(size + 1)
    while True:
        column = draw(ticket) * LANES
        if column >= size:
            break
        width = min(LANES, size - column)
        simd.clear(direction)
        simd.clear(product)
        for lane in range(width):
            direction[column + lane, lane] = 1.0
        for origin in range(len(arcs.end)):
            simd.clear(mean)
            simd.clear(pull)
            for arc in range(arcs.end[origin] - 1, arcs.first[origin] - 1, -1):
                along = simd.add(simd.read(mean, tail[arc]), simd.read(direction, row[link[arc]]))
                simd.add_to(mean, head[arc], odds[arc], along)
            for arc in _backward(arcs, origin):
                residual = _residual(arcs, arc, mean, simd.read(direction, row[link[arc]]))
                simd.add_to(product, row[link[arc]], flow[arc], residual)
                simd.add_to(pull, tail[arc], flow[arc], residual)
                simd.add_to(pull, head[arc], -flow[arc], residual)
            for arc in _forward(arcs, origin):
                own, nothing = row[link[arc]], simd.all_of(0.0)
                borne = simd.add_product(
                    nothing, simd.all_of(odds[arc]), simd.read(pull, head[arc])
                )
                residual = _residual(arcs, arc, mean, simd.read(direction, own))
                borne = simd.add_product(borne, simd.all_of(flow[arc]), residual)
                simd.add_to(pull, tail[arc], 1.0, borne)
                if own < size:
                    simd.add_to(product, own, 1.0, borne)
        for place in range(size):
            for lane in range(width):
                out[place, column + lane] = product[place, lane]


@inlined
def _residual(arcs: _Arcs, arc: Any, mean: Floats, own: Any) -> Any:
    along = simd.add(simd.read(mean, arcs.tail[arc]), own)
    return simd.add_product(along, simd.all_of(-1.0), simd.read(mean, arcs.head[arc]))
