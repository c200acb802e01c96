"""The walks loading in logarithms: slower, and safe for any γ, H and times."""

import math

import numpy as np

from eqcore.arrays import Floats, Offsets
from eqcore.compiled import inlined, kernel
from eqcore.loading.base import UNSEEN
from eqcore.loading.by_origin import ByOrigin
from eqcore.loading.graph import Graph, Node, Trips
from eqcore.loading.threads import called_off, draw


@kernel
def load_in_logarithms(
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
    """Redo the origins whose value is NaN, and add their flows to their block's.

    cost[l, v] is the soft minimum of the times of all walks to v of at most l links. Going back,
    the trips at (l, v) split over the links into v by logit.
    """
    nodes = len(graph.first_in) - 1
    cost, arriving = np.empty((depth + 1, nodes)), np.empty((2, nodes))
    own, shares = np.empty(len(times)), np.empty(len(times))
    while True:
        block = draw(ticket)
        if block >= len(blocks) - 1:
            break
        for origin in range(blocks[block], blocks[block + 1]):
            if not math.isnan(values[origin]):
                continue
            source = trips.origin[origin]
            cost[0, :] = np.inf
            cost[0, source] = 0.0
            for layer in range(depth):
                if called_off(ticket):
                    return
                before = cost[layer]
                for node in range(nodes):
                    least, total = options(graph, times, gamma, before, node, source, shares)
                    cost[layer + 1, node] = least - gamma * math.log(total) if total else np.inf
            arriving[:] = 0.0
            values[origin] = 0.0
            for pair in range(trips.first_pair[origin], trips.first_pair[origin + 1]):
                values[origin] -= trips.demand[pair] * cost[depth, trips.destination[pair]]
                arriving[depth % 2, trips.destination[pair]] = trips.demand[pair]
                if len(parts.pair_times):
                    parts.pair_times[pair] = cost[depth, trips.destination[pair]]
            if len(flows) == 0:
                continue
            own[:] = 0.0
            for layer in range(depth - 1, -1, -1):
                if called_off(ticket):
                    return
                before, here, upstream = cost[layer], arriving[(layer + 1) % 2], arriving[layer % 2]
                upstream[:] = 0.0
                for node in range(nodes):
                    if here[node] > 0:
                        _, total = options(graph, times, gamma, before, node, source, shares)
                        for k in range(graph.first_in[node], graph.first_in[node + 1]):
                            flow = here[node] * shares[k] / total
                            own[graph.in_link[k]] += flow
                            upstream[graph.in_tail[k]] += flow
            for link in range(len(times)):
                flows[block, link] += own[link]
                if len(parts.flows):
                    parts.flows[origin, link] = own[link]


@inlined
def options(
    graph: Graph,
    times: Floats,
    gamma: float,
    before: Floats,
    node: Node,
    source: Node,
    shares: Floats,
) -> tuple[float, float]:
    """The least time to `node`, and the sum of the weights relative to it, which go in `shares`."""
    entries = range(graph.first_in[node], graph.first_in[node + 1])
    least = 0.0 if node == source else np.inf  # at the origin, the walk of no links is an option
    for k in entries:
        least = min(least, before[graph.in_tail[k]] + times[graph.in_link[k]])
    total = math.exp(least / gamma) if node == source else 0.0
    for k in entries:
        detour = (before[graph.in_tail[k]] + times[graph.in_link[k]]) - least
        shares[k] = math.exp(-detour / gamma) if detour <= UNSEEN * gamma else 0.0
        total += shares[k]
    return least, total
