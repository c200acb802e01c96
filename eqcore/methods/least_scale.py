"""Does the demand fit under hard capacities, and if not, how much larger must they be?"""

from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Offsets, dot
from eqcore.costs import Bpr
from eqcore.loading import Routes, ShortestRoutes
from eqcore.loading.routes import link_flows
from eqcore.methods.base import Patience, Start, Task
from eqcore.methods.route_program import RouteProgram
from eqcore.methods.route_projection import route_projection

_MARGIN = 1e-9  # demand that is over capacity by less than this share fits, to rounding
_POWER, _RISE, _MOST_ROUNDS = 24.0, 30.0, 60  # of the steep curve; its rise is in mean trips


class Fit(NamedTuple):
    scale: float  # 1 if the demand fits; otherwise the least factor on the capacities
    bottlenecks: Offsets  # the links that prove a scale above 1
    routes: Routes  # a way to carry the demand at that scale
    exact: bool  # False when cut short: `scale` is then only a lower bound


def least_scale(task: Task) -> Fit:
    """Minimise the total overflow at a trial scale, and raise the scale as far as prices prove.

    For any prices p ≥ 0, the trips pay at least their cheapest routes, and the links can collect
    at most scale·⟨f̄, p⟩. So the ratio of the two bounds the scale from below, and the bound is the
    answer as soon as nothing overflows.
    """
    cost, shortest = task.cost, task.loading
    assert isinstance(shortest, ShortestRoutes)
    demand = shortest.trips.demand
    routes, prices = _spread_out(task, shortest)
    scale, bottlenecks = 1.0, np.empty(0, np.int64)
    if prices is None:
        return Fit(scale, bottlenecks, routes, True)
    program = RouteProgram(routes, demand, np.zeros_like(cost.limit), cost.limit, 1.0)
    # Most links have no price. Among routes of equal price, take the one with the least time.
    tie_break = cost.free_flow * (1e-12 / cost.free_flow.max())
    solved = False
    while True:
        known = program.known_times(prices + tie_break)
        least, found = shortest.better_routes(prices + tie_break, known)
        proven = (dot(least, demand) - dot(program.flows, tie_break)) / dot(cost.capacity, prices)
        raised = proven > scale * (1 + _MARGIN / 2)
        if raised:
            scale, bottlenecks = proven, np.flatnonzero(prices > 1e-3 * prices.max())
            program.set_limit(cost.limit * scale)
        if solved and not (program.add_routes(found, known - least) or raised):
            break
        solved = program.solve(task.interrupted)
        prices = program.prices
        if (
            not solved
            or cost.overload(program.flows) + 1 <= scale * (1 + _MARGIN)
            or not prices.any()
        ):
            break
    return Fit(scale, bottlenecks, program.routes, solved)


def _spread_out(task: Task, shortest: ShortestRoutes) -> tuple[Routes, Floats | None]:
    """Routes that keep the fullest link low, and prices on the fullest; no prices if they fit.

    A steep curve that rises at the present worst load pushes flow off those links. Most demand
    fits with room to spare, and then no linear program is needed.
    """
    cost, demand = task.cost, shortest.trips.demand
    routes = shortest.better_routes(cost.free_flow)[1]._replace(flow=demand.copy())
    flows = link_flows(routes, len(cost.limit))
    rise, power = np.full_like(flows, _RISE * task.usual_time), np.full_like(flows, _POWER)
    patience = Patience(4)
    for _ in range(_MOST_ROUNDS):
        worst = cost.overload(flows) + 1
        if worst == 1 or patience.exhausted(worst) or task.interrupted():
            break
        steep = Bpr(cost.free_flow, cost.capacity * worst, cost.congestible, rise, power)
        steps = route_projection(replace(task, cost=steep, start=Start(routes=routes), gap=0.0))
        *_, iterate = islice(steps, 2)
        routes, flows = iterate.routes or routes, iterate.flows
    worst = cost.overload(flows) + 1
    return routes, None if worst == 1 else (flows / cost.limit / worst) ** _POWER
