"""γ > 0 without loops: each origin uses only links that go forward in its own order of nodes."""

import math

import numpy as np

from eqcore.arrays import Flags, Floats, Index, Offsets
from eqcore.compiled import kernel
from eqcore.loading.acyclic.orders import orders_admit
from eqcore.loading.base import UNSEEN, GraphLoading, Orders
from eqcore.loading.by_origin import ByOrigin
from eqcore.loading.graph import Graph, Trips, origin_blocks
from eqcore.loading.routes import AnyRoutes
from eqcore.loading.threads import draw, share_out


class Acyclic(GraphLoading):
    """Logit choice among the routes that respect fixed orders. One pass an origin: O(Sn).

    Dial (1971), "A probabilistic multipath traffic assignment model which obviates path
    enumeration".
    """

    orders: Orders

    def __init__(
        self, graph: Graph, trips: Trips, gamma: float, orders: Orders, threads: int = 1
    ) -> None:
        super().__init__(graph, trips, gamma, threads)
        self.orders = orders
        self._blocks = origin_blocks(trips)

    def _admits(self, routes: AnyRoutes) -> bool:
        return orders_admit(self.graph, self.trips, self.orders, routes)

    def blank(self) -> ByOrigin:
        shape = len(self.trips.origin), len(self.graph.tail)
        return ByOrigin(np.zeros(shape, np.float32), self.orders.nodes, self.orders.reached)

    def _pass(self, times: Floats, gradient: bool, parts: ByOrigin) -> tuple[Floats, Floats]:
        values = np.empty(len(self.trips.origin))
        flows = np.zeros((len(self._blocks) - 1 if gradient else 0, len(times)))
        inputs = self.graph, self.trips, self._blocks, *self.orders, times, float(self.gamma)
        share_out(self.threads, self._visits, _load, *inputs, values, flows, parts)
        return values, flows


@kernel
def _load(
    ticket: Offsets,
    graph: Graph,
    trips: Trips,
    blocks: Offsets,
    orders: Index,
    reached: Index,
    barred: Flags,
    times: Floats,
    gamma: float,
    values: Floats,
    flows: Floats,
    parts: ByOrigin,
) -> None:
    """Forward, each node's soft minimum time; backward, its trips split over its links by logit."""
    first_in, in_link, in_tail = graph.first_in, graph.in_link, graph.in_tail
    nodes, one = len(first_in) - 1, np.uint64(1)
    cost, total, arriving = np.empty(nodes), np.empty(nodes), np.empty(nodes)
    share = np.empty(len(times))
    while True:
        block = draw(ticket)
        if block >= len(blocks) - 1:
            break
        for origin in range(blocks[block], blocks[block + 1]):
            order, shut = orders[origin], barred[origin]
            cost[:] = np.inf  # so that links from later nodes get no share
            cost[order[0]] = 0.0
            for place in range(1, reached[origin]):
                node, least, weights = order[place], np.inf, 0.0
                entries = range(np.uint64(first_in[node]), np.uint64(first_in[node + one]))
                for k in entries:
                    share[k] = np.inf if shut[in_link[k]] else cost[in_tail[k]] + times[in_link[k]]
                    least = min(least, share[k])
                for k in entries:
                    detour = share[k] - least
                    if detour == 0:
                        share[k] = 1.0
                    else:
                        share[k] = math.exp(-detour / gamma) if detour < UNSEEN * gamma else 0.0
                    weights += share[k]
                total[node] = weights
                cost[node] = least if weights == 1 else least - gamma * math.log(weights)
            arriving[:] = 0.0
            values[origin] = 0.0
            for pair in range(trips.first_pair[origin], trips.first_pair[origin + 1]):
                values[origin] -= trips.demand[pair] * cost[trips.destination[pair]]
                arriving[trips.destination[pair]] = trips.demand[pair]
                if len(parts.pair_times):
                    parts.pair_times[pair] = cost[trips.destination[pair]]
            if len(flows) == 0:
                continue
            for place in range(reached[origin] - 1, 0, -1):
                node = order[place]
                scale = arriving[node] / total[node]
                for k in range(np.uint64(first_in[node]), np.uint64(first_in[node + one])):
                    flow = scale * share[k]
                    flows[block, in_link[k]] += flow
                    arriving[in_tail[k]] += flow
                    if len(parts.flows):
                        parts.flows[origin, in_link[k]] = flow
