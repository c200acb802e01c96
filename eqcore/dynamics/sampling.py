"""Draw one route by logit from the solver's own route set, without listing the routes.

A forward pass from an origin leaves the soft minimum of the times to each node. A route is then
drawn backwards from its destination, a link at a time. Acyclic routes and the shortest-route tree
are walks too, over only the links that they allow.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from eqcore.arrays import Flags, Floats, Index, Offsets
from eqcore.compiled import kernel
from eqcore.loading import Graph, GraphLoading, Orders
from eqcore.loading.graph import node_count
from eqcore.loading.shortest.trees import grow, new_tree
from eqcore.loading.walks.logarithms import options

# In a kernel `int` leaves an unsigned number unsigned, and each type is compiled anew.
signed = cast(Callable[[Any], int], np.int64)

_UNCHANGED = 1e-12  # of γ: a smaller fall in a soft minimum moves no share beyond rounding


class ForwardPasses(NamedTuple):
    """Forward passes, kept for as many origins as memory allows. Origin o has slot o % slots."""

    gamma: float
    max_links: int  # H for walks, else 0
    orders: Index  # (origins, nodes) for acyclic routes, else empty
    reached: Index
    barred: Flags
    cost: Floats  # (slots, layers, nodes): the soft minimum over walks of at most so many links
    times: Floats  # (slots, links), infinite on a link that the origin may not use
    depth: Offsets  # by slot: the layer after which nothing changes
    shares: Floats  # workspace, by link


def blank_passes(loading: GraphLoading, memory: int) -> ForwardPasses:
    nodes, links = node_count(loading.graph), len(loading.graph.tail)
    max_links = loading.max_links or 0
    no_orders = Orders(np.empty((0, 0), np.uint32), np.empty(0, np.uint32), np.empty((0, 0), bool))
    fitting = memory // (8 * ((max_links + 1) * nodes + links))
    slots = max(min(len(loading.trips.origin), fitting), 1)
    return ForwardPasses(
        float(loading.gamma),
        max_links,
        *(loading.orders or no_orders),
        np.empty((slots, max_links + 1, nodes)),
        np.empty((slots, links)),
        np.zeros(slots, np.int64),
        np.empty(links),
    )


@kernel
def forward_pass(
    graph: Graph, passes: ForwardPasses, origin: int, source: int, times: Floats
) -> int:
    """Make the forward pass of an origin at `times`. Returns the work done, in links visited."""
    slot, gamma, shares = origin % len(passes.depth), passes.gamma, passes.shares
    cost, usable = passes.cost[slot], passes.times[slot]
    nodes, first = cost.shape[1], cost[0]
    for link in range(len(times)):
        usable[link] = times[link] if passes.max_links else np.inf
    first[:] = np.inf
    first[source] = 0.0
    if passes.max_links:
        passes.depth[slot], work = _layers(graph, times, gamma, source, cost, shares)
        return work
    if gamma == 0:
        tree, order = new_tree(graph, times), np.empty(nodes, np.uint32)
        for node in order[1 : grow(graph, tree, np.uint32(source), order, np.uint32(0))]:
            first[node], usable[tree.via[node]] = tree.distance[node], times[tree.via[node]]
    else:
        for node in passes.orders[origin, 1 : passes.reached[origin]]:
            for k in range(graph.first_in[node], graph.first_in[node + 1]):
                if first[graph.in_tail[k]] < np.inf and not passes.barred[origin, graph.in_link[k]]:
                    usable[graph.in_link[k]] = times[graph.in_link[k]]
            least, total = options(graph, usable, gamma, first, signed(node), source, shares)
            first[node] = least - gamma * math.log(total)
    return len(times)


@kernel
def _layers(
    graph: Graph, times: Floats, gamma: float, source: int, cost: Floats, shares: Floats
) -> tuple[int, int]:
    """Smoothed Bellman–Ford, redoing only the nodes behind a change. Returns depth and work."""
    nodes = cost.shape[1]
    changed, due = np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    due_at = np.zeros(nodes, np.int64)
    changed[0], changes, layer, work = source, 1, 0, len(times)
    while changes and layer < len(cost) - 1:
        before, after, dues = cost[layer], cost[layer + 1], 0
        layer += 1
        for node in range(nodes):
            after[node] = before[node]
        for node in changed[:changes]:
            for k in range(graph.first_out[node], graph.first_out[node + 1]):
                if due_at[graph.out_head[k]] != layer:
                    due_at[graph.out_head[k]], due[dues] = layer, graph.out_head[k]
                    dues += 1
        changes = 0
        for node in due[:dues]:
            least, total = options(graph, times, gamma, before, node, source, shares)
            soft = least - gamma * math.log(total)
            if soft < before[node] - _UNCHANGED * gamma:
                after[node], changed[changes] = soft, node
                changes += 1
        work += 3 * dues + nodes // 16
    return layer, work


@kernel
def draw_route(
    graph: Graph,
    passes: ForwardPasses,
    origin: int,
    source: int,
    node: int,
    random: np.random.Generator,
    route: Index,
) -> int:
    """Fill `route` from the destination `node` back to `source`, and return its length."""
    slot, shares = origin % len(passes.depth), passes.shares
    cost, usable, depth = passes.cost[slot], passes.times[slot], passes.depth[slot]
    gamma = passes.gamma if passes.gamma else 1.0  # a tree leaves no choice, whatever γ is
    for length in range(len(route)):
        before = cost[min(len(route) - length - 1, depth)]
        luck = random.random() * options(graph, usable, gamma, before, node, source, shares)[1]
        chosen = -1
        for k in range(signed(graph.first_in[node]), signed(graph.first_in[node + 1])):
            if shares[k] > 0 and luck >= 0:
                chosen, luck = k, luck - shares[k]
        if node == source and luck >= 0:  # what is left over is the share of starting here
            return length
        route[length], node = graph.in_link[chosen], signed(graph.in_tail[chosen])
    return len(route)
