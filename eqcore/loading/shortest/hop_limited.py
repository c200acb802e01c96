"""Shortest routes of at most H links: what the walks route set can offer at best."""

import numpy as np

from eqcore.arrays import Floats, Offsets
from eqcore.compiled import kernel
from eqcore.loading.base import GraphLoading
from eqcore.loading.graph import Graph, Trips, node_count
from eqcore.loading.route_trees import RouteTrees
from eqcore.loading.routes import Routes, as_trees, with_room
from eqcore.loading.shortest.all_or_nothing import ShortestRoutes
from eqcore.loading.threads import called_off, share_out


class HopLimitedRoutes(ShortestRoutes):
    """Finds routes as `ShortestRoutes` does, but only those that `walks` allows."""

    def __init__(self, walks: GraphLoading) -> None:
        super().__init__(walks.graph, walks.trips)
        nodes = node_count(walks.graph)
        self._depth = min(walks.max_links or nodes, nodes)

    def _search(self, times: Floats, flows: Floats, to_beat: Floats) -> tuple[Floats, RouteTrees]:
        assert len(flows) == 0, "this search lists routes, and loads no trees"
        least = np.empty(len(self.trips.demand))
        to_beat = to_beat if len(to_beat) else np.zeros(len(least))
        inputs = self.graph, self.trips, self._depth, times, to_beat, least
        [found] = share_out(1, self._visits * self._depth // 8, _bellman_ford, *inputs)
        return least, as_trees(found, self.trips.first_pair, len(times))


@kernel
def _bellman_ford(
    ticket: Offsets,
    graph: Graph,
    trips: Trips,
    depth: int,
    times: Floats,
    to_beat: Floats,
    least: Floats,
) -> Routes:
    """via[l, v] is the last link of the best route to v of l + 1 links, or −1 if none improves."""
    nodes = len(graph.first_out) - 1
    via, before, distance = np.empty((depth, nodes), np.int32), np.empty(nodes), np.empty(nodes)
    pairs, start = np.empty(len(least), np.uint32), np.zeros(len(least) + 1, np.int64)
    links, found, used = np.empty(2 * depth, np.uint32), 0, 0
    for origin in range(len(trips.origin)):
        distance[:] = np.inf
        distance[trips.origin[origin]] = 0.0
        layers, improved = 0, True
        while improved and layers < depth:
            if called_off(ticket):
                return Routes(pairs[:0], start[:1], links[:0], np.zeros(0))
            for node in range(nodes):
                before[node], via[layers, node] = distance[node], -1
            improved = False
            for link in range(len(times)):
                head, there = graph.head[link], before[graph.tail[link]] + times[link]
                if there < distance[head]:
                    distance[head], via[layers, head], improved = there, link, True
            layers += 1
        for pair in range(trips.first_pair[origin], trips.first_pair[origin + 1]):
            node = trips.destination[pair]
            least[pair] = distance[node]
            if least[pair] < to_beat[pair]:
                if used + depth > len(links):
                    links = with_room(links)
                for layer in range(layers - 1, -1, -1):
                    if via[layer, node] >= 0:
                        links[used] = via[layer, node]
                        node = graph.tail[links[used]]
                        used += 1
                pairs[found] = pair
                found += 1
                start[found] = used
    return Routes(pairs[:found], start[: found + 1], links[:used], np.zeros(found))
