"""γ > 0 over the paper's route set: all walks of at most H links. Formulas (19) to (21).

With each origin's shortest distances π, a link weighs w = exp(−(t + π_tail − π_head)/γ) ≤ 1.
Layer l holds a_l(v), the weight of all walks of l links to v, and needs only multiply-adds:

    a_(l+1)(v) = Σ w·a_l(tail)       Z(v) = Σ_l a_l(v)       Φ = Σ d·(γ ln Z − π)

The reverse pass carries b_l(v) = d(v)/Z(v) + Σ w·b_(l+1)(head), and a link's flow is
w·Σ_l a_l(tail)·b_(l+1)(head). An origin whose weights leave the safe range is done again in
logarithms. Origins for which H is far more than enough are left to `unbounded`.
"""

import math

import numpy as np

from eqcore.arrays import Floats, Index, Offsets
from eqcore.compiled import kernel
from eqcore.loading import simd
from eqcore.loading.base import GraphLoading
from eqcore.loading.by_origin import ByOrigin
from eqcore.loading.graph import Graph, Trips, node_count, origin_blocks
from eqcore.loading.routes import AnyRoutes, lengths
from eqcore.loading.shortest.trees import AFRESH, grow, new_tree
from eqcore.loading.simd import LANES
from eqcore.loading.threads import called_off, draw, share_out
from eqcore.loading.walks.logarithms import load_in_logarithms
from eqcore.loading.walks.unbounded import LARGEST_EXPONENT, LARGEST_SUM, load_unbounded

# Between this sum and the largest, whatever `simd.flushed` drops is far below rounding.
_SMALLEST_SUM = 1e-60

# Beyond this, the reverse pass keeps only every √H-th layer and recomputes those between.
_LAYER_BYTES = 16_000_000


class Walks(GraphLoading):
    """Logit choice among all walks of at most `max_links` links, loops included. O(SHn)."""

    max_links: int

    def __init__(
        self, graph: Graph, trips: Trips, gamma: float, max_links: int, threads: int = 1
    ) -> None:
        super().__init__(graph, trips, gamma, threads)
        self.max_links = max_links
        self._blocks = origin_blocks(trips, LANES)
        fits = max_links * node_count(graph) * LANES * 8 <= _LAYER_BYTES
        self._span = max_links if fits else math.isqrt(max_links)

    def _admits(self, routes: AnyRoutes) -> bool:
        return bool((lengths(routes)[routes.flow > 0] <= self.max_links).all())

    def _pass(self, times: Floats, gradient: bool, parts: ByOrigin) -> tuple[Floats, Floats]:
        graph, trips, blocks = self.graph, self.trips, self._blocks
        gamma, depth = float(self.gamma), int(self.max_links)
        values, swept = load_unbounded(self, times, gradient, parts)
        if not np.isnan(values).any():
            return values, swept
        flows = np.zeros((len(blocks) - 1 if gradient else 0, len(times)))
        inputs = graph, trips, blocks, times, gamma, depth
        work = self._visits * depth // 8
        share_out(self.threads, work, _load, *inputs, self._span, values, flows, parts)
        if np.isnan(values).any():
            share_out(self.threads, work, load_in_logarithms, *inputs, values, flows, parts)
        return values, np.vstack([flows, swept]) if len(swept) else flows


@kernel
def _load(
    ticket: Offsets,
    graph: Graph,
    trips: Trips,
    blocks: Offsets,
    times: Floats,
    gamma: float,
    depth: int,
    span: int,
    values: Floats,
    flows: Floats,
    parts: ByOrigin,
) -> None:
    """Fill the NaNs of `values` by origin, where that is safe, and `flows` if it has rows."""
    tree = new_tree(graph, times)
    nodes, links, gradient = len(tree.distance), len(times), len(flows) > 0
    span = span if gradient else 1
    spans = (depth + span - 1) // span
    weight, usage = simd.rows(links), simd.rows(links)
    layers, marks = simd.rows((span + 1) * nodes), simd.rows((spans if gradient else 1) * nodes)
    total, seed = simd.rows(nodes), simd.rows(nodes)
    later, earlier = simd.rows(nodes), simd.rows(nodes)
    distance, spare_order = np.empty((LANES, nodes)), np.empty(nodes, np.uint32)
    while True:
        block = draw(ticket)
        if block >= len(blocks) - 1:
            break
        for first in range(blocks[block], blocks[block + 1], LANES):
            width = min(LANES, blocks[block + 1] - first)
            wanted = np.isnan(values[first : first + width])
            if not wanted.any():
                continue
            simd.clear(total)
            simd.clear(seed)
            for lane in range(width):
                source = trips.origin[first + lane]
                order = parts.order[first + lane] if len(parts.order) else spare_order
                count = grow(graph, tree, source, order, AFRESH)
                if len(parts.order):
                    parts.reached[first + lane] = count
                for node in range(nodes):
                    distance[lane, node] = tree.distance[node]
                total[source, lane] = 1.0
            weigh(graph, times, gamma, distance, width, weight)

            simd.copy(total, layers, nodes)
            for layer in range(depth):
                if called_off(ticket):
                    return
                slot = layer % (span + 1)
                if gradient and layer % span == 0:
                    simd.copy(layers[slot * nodes :], marks[layer // span * nodes :], nodes)
                after = layers[(layer + 1) % (span + 1) * nodes :]
                forward(graph, weight, layers[slot * nodes :], after, total)
            for lane in range(width):
                if wanted[lane]:
                    values[first + lane] = _settle(
                        trips, first, lane, gamma, distance, total, seed, parts
                    )
            if not gradient:
                continue

            simd.clear(usage)
            simd.copy(seed, later, nodes)
            for part in range(spans - 1, -1, -1):
                if called_off(ticket):
                    return
                length = min(span, depth - part * span)
                if spans > 1:
                    simd.copy(marks[part * nodes :], layers, nodes)
                    for slot in range(length - 1):
                        after = layers[(slot + 1) * nodes :]
                        forward(graph, weight, layers[slot * nodes :], after, total)
                for slot in range(length - 1, -1, -1):
                    _reverse(graph, weight, layers[slot * nodes :], seed, later, earlier, usage)
                    later, earlier = earlier, later
            for link in range(links):
                for lane in range(width):
                    if wanted[lane] and not math.isnan(values[first + lane]):
                        flow = usage[link, lane] * weight[link, lane]
                        flows[block, link] += flow
                        if len(parts.flows):
                            parts.flows[first + lane, link] = flow


@kernel
def weigh(
    graph: Graph, times: Floats, gamma: float, distance: Floats, width: int, weight: Floats
) -> None:
    for link in range(len(times)):
        simd.write(weight, link, simd.all_of(0.0))
        tail, head = graph.tail[link], graph.head[link]
        for lane in range(width):
            # Added in the order that Dijkstra's method used, so that a tree link gives exactly 0.
            detour = (distance[lane, tail] + times[link]) - distance[lane, head]
            if detour == 0:
                weight[link, lane] = 1.0
            elif detour < LARGEST_EXPONENT * gamma:  # False for the NaN of an unreached link
                weight[link, lane] = math.exp(-detour / gamma)


@kernel
def forward(graph: Graph, weight: Floats, before: Floats, after: Floats, total: Floats) -> None:
    first_in: Index = graph.first_in
    for node in range(np.uint64(len(total))):
        reaching = simd.all_of(0.0)
        for k in range(np.uint64(first_in[node]), np.uint64(first_in[node + np.uint64(1)])):
            step = simd.read(weight, graph.in_link[k])
            reaching = simd.add_product(reaching, step, simd.read(before, graph.in_tail[k]))
        reaching = simd.flushed(reaching)
        simd.write(after, node, reaching)
        simd.write(total, node, simd.add(simd.read(total, node), reaching))


@kernel
def _settle(
    trips: Trips,
    first: int,
    lane: int,
    gamma: float,
    distance: Floats,
    total: Floats,
    seed: Floats,
    parts: ByOrigin,
) -> float:
    """One origin's Φ, or NaN if its sums are unsafe. Seeds the reverse pass with d/Z."""
    for node in range(len(total)):
        if not total[node, lane] < LARGEST_SUM:
            return np.nan
    value = 0.0
    for pair in range(trips.first_pair[first + lane], trips.first_pair[first + lane + 1]):
        node, demand = trips.destination[pair], trips.demand[pair]
        if total[node, lane] < _SMALLEST_SUM:
            return np.nan
        time = distance[lane, node] - gamma * math.log(total[node, lane])
        value -= demand * time
        if len(parts.pair_times):
            parts.pair_times[pair] = time
        seed[node, lane] = demand / total[node, lane]
    return value


@kernel
def _reverse(
    graph: Graph,
    weight: Floats,
    layer: Floats,
    seed: Floats,
    later: Floats,
    earlier: Floats,
    usage: Floats,
) -> None:
    first_out: Index = graph.first_out
    for node in range(np.uint64(len(seed))):
        reaching, leaving = simd.read(layer, node), simd.read(seed, node)
        for k in range(np.uint64(first_out[node]), np.uint64(first_out[node + np.uint64(1)])):
            link, onward = graph.out_link[k], simd.read(later, graph.out_head[k])
            leaving = simd.add_product(leaving, simd.read(weight, link), onward)
            simd.write(usage, link, simd.add_product(simd.read(usage, link), reaching, onward))
        simd.write(earlier, node, simd.flushed(leaving))
