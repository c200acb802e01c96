"""Stable dynamics at γ = 0, exactly: a linear program whose routes and rows come on demand."""

from collections.abc import Iterator

import numpy as np

from eqcore.arrays import dot
from eqcore.methods.base import Iterate, StallDetector, Task, certify
from eqcore.methods.column_generation.multipliers import approach_capacities
from eqcore.methods.column_generation.route_program import RouteProgram

_WARM_UP_ROUNDS = 40
_NEAR = 0.002
_FEW_QUEUES, _FEW_ROUTES = 200, 3000  # either makes a program that is quick to solve
_LONGEST_QUEUE = 1e7  # in mean trips: beyond it the program's tolerances lose their meaning


def column_generation(task: Task) -> Iterator[Iterate]:
    """Solve over the known routes, and add those that are shorter once queues are counted.

    The queues are the capacities' multipliers. They stay under a ceiling, which lets flow exceed
    capacity while routes are missing, and the ceiling rises for as long as any does.

    The first routes come from the method of multipliers. Where they would make a large program,
    that method goes on while it gains, since it reaches a modest gap much sooner.

    Ford and Fulkerson (1958), "A suggested computation for maximal multi-commodity network flows".
    """
    cost, shortest = task.cost, task.shortest
    demand = shortest.trips.demand
    unit = task.usual_time
    stall = StallDetector(60)
    for rounds, near in enumerate(approach_capacities(task), 1):
        assert near.routes is not None
        error = near.error(task.free_flow_cost)
        if error > _NEAR and rounds < _WARM_UP_ROUNDS:
            continue
        if np.count_nonzero(near.delays) <= _FEW_QUEUES or len(near.routes.pair) <= _FEW_ROUTES:
            break
        yield near
        if stall.exhausted(error):
            break
    else:
        return  # interrupted
    ceiling = min(max(2 * float(near.delays.max()) / unit, 0.01), 100.0)
    program = RouteProgram(
        shortest.arcs, near.routes, demand, cost.free_flow / unit, cost.limit, ceiling
    )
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
