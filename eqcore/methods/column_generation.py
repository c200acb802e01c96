"""Stable dynamics at γ = 0, exactly: a linear program whose routes and rows come on demand."""

from collections.abc import Iterator
from itertools import islice

from eqcore.arrays import dot
from eqcore.loading import ShortestRoutes
from eqcore.methods.base import Iterate, Task, certify
from eqcore.methods.multipliers import approach_capacities
from eqcore.methods.route_program import RouteProgram

_WARM_UP_ROUNDS = 20
_NEAR_CAPACITY = 0.002
_LONGEST_QUEUE = 1e7  # in mean trips: beyond it the program's tolerances lose their meaning


def column_generation(task: Task) -> Iterator[Iterate]:
    """Solve over the known routes, and add those that are shorter once queues are counted.

    The queues are the capacities' multipliers. They stay under a ceiling, which lets flow exceed
    capacity while routes are missing, and the ceiling rises for as long as any does.
    """
    cost, shortest = task.cost, task.loading
    assert isinstance(shortest, ShortestRoutes)
    demand = shortest.trips.demand
    unit = task.usual_time
    near = None
    for near in islice(approach_capacities(task), _WARM_UP_ROUNDS):
        if cost.overload(near.flows) < _NEAR_CAPACITY and near.error(task.free_flow_cost) < 1e-4:
            break
    if near is None or near.routes is None:
        return
    ceiling = min(max(2 * float(near.delays.max()) / unit, 0.01), 100.0)
    program = RouteProgram(near.routes, demand, cost.free_flow / unit, cost.limit, ceiling)
    while program.solve(task.interrupted):
        queues = program.prices * unit
        times = cost.free_flow + queues
        known = program.known_times(times)
        least, found = shortest.better_routes(times, known)
        yield certify(cost, program.flows, 0.0, queues, -dot(least, demand), program.routes)
        added = program.add_routes(found, (known - least) / unit)
        if program.prices.max() >= ceiling * (1 - 1e-9) and ceiling < _LONGEST_QUEUE:
            if ceiling < 1 or not added:
                ceiling *= 4
                program.set_penalty(ceiling)
        elif not added:
            return
