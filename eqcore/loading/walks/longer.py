"""What walks of more than H links would change: the forward pass, carried on until it dies out."""

from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Offsets, dot
from eqcore.compiled import kernel
from eqcore.loading import simd
from eqcore.loading.base import GraphLoading, Loading
from eqcore.loading.by_class import split_arcs
from eqcore.loading.by_origin import NO_PARTS
from eqcore.loading.graph import Graph, Trips, node_count, origin_blocks
from eqcore.loading.shortest.trees import AFRESH, grow, new_tree
from eqcore.loading.simd import LANES
from eqcore.loading.threads import called_off, draw, share_out
from eqcore.loading.walks.layers import forward, weigh
from eqcore.loading.walks.unbounded import LARGEST_SUM, load_unbounded

_OF_A_PAIR, _OF_ALL = 1e-2, 1e-3  # H matters when it turns away these shares of the trips
_LEFT_OUT = 1e-4  # of any pair's trips, by an H that is enough
_DIED_OUT = 1e-6  # a layer's weight, as a share of that of all walks to its node
_FAR = 128  # links: on a small network, look at least this far or at every simple route


class LongerWalks(NamedTuple):
    matter: bool
    trips: float  # that would take a walk of more than H links; at least so many if loops go on
    enough: int | None  # an H that leaves next to nothing out; None if none was found


def longer_walks(walks: Loading, times: Floats) -> LongerWalks:
    """Look at the walks of up to three times as many links as `walks` allows, at these times."""
    by_class = list(map(_on_one_graph, walks.classes, split_arcs(walks, walks.arcs.times(times))))
    matter, trips, enough = zip(*by_class, strict=True)
    return LongerWalks(any(matter), sum(trips), max(enough) if all(enough) else None)


def _on_one_graph(walks: GraphLoading, times: Floats) -> LongerWalks:
    graph, trips, max_links = walks.graph, walks.trips, walks.max_links or 0
    if not np.isnan(load_unbounded(walks, times, False, NO_PARTS)[0]).any():
        return LongerWalks(False, 0.0, max_links)
    depth = max(3 * max_links, min(node_count(graph), _FAR))
    blocks, missed = origin_blocks(trips, LANES), np.zeros(len(trips.demand))
    gains = np.zeros((len(blocks) - 1, depth + 1))
    inputs = graph, trips, blocks, times, float(walks.gamma), int(max_links), missed, gains
    work = len(trips.origin) * len(times) * max_links // 8
    share_out(walks.threads, work, _carry_on, *inputs)
    turned_away = dot(missed, trips.demand)
    matter = bool(missed.max() > _OF_A_PAIR or turned_away > _OF_ALL * trips.demand.sum())
    beyond = np.cumsum(gains.max(axis=0)[::-1])[::-1]
    enough = int(np.argmax(beyond <= _LEFT_OUT)) if beyond[-1] <= _LEFT_OUT else None
    return LongerWalks(matter, turned_away, enough and max(enough, max_links))


@kernel
def _carry_on(
    ticket: Offsets,
    graph: Graph,
    trips: Trips,
    blocks: Offsets,
    times: Floats,
    gamma: float,
    max_links: int,
    missed: Floats,
    gains: Floats,
) -> None:
    """`missed` is each pair's share on walks over `max_links`. From there on, gains[block, l] is
    the largest share that link number l + 1 adds to a pair. The last is 1 unless the walks die out.
    """
    tree = new_tree(graph, times)
    nodes, depth = len(tree.distance), gains.shape[1] - 1
    weight, total = simd.rows(len(times)), simd.rows(nodes)
    before, after = simd.rows(nodes), simd.rows(nodes)
    distance, order = np.empty((LANES, nodes)), np.empty(nodes, np.uint32)
    while True:
        block = draw(ticket)
        if block >= len(blocks) - 1:
            break
        gains[block, :max_links] = 1.0
        for first in range(blocks[block], blocks[block + 1], LANES):
            width = min(LANES, blocks[block + 1] - first)
            simd.clear(total)
            for lane in range(width):
                grow(graph, tree, trips.origin[first + lane], order, AFRESH)
                for node in range(nodes):
                    distance[lane, node] = tree.distance[node]
                total[trips.origin[first + lane], lane] = 1.0
            weigh(graph, times, gamma, distance, width, weight)
            simd.copy(total, before, nodes)
            alive = True
            for layer in range(depth):
                if called_off(ticket):
                    return
                forward(graph, weight, before, after, total)
                before, after = after, before
                if layer >= max_links:
                    gain, largest = _gain(trips, first, width, before, total, missed)
                    gains[block, layer] = max(gains[block, layer], gain)
                    if largest > LARGEST_SUM:
                        break
                alive = _alive(before, total)
                if not alive:
                    break
            if alive:
                gains[block, depth] = 1.0


@kernel
def _gain(
    trips: Trips, first: int, width: int, layer: Floats, total: Floats, missed: Floats
) -> tuple[float, float]:
    """Count a layer in `missed`. Return its largest share of a pair, and the largest sum."""
    gain, largest = 0.0, 0.0
    for lane in range(width):
        for pair in range(trips.first_pair[first + lane], trips.first_pair[first + lane + 1]):
            node = trips.destination[pair]
            largest = max(largest, total[node, lane])
            if 0 < layer[node, lane] < np.inf:
                share = layer[node, lane] / total[node, lane]
                missed[pair] += (1 - missed[pair]) * share
                gain = max(gain, share)
    return gain, largest


@kernel
def _alive(layer: Floats, total: Floats) -> bool:
    for node in range(len(total)):
        for lane in range(LANES):
            if not layer[node, lane] <= _DIED_OUT * total[node, lane]:
                return True
    return False
