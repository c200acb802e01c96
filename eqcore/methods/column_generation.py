"""Stable dynamics at γ = 0, exactly: a linear program whose routes and rows come on demand."""

from collections.abc import Iterator

import numpy as np

from eqcore.arrays import dot
from eqcore.loading import ShortestRoutes
from eqcore.methods.base import Iterate, Task, certify
from eqcore.methods.route_program import RouteProgram

_LONGEST_QUEUE = 1e7  # in mean trips: beyond it the program's tolerances lose their meaning


def column_generation(task: Task) -> Iterator[Iterate]:
    """Solve over the known routes, and add those that are shorter once queues are counted.

    The queues are the capacities' multipliers. They start under a low ceiling, which lets flow
    exceed capacity but keeps the first detours sensible, and the ceiling rises while any does.
    """
    cost, shortest = task.cost, task.loading
    assert isinstance(shortest, ShortestRoutes)
    demand = shortest.trips.demand
    mean_trip = task.free_flow_cost / float(demand.sum()) or float(cost.free_flow.max())
    guess = np.zeros_like(cost.free_flow) if task.start.delays is None else task.start.delays
    ceiling = 0.03
    base = shortest.better_routes(cost.free_flow + guess)[1]
    program = RouteProgram(base, demand, cost.free_flow / mean_trip, cost.limit, ceiling)
    while program.solve(task.interrupted):
        queues = program.prices * mean_trip
        times = cost.free_flow + queues
        known = program.known_times(times)
        least, found = shortest.better_routes(times, known)
        iterate = certify(cost, program.flows, 0.0, queues, -dot(least, demand), program.routes)
        yield iterate
        added = program.add_routes(found, (known - least) / mean_trip)
        if program.prices.max() >= ceiling * (1 - 1e-9) and ceiling < _LONGEST_QUEUE:
            if ceiling < 1 or not added:
                ceiling *= 2
                program.set_penalty(ceiling)
        elif not added:
            return
