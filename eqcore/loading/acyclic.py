"""γ > 0 without loops: each origin uses only links that go forward in its own order of nodes."""

import math

import numpy as np

from eqcore.arrays import Floats, Index, Offsets
from eqcore.compiled import kernel
from eqcore.loading.base import UNSEEN, ByOrigin, Loading
from eqcore.loading.graph import Graph, Trips, node_count, origin_blocks
from eqcore.loading.routes import Routes, by_pair
from eqcore.loading.threads import draw, share_out
from eqcore.loading.trees import AFRESH, grow, new_tree

Orders = tuple[Index, Index]  # (origins, nodes) node orders, and how many entries of each count


class Acyclic(Loading):
    """Logit choice among the routes that respect fixed orders. One pass an origin: O(Sn)."""

    def __init__(
        self, graph: Graph, trips: Trips, gamma: float, orders: Orders, threads: int = 1
    ) -> None:
        super().__init__(graph, trips, gamma, threads)
        self.orders = orders
        self._blocks = origin_blocks(trips)

    def admits(self, routes: Routes) -> bool:
        return _respected(self.graph, self.trips, *self.orders, by_pair(routes))

    def blank_parts(self) -> ByOrigin:
        shape = len(self.trips.origin), len(self.graph.tail)
        return ByOrigin(np.zeros(shape, np.float32), *self.orders)

    def _pass(self, times: Floats, gradient: bool, parts: ByOrigin) -> tuple[Floats, Floats]:
        values = np.empty(len(self.trips.origin))
        flows = np.zeros((len(self._blocks) - 1 if gradient else 0, len(times)))
        inputs = self.graph, self.trips, self._blocks, *self.orders, times, float(self.gamma)
        share_out(self.threads, self._visits, _load, *inputs, values, flows, parts)
        return values, flows


def orders_admitting(graph: Graph, trips: Trips, times: Floats, routes: Routes) -> Orders:
    """Each origin's nodes as Dijkstra's method settles them at `times`, mended to admit `routes`.

    An equilibrium's routes are all shortest, so only ties need mending: where two links of zero
    time enter one node, Dijkstra's method can settle it between their tails and so bar one.
    """
    shape = len(trips.origin), node_count(graph)
    orders = np.empty(shape, np.uint32), np.empty(shape[0], np.uint32)
    _order(graph, trips, times, by_pair(routes), *orders)
    return orders


@kernel
def _order(
    graph: Graph, trips: Trips, times: Floats, routes: Routes, orders: Index, reached: Index
) -> None:
    """Place nodes in settling order, each after the tails of its tree link and its used links."""
    tree = new_tree(graph, times)
    nodes = len(tree.distance)
    settled, stack = np.empty(nodes, np.uint32), np.empty(nodes, np.uint32)
    carried, state = np.empty(len(times)), np.empty(nodes, np.uint8)
    fresh, opened, placed = 0, 1, 2
    route = 0
    for origin in range(len(trips.origin)):
        carried[:] = 0.0
        while route < len(routes.pair) and routes.pair[route] < trips.first_pair[origin + 1]:
            for k in range(routes.start[route], routes.start[route + 1]):
                carried[routes.links[k]] += routes.flow[route]
            route += 1
        reached[origin] = grow(graph, tree, trips.origin[origin], settled, AFRESH)
        state[:] = fresh
        state[settled[0]], orders[origin, 0], count = placed, settled[0], 1
        for place in range(1, reached[origin]):
            if state[settled[place]] == placed:
                continue
            stack[0], depth = settled[place], 1
            while depth:
                node = stack[depth - 1]
                state[node] = opened
                waits_for, entered = -1, False
                for k in range(graph.first_in[node], graph.first_in[node + 1]):
                    tail = graph.in_tail[k]
                    entered |= state[tail] == placed
                    if state[tail] == fresh and carried[graph.in_link[k]] > 0:
                        waits_for = tail
                if waits_for >= 0:
                    stack[depth] = waits_for
                    depth += 1
                    continue
                depth -= 1
                if entered:
                    state[node], orders[origin, count] = placed, node
                    count += 1
                else:  # only reachable around a loop of used links: it keeps its own turn
                    state[node] = placed + 1


@kernel
def _respected(graph: Graph, trips: Trips, orders: Index, reached: Index, routes: Routes) -> bool:
    rank, route = np.zeros(orders.shape[1], np.int64), 0
    for origin in range(len(trips.origin)):
        for place in range(reached[origin]):
            rank[orders[origin, place]] = place
        while route < len(routes.pair) and routes.pair[route] < trips.first_pair[origin + 1]:
            for k in range(routes.start[route], routes.start[route + 1]):
                link = routes.links[k]
                if routes.flow[route] > 0 and rank[graph.tail[link]] >= rank[graph.head[link]]:
                    return False
            route += 1
    return True


@kernel
def _load(
    ticket: Offsets,
    graph: Graph,
    trips: Trips,
    blocks: Offsets,
    orders: Index,
    reached: Index,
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
            order = orders[origin]
            cost[:] = np.inf  # so that links from later nodes get no share
            cost[order[0]] = 0.0
            for place in range(1, reached[origin]):
                node, least, weights = order[place], np.inf, 0.0
                entries = range(np.uint64(first_in[node]), np.uint64(first_in[node + one]))
                for k in entries:
                    share[k] = cost[in_tail[k]] + times[in_link[k]]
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
