"""One search from every origin: the distances, and from them the flows or the routes."""

from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Index, Offsets
from eqcore.compiled import inlined, kernel
from eqcore.loading.graph import Graph, Trips
from eqcore.loading.hierarchy.contraction import Hierarchy
from eqcore.loading.hierarchy.last_links import break_circles, find_last_links, flat_links
from eqcore.loading.hierarchy.sweeps import sweep
from eqcore.loading.route_trees import load_steps
from eqcore.loading.shortest.trees import AFRESH, grow, new_tree
from eqcore.loading.simd import LANES, rows
from eqcore.loading.threads import claim, draw

_UNSEEN, _ON_THE_WAY = np.uint32(2**32 - 1), np.uint32(2**32 - 2)


class Memory(NamedTuple):
    """For Dijkstra's method: the nodes of some origins' last trees, and how many each has."""

    order: Index
    known: Index


class Found(NamedTuple):
    """What a search fills in. The steps are as in `RouteTrees`."""

    least: Floats  # by pair
    last: Index  # by pair: the last step of its route, or 0 if none was wanted
    first_step: Offsets
    steps: Offsets
    link: Index
    before: Index
    used: Offsets  # one count, of all steps. If it exceeds the room in `link`, some are missing


class _Trace(NamedTuple):
    """One origin's tree, cut down to the routes that are wanted."""

    link: Index
    before: Index
    step: Index  # by node
    stack: Index


@kernel
def search(
    ticket: Offsets,
    graph: Graph,
    trips: Trips,
    blocks: Offsets,
    memory: Memory,
    hierarchy: Hierarchy | None,
    arc_times: Floats,
    times: Floats,
    to_beat: Floats,
    flows: Floats,
    found: Found,
) -> None:
    """Fill `found`, with the routes under `to_beat` if given, and `flows` if it has rows.

    Numba compiles this once with a hierarchy and once without.
    """
    tree, destination, least = new_tree(graph, times), trips.destination, found.least
    nodes = len(tree.distance)
    traced = len(flows) > 0 or len(to_beat) > 0
    if hierarchy is not None:
        distance, spare_row, via = rows(nodes), rows(1), np.empty((LANES, nodes), np.uint32)
        flat, marked = flat_links(graph, times), np.zeros(nodes, np.bool_)
    spare_order, carried = np.empty(nodes, np.uint32), np.zeros(nodes)
    trace = _Trace(
        np.zeros(nodes, np.uint32),
        np.zeros(nodes, np.uint32),
        np.empty(nodes, np.uint32),
        np.empty(nodes, np.uint32),
    )
    trace.step[:] = _UNSEEN
    while True:
        block = draw(ticket)
        if block >= len(blocks) - 1:
            break
        for origin in range(blocks[block], blocks[block + 1]):
            source, lane = trips.origin[origin], (origin - blocks[block]) % LANES
            pairs = range(trips.first_pair[origin], trips.first_pair[origin + 1])
            count = 0
            if hierarchy is not None:
                if lane == 0:
                    sources = trips.origin[origin : min(origin + LANES, blocks[block + 1])]
                    sweep(hierarchy, arc_times, sources, distance, marked)
                    if traced:
                        find_last_links(graph, times, distance, via, spare_row)
                for pair in pairs:
                    least[pair] = distance[destination[pair], lane]
                if not traced:
                    continue
                break_circles(graph, flat, distance[:, lane], source, via[lane], marked)
                count = _trace(graph, trips, origin, via[lane], least, to_beat, trace)
            if count == 0:  # no hierarchy, or its distances led round a circle
                remembered = origin < len(memory.known)
                order = memory.order[origin] if remembered else spare_order
                known = memory.known[origin] if remembered else AFRESH
                reached = grow(graph, tree, source, order, known)
                if remembered:
                    memory.known[origin] = reached
                for pair in pairs:
                    least[pair] = tree.distance[destination[pair]]
                if not traced:
                    continue
                count = _trace(graph, trips, origin, tree.via, least, to_beat, trace)
            if len(flows):
                for pair in pairs:
                    if least[pair] < np.inf:
                        carried[trace.step[destination[pair]]] += trips.demand[pair]
                load_steps(trace.link[:count], trace.before, carried, flows[block])
            if len(to_beat):
                for pair in pairs:
                    if least[pair] < to_beat[pair]:
                        found.last[pair] = trace.step[destination[pair]]
                first = claim(found.used, count)
                found.first_step[origin], found.steps[origin] = first, count
                if first + count <= len(found.link):
                    link, before = found.link[first:], found.before[first:]
                    for step in range(count):
                        link[step], before[step] = trace.link[step], trace.before[step]
            trace.step[source] = _UNSEEN
            for step in range(1, count):
                trace.step[graph.head[trace.link[step]]] = _UNSEEN


@inlined
def _trace(
    graph: Graph,
    trips: Trips,
    origin: int,
    via: Index,
    least: Floats,
    to_beat: Floats,
    trace: _Trace,
) -> int:
    """Go back from each wanted destination to the tree so far; return the number of its steps.

    `via` holds each node's last link. If those lead round a circle, the number is 0.
    """
    count, one = np.uint64(1), np.uint64(1)
    trace.step[trips.origin[origin]] = 0
    for pair in range(np.uint64(trips.first_pair[origin]), np.uint64(trips.first_pair[origin + 1])):
        if not least[pair] < (to_beat[pair] if len(to_beat) else np.inf):
            continue
        node, depth = trips.destination[pair], np.uint64(0)
        while trace.step[node] == _UNSEEN:
            link = via[node]
            trace.step[node], trace.stack[depth] = _ON_THE_WAY, link
            node, depth = graph.tail[link], depth + one
        before = trace.step[node]
        if before == _ON_THE_WAY:
            trace.step[:] = _UNSEEN
            return 0
        while depth:
            depth -= one
            link = trace.stack[depth]
            trace.link[count], trace.before[count] = link, before
            before = trace.step[graph.head[link]] = np.uint32(count)
            count += one
    return np.int64(count)  # type: ignore[return-value]
