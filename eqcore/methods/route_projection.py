"""Gradient projection over routes generated on demand: the fast method for Beckmann at γ = 0."""

from collections.abc import Iterator

import numpy as np

from eqcore.arrays import dot
from eqcore.costs import Bpr
from eqcore.loading import Routes, ShortestRoutes
from eqcore.loading.routes import joined, least_by_pair, link_flows, route_times, taken
from eqcore.methods.base import Iterate, Patience, Task, certify
from eqcore.methods.route_shifts import Links, equalise

# The shifts between two searches aim to leave this share of the gap.
_LEFT_BY_SHIFTS = 0.05


def route_projection(task: Task) -> Iterator[Iterate]:
    """Give each pair its shortest route, then shift flow among the known routes until they tie.

    The trees are the costly part, and serve twice: they find the routes and certify the gap.
    The shifts touch only pairs that have a choice, so many sweeps cost less than one search.
    """
    cost, shortest = task.cost, task.loading
    assert isinstance(cost, Bpr) and isinstance(shortest, ShortestRoutes)
    demand, links = shortest.trips.demand, len(cost.free_flow)
    routes = task.start.routes
    if routes is None:
        guess = 0.0 if task.start.delays is None else task.start.delays
        routes = shortest.better_routes(cost.free_flow + guess)[1]._replace(flow=demand.copy())
    patience = Patience(40)
    while True:
        flows = link_flows(routes, links)
        delays = cost.delays(flows)
        times = cost.free_flow + delays
        known = least_by_pair(routes.pair, route_times(routes, times), len(demand))
        least, found = shortest.better_routes(times, known)
        iterate = certify(cost, flows, 0.0, delays, -dot(least, demand), routes)
        yield iterate
        if patience.exhausted(iterate.gap):
            return
        routes = _merged(routes, found)
        excess = dot(flows, times) - dot(least, demand)
        wanted = task.gap * task.free_flow_cost
        curve = cost.free_flow, cost.limit, cost.rise, cost.power
        enough = max(_LEFT_BY_SHIFTS * excess, min(wanted, excess) / 4)
        equalise(routes, Links(*curve, flows.copy(), delays.copy(), times), enough)


def _merged(routes: Routes, found: Routes) -> Routes:
    """The routes that carry flow and the new ones, sorted by pair, in arrays of their own."""
    both = joined([routes, found])
    kept = np.append(np.flatnonzero(routes.flow > 0), np.arange(len(routes.pair), len(both.pair)))
    return taken(both, kept[np.argsort(both.pair[kept], kind="stable")])
