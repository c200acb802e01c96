"""How many cars take each turn, on listed routes or under a logit loading."""

from collections.abc import Iterator

import numpy as np

from eqcore.arrays import Flags, Floats, Index, Offsets
from eqcore.loading import Acyclic, AnyRoutes, Graph, GraphLoading, Trips, Walks
from eqcore.loading.graph import build_graph, graph_between, node_count
from eqcore.loading.routes import route_times, taken
from eqcore.network import Network
from eqcore.work import Work

_ROUTES_AT_ONCE = 100_000  # listed link by link, all the routes of a region would fill the memory


def steps_after(graph: Graph, chosen: Flags) -> tuple[Offsets, Offsets]:
    """Each chosen arc with each arc that can follow it, in order."""
    first = graph.first_out.astype(np.int64)
    count = np.diff(first)[graph.head] * chosen
    before = np.repeat(np.arange(len(count)), count)
    place = np.arange(len(before)) - (np.cumsum(count) - count)[before]
    return before, graph.out_link[first[graph.head[before]] + place].astype(np.int64)


class TurnCounter:
    """The turns from link to link at one junction, or at all, whether banned or not.

    Each count is an array by turn. `link` gives the link of each arc of the routes or the loading.
    """

    def __init__(self, network: Network, junction: int | None = None) -> None:
        self.network = network
        self._arriving: Flags = np.ones(network.link_count, bool)
        if junction is not None:
            self._arriving = network.head == junction
        self.from_link, self.to_link = steps_after(build_graph(network), self._arriving)
        self._keys = self.from_link << 32 | self.to_link

    def __len__(self) -> int:
        return len(self._keys)

    def penalties(self) -> Floats:
        """In minutes; infinite for a ban."""
        network, turns, penalty = self.network, self.network.turns, np.zeros(len(self))
        listed = turns.from_link.astype(np.int64) << 32 | turns.to_link
        _, here, there = np.intersect1d(self._keys, listed, return_indices=True)
        penalty[here] = turns.penalty[there]
        if turns.no_u_turns:
            penalty[network.head[self.to_link] == network.tail[self.from_link]] = np.inf
        return penalty

    def on_routes(self, routes: AnyRoutes, link: Index) -> Work[Floats]:
        counts, arriving = np.zeros(len(self)), self._arriving[link]
        arrivals = route_times(routes, arriving.astype(np.float64))
        used = np.flatnonzero((routes.flow > 0) & (arrivals > 0))
        for first in range(0, len(used), _ROUTES_AT_ONCE):
            some = taken(routes, used[first : first + _ROUTES_AT_ONCE])
            turning = arriving[some.links]
            turning[some.start[:-1]] = False  # routes are listed from their last link back
            at, cars = np.flatnonzero(turning), np.repeat(some.flow, np.diff(some.start))
            counts += self._tally(link[some.links[at]], link[some.links[at - 1]], cars[at])
            yield
        return counts

    def under_logit(self, loading: GraphLoading, costs: Floats, link: Index) -> Work[Floats]:
        graph, arriving = loading.graph, self._arriving[link]
        before, after = steps_after(graph, arriving)
        if loading.orders is None:
            cars = _on_walks(loading, costs, before, after)
        else:
            cars = np.zeros(len(before))
            for flows in _by_origin(loading, costs):
                # Where an origin's drivers go from a node does not depend on how they reached it.
                passing = np.bincount(graph.head, flows, node_count(graph))[graph.head[before]]
                cars += flows[before] / np.where(passing > 0, passing, 1.0) * flows[after]
                yield
        return self._tally(link[before], link[after], cars)

    def _tally(self, from_link: Index, to_link: Index, cars: Floats) -> Floats:
        turn = np.searchsorted(self._keys, from_link.astype(np.int64) << 32 | to_link)
        return np.asarray(np.bincount(turn, cars, len(self)), np.float64)


def _by_origin(loading: GraphLoading, costs: Floats) -> Iterator[Floats]:
    """Each origin's flows on acyclic routes."""
    trips, orders = loading.trips, loading.orders
    assert orders is not None
    for origin in range(len(trips.origin)):
        own = slice(*trips.first_pair[origin : origin + 2])
        bounds = np.array([0, own.stop - own.start])
        one = Trips(trips.origin[[origin]], bounds, trips.destination[own], trips.demand[own])
        yield Acyclic(loading.graph, one, loading.gamma, orders.of_origin(origin))(costs).flows


def _on_walks(loading: GraphLoading, costs: Floats, before: Offsets, after: Offsets) -> Floats:
    """Load a graph that has the same walks, and on which each of these steps is an arc.

    There, each arc of `before` ends at a node of its own. Where that leaves a destination with
    several nodes, the arcs into them are copied, to end at one more.
    """
    graph, trips, nodes = loading.graph, loading.trips, node_count(loading.graph)
    arcs, apart = len(graph.tail), np.unique(before)
    reaches = graph.head.astype(np.int64)
    reaches[apart] = nodes + np.arange(len(apart))
    split = np.intersect1d(graph.head[apart], trips.destination)
    arrival = np.arange(nodes)
    arrival[split] = nodes + len(apart) + np.arange(len(split))

    tail, original = np.append(graph.tail, reaches[before]), np.append(np.arange(arcs), after)
    last = np.flatnonzero(np.isin(graph.head[original], split))
    head = np.append(reaches[original], arrival[graph.head[original[last]]])
    copied = np.append(np.arange(len(original)), last)
    ends = tail[copied].astype(np.uint32), head.astype(np.uint32)
    expanded = graph_between(*ends, nodes + len(apart) + len(split))
    trips = trips._replace(destination=arrival[trips.destination].astype(np.uint32))
    walks = Walks(expanded, trips, loading.gamma, loading.max_links or 0, loading.threads)
    return np.asarray(np.bincount(copied, walks(costs[original[copied]]).flows)[arcs:], np.float64)
