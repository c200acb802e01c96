"""Shifts among routes and Newton steps of the trips, in turn."""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from eqcore.costs.padded import padded
from eqcore.demand import ChosenLoading
from eqcore.loading import RouteSearch
from eqcore.loading.routes import as_trees
from eqcore.methods.base import Iterate, StallDetector, Start, Task
from eqcore.methods.column_generation.multipliers import approach_capacities
from eqcore.methods.multistage.demand_steps import DemandSteps
from eqcore.methods.route_projection.method import route_projection

_PATIENCE = 300  # rounds, with hard capacities


def multistage(task: Task) -> Iterator[Iterate]:
    """Run the method for fixed trips, and let the trips answer after each of its iterations.

    Both lower one convex objective, and each search for routes certifies the whole problem.
    """
    loading, start = cast(ChosenLoading, task.loading), task.start
    shortest, arcs = cast(RouteSearch, loading.routes), loading.arcs
    cost = padded(task.cost.links, task.cost.free_flow[arcs.links : arcs.size])
    delays = None if start.delays is None else start.delays[: arcs.size]
    steps = DemandSteps(task, cost, delays)
    routes = start.routes and as_trees(start.routes, shortest.trips.first_pair, arcs.count)
    if routes is not None:
        growth = shortest.trips.demand / np.bincount(routes.pair, routes.flow)
        routes = routes._replace(flow=routes.flow * growth[routes.pair])
    fixed = replace(task, cost=cost, loading=shortest, start=Start(delays, 0.0, routes))
    method = approach_capacities if cost.hard_limits else route_projection
    stall = StallDetector(_PATIENCE)
    for iterate in method(fixed, steps):
        loading.values += 1
        loading.gradients += 1
        yield iterate
        if stall.exhausted(iterate.error(task.free_flow_cost)):
            return
