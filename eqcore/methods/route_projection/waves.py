"""First routes for a cold start, by incremental assignment.

With everyone on the routes of free flow, the first few iterations would replace nearly all routes,
and take more time and memory than the rest together.
"""

import numpy as np

from eqcore.arrays import Offsets
from eqcore.costs import SmoothCost
from eqcore.loading import RouteSearch, ShortestRoutes, Trips
from eqcore.loading.by_class import combined_search
from eqcore.loading.route_trees import RouteTrees
from eqcore.loading.simd import LANES

_MAX_WAVES = 16


def routes_in_waves(shortest: RouteSearch, cost: SmoothCost) -> RouteTrees:
    """One route a pair. Origins set out in waves, each at the times that the earlier ones leave."""
    trips, origins = shortest.trips, len(shortest.trips.origin)
    waves = min(origins // (LANES * len(shortest.classes)), _MAX_WAVES)
    if not all(shortest.hierarchies) or waves < 2:  # Dijkstra's method has trees to start from
        return shortest.better_trees(cost.free_flow)[1]._replace(flow=trips.demand.copy())
    flows, used, parts = np.zeros(len(cost.free_flow)), 0, []
    last = np.empty(len(trips.demand), np.uint32)
    first_step, steps = np.empty((2, origins), np.int64)
    for wave in range(waves):
        own = np.arange(wave, origins, waves)
        search, pairs = _search_from(shortest, own)
        # Between the flow so far, which hides the jams to come, and its full multiple, which
        # sees a jam wherever the first few origins happened to drive.
        expected = flows * np.sqrt(waves / max(wave, 1))
        trees = search.better_trees(cost.free_flow + cost.delays(expected))[1]
        trees = trees._replace(flow=search.trips.demand)
        flows += shortest.arcs.route_flows(trees, shortest.threads)
        last[pairs], first_step[own], steps[own] = trees.last, used + trees.first_step, trees.steps
        used += len(trees.link)
        parts.append((trees.link, trees.before))
    shortest.values += 1
    shortest.gradients += 1
    link, before = map(np.concatenate, zip(*parts, strict=True))
    pair, flow = np.arange(len(last), dtype=np.uint32), trips.demand.copy()
    return RouteTrees(
        pair, flow, last, trips.first_pair, first_step, steps, link, before, shortest.arcs.count
    )


def _search_from(shortest: RouteSearch, origins: Offsets) -> tuple[RouteSearch, Offsets]:
    """The same search from only these origins, and the places of their pairs among all pairs."""
    searches, places, before = [], [], 0
    for own, hierarchy in zip(shortest.classes, shortest.hierarchies, strict=True):
        count = len(own.trips.origin)
        trips, pairs = _from_origins(own.trips, origins[origins < count])
        searches.append(ShortestRoutes(own.graph, trips, own.threads, hierarchy))
        places.append(before + pairs)
        origins, before = origins[origins >= count] - count, before + len(own.trips.demand)
    return combined_search(searches, shortest.arcs), np.concatenate(places)


def _from_origins(trips: Trips, origins: Offsets) -> tuple[Trips, Offsets]:
    """The trips from these origins, and the places of their pairs among all pairs."""
    counts = np.diff(trips.first_pair)[origins]
    first_pair = np.append(0, np.cumsum(counts))
    shift = np.repeat(trips.first_pair[origins] - first_pair[:-1], counts)
    pairs = np.arange(first_pair[-1]) + shift
    own = Trips(trips.origin[origins], first_pair, trips.destination[pairs], trips.demand[pairs])
    return own, pairs
