"""The walks loading without its layers, for origins whose drivers are proved not to notice H.

With the weights w of `layers`, the walks of any length add up to Z = Σ w·Z(tail), and 1 more at the
origin. Take the nodes nearest first. One sweep then sums all walks that only go forward, and sweep
k those that go backward k times. Below the critical γ, a few sweeps stand for all H layers.

Two bounds keep the answer that of the layers, to rounding:

- Once a sweep adds at most q times what the first did at every node, the sweeps so far hold at
  least 1 − q of Z.
- The walks of more than H links weigh at most Z_θ/θ^H, where Z_θ is Z with each w multiplied by
  θ > 1. This is Chernoff's bound.
"""

import math
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Index, Offsets
from eqcore.compiled import inlined, kernel
from eqcore.loading.base import GraphLoading
from eqcore.loading.by_origin import ByOrigin
from eqcore.loading.graph import Graph, Trips, origin_blocks
from eqcore.loading.shortest.trees import AFRESH, grow, new_tree
from eqcore.loading.threads import called_off, draw, share_out

LARGEST_SUM, LARGEST_EXPONENT = 1e100, 300.0  # of weights, and of the detour over γ in a weight

_LEAST_LINKS = 100  # with a smaller H, the layers are about as fast
_LAYERS_A_SWEEP = 4  # that take as long, since layers treat 16 origins at once
_LEFT_OUT = 1e-13  # of a pair's trips, by each of the two bounds
_TILT = 150.0  # ln θ^H


class _Ranked(NamedTuple):
    """Some links of one origin, by rising head. Nodes are numbered from the nearest."""

    link: Index
    tail: Index
    head: Index
    weight: Floats


def load_unbounded(
    walks: GraphLoading, times: Floats, gradient: bool, parts: ByOrigin
) -> tuple[Floats, Floats]:
    """Φ by origin, with NaN where nothing was proved, and the other origins' flows by block."""
    graph, trips, depth = walks.graph, walks.trips, int(walks.max_links or 0)
    values = np.full(len(trips.origin), np.nan)
    if depth < _LEAST_LINKS:
        return values, np.zeros((0, len(times)))
    blocks = origin_blocks(trips, 8)
    flows = np.zeros((len(blocks) - 1 if gradient else 0, len(times)))
    inputs = graph, trips, blocks, times, float(walks.gamma), depth, values, flows, parts
    share_out(walks.threads, 4 * len(values) * len(times), _load, *inputs)
    return values, flows


@kernel
def _load(
    ticket: Offsets,
    graph: Graph,
    trips: Trips,
    blocks: Offsets,
    times: Floats,
    gamma: float,
    depth: int,
    values: Floats,
    flows: Floats,
    parts: ByOrigin,
) -> None:
    """An origin that fails ends its block, since the next ones would most likely fail too."""
    tree, links, most = new_tree(graph, times), len(times), depth // _LAYERS_A_SWEEP
    nodes = len(tree.distance)
    spare_order, rank = np.empty(nodes, np.uint32), np.empty(nodes, np.uint32)
    room = _blank(links), _blank(links)
    total, tilted, onward = np.empty(nodes), np.empty(nodes), np.empty(nodes)
    while True:
        block = draw(ticket)
        if block >= len(blocks) - 1:
            break
        for origin in range(blocks[block], blocks[block + 1]):
            order = parts.order[origin] if len(parts.order) else spare_order
            count = grow(graph, tree, trips.origin[origin], order, AFRESH)
            ahead, back = _rank(graph, times, gamma, tree.distance, order[:count], rank, *room)
            if not _sum(ahead, back, _TILT / depth, 0.5, most, tilted[:count]):
                break
            sweeps = _sum(ahead, back, 0.0, _LEFT_OUT, most, total[:count])
            if not sweeps or called_off(ticket):
                break
            value, onward[:] = 0.0, 0.0
            for pair in range(trips.first_pair[origin], trips.first_pair[origin + 1]):
                node, demand = trips.destination[pair], trips.demand[pair]
                place = rank[node] if tree.distance[node] < np.inf else np.uint32(0)
                if not 2 * tilted[place] <= _LEFT_OUT * math.exp(_TILT) * total[place]:
                    value = np.nan
                time = tree.distance[node] - gamma * math.log(total[place])
                value -= demand * time
                if len(parts.pair_times):
                    parts.pair_times[pair] = time
                onward[place] = demand / total[place]
            if not math.isfinite(value):
                break
            values[origin] = value
            if len(flows) == 0:
                continue
            _sum_onward(ahead, back, sweeps, onward[:count])
            if len(parts.order):
                parts.reached[origin], parts.flows[origin] = count, 0.0
            for link, tail, head, weight in (ahead, back):
                for k in range(len(link)):
                    flow = total[tail[k]] * weight[k] * onward[head[k]]
                    flows[block, link[k]] += flow
                    if len(parts.flows):
                        parts.flows[origin, link[k]] = flow


@kernel
def _blank(links: int) -> _Ranked:
    ends = np.empty((3, links), np.uint32)
    return _Ranked(ends[0], ends[1], ends[2], np.empty(links))


@kernel
def _rank(
    graph: Graph,
    times: Floats,
    gamma: float,
    distance: Floats,
    order: Index,
    rank: Index,
    ahead: _Ranked,
    back: _Ranked,
) -> tuple[_Ranked, _Ranked]:
    """Fill `rank`. Return the links that go forward in `order`, and the others."""
    for place in range(len(order)):
        rank[order[place]] = place
    forward, backward = np.uint64(0), np.uint64(0)
    for place in range(len(order)):
        node = order[place]
        for k in range(np.uint64(graph.first_in[node]), np.uint64(graph.first_in[node + 1])):
            link, tail = graph.in_link[k], graph.in_tail[k]
            detour = (distance[tail] + times[link]) - distance[node]
            if detour < LARGEST_EXPONENT * gamma:
                # Writing to both lists, and keeping one, spares a branch that is hard to predict.
                _put(ahead, forward, link, rank[tail], place, detour)
                _put(back, backward, link, rank[tail], place, detour)
                forward += np.uint64(rank[tail] < place)
                backward += np.uint64(rank[tail] >= place)
    return _weighed(ahead, forward, gamma), _weighed(back, backward, gamma)


@inlined
def _put(arcs: _Ranked, k: np.uint64, link: int, tail: int, head: int, detour: float) -> None:
    arcs.link[k], arcs.tail[k], arcs.head[k], arcs.weight[k] = link, tail, head, detour


@kernel
def _weighed(arcs: _Ranked, count: np.uint64, gamma: float) -> _Ranked:
    for k in range(count):
        arcs.weight[k] = math.exp(-arcs.weight[k] / gamma)
    return _Ranked(arcs.link[:count], arcs.tail[:count], arcs.head[:count], arcs.weight[:count])


@kernel
def _sum(ahead: _Ranked, back: _Ranked, tilt: float, share: float, most: int, total: Floats) -> int:
    """Fill `total` with Z_θ for θ = e^tilt, but for this share. The number of sweeps, or 0."""
    first, last, added = np.zeros(len(total)), np.empty(len(total)), np.empty(len(total))
    factor, first[0] = math.exp(tilt), 1.0
    _extend(ahead, factor, first, first)
    for node in range(len(total)):
        total[node] = last[node] = first[node]
    for sweeps in range(1, most):
        added[:] = 0.0
        _extend(back, factor, last, added)
        _extend(ahead, factor, added, added)
        unsettled, unsafe, largest = 0, 0, LARGEST_SUM * math.exp(_TILT if tilt else 0.0)
        for node in range(len(total)):
            total[node] += added[node]
            unsettled += added[node] > share * first[node]
            unsafe += not total[node] < largest
        if unsafe or not unsettled:
            return 0 if unsafe else sweeps
        last, added = added, last
    return 0


@kernel
def _sum_onward(ahead: _Ranked, back: _Ranked, sweeps: int, total: Floats) -> None:
    """The transpose of `_sum`: to each node's entry, add those of all nodes that walks lead to."""
    _retract(ahead, total, total)
    last, added = total.copy(), np.empty(len(total))
    for _ in range(sweeps):
        added[:] = 0.0
        _retract(back, last, added)
        _retract(ahead, added, added)
        for node in range(len(total)):
            total[node] += added[node]
        last, added = added, last


@inlined
def _extend(arcs: _Ranked, factor: float, before: Floats, after: Floats) -> None:
    for k in range(len(arcs.link)):
        after[arcs.head[k]] += factor * arcs.weight[k] * before[arcs.tail[k]]


@inlined
def _retract(arcs: _Ranked, after: Floats, before: Floats) -> None:
    for back in range(len(arcs.link)):
        k = np.uint64(len(arcs.link) - 1 - back)
        before[arcs.tail[k]] += arcs.weight[k] * after[arcs.head[k]]
