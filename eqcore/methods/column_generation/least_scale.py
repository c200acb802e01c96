"""Does the demand fit under hard capacities, and if not, how much larger must they be?"""

from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Offsets, dot
from eqcore.costs import Bpr
from eqcore.loading import AnyRoutes, Routes
from eqcore.loading.routes import taken
from eqcore.methods.base import Task
from eqcore.methods.column_generation.route_program import RouteProgram
from eqcore.methods.route_projection.method import one_step

_MARGIN = 1e-9  # demand that is over capacity by less than this share fits, to rounding
_POWER, _DELAY, _MAX_ROUNDS = 24.0, 30.0, 200  # of the steep curve; its delay is in mean trips
_SPREAD_GAP = 0.1  # of the congestion's share of the objective
_NEW_ROUTES = 500  # a round: little overflows, so few are needed
_CUT_GUESSES = 0.995, 0.98, 0.95, 0.9


class LeastScale(NamedTuple):
    scale: float  # 1 if the demand fits; otherwise the least factor on the capacities
    bottlenecks: Offsets  # the links that prove a scale above 1
    routes: Routes  # a way to carry the demand at that scale
    exact: bool  # False when cut short: `scale` is then only a lower bound


def least_scale(task: Task) -> LeastScale:
    """Minimise the total overflow at a trial scale, and raise the scale as far as prices prove.

    For any prices p ≥ 0, the trips pay at least their cheapest routes, and the links can collect
    at most scale·⟨f̄, p⟩. So the ratio of the two bounds the scale from below, and the bound is the
    answer as soon as nothing overflows.
    """
    cost, shortest = task.cost, task.shortest
    routes, loads = _spread_out(task)
    scale, bottlenecks = 1.0, np.empty(0, np.int64)
    if loads.max() <= 1:
        return LeastScale(scale, bottlenecks, routes, True)

    def prove(prices: Floats) -> bool:
        nonlocal scale, bottlenecks
        paid = dot(shortest.pair_times(prices), shortest.trips.demand)
        proven = paid / dot(cost.capacity, prices)
        if proven <= scale * (1 + _MARGIN / 2):
            return False
        scale, bottlenecks = proven, np.flatnonzero(prices > 1e-3 * prices.max())
        return True

    # Most often the answer is a cut: the fullest links, all at one price.
    prove((loads / loads.max()) ** _POWER)
    for share in _CUT_GUESSES:
        prove((loads >= share * loads.max()).astype(np.float64))

    # Each route's trips count as a pair of their own, so the program starts from these very flows.
    owner = routes.pair
    apart = routes._replace(pair=np.arange(len(owner), dtype=np.uint32))
    program = RouteProgram(
        shortest.arcs, apart, routes.flow, np.zeros_like(loads), cost.limit * scale, 1.0
    )
    # Most links have no price. Among routes of equal price, take the one with the least time.
    tie_break = cost.free_flow * (1e-12 / cost.free_flow.max())
    while solved := program.solve(task.interrupted):
        if cost.overload(program.flows) + 1 <= scale * (1 + _MARGIN) or not program.prices.any():
            break
        raised = prove(program.prices)
        if raised:
            program.set_limit(cost.limit * scale)
        least, best = shortest.better_routes(program.prices + tie_break)
        offered = taken(best, owner.astype(np.int64))._replace(pair=apart.pair)
        saving = program.known_times(program.prices + tie_break) - least[owner]
        if not (program.add_routes(offered, saving, _NEW_ROUTES) or raised):
            break
    routes = program.routes
    return LeastScale(scale, bottlenecks, routes._replace(pair=owner[routes.pair]), solved)


def _spread_out(task: Task) -> tuple[Routes, Floats]:
    """Routes that keep the fullest link low, and each link's flow over capacity.

    A steep curve that rises at the present worst load pushes flow off those links. Most demand
    fits with room to spare, and then no linear program is needed.
    """
    cost, demand = task.cost, task.loading.trips.demand
    routes: AnyRoutes = task.shortest.better_trees(cost.free_flow)[1]._replace(flow=demand.copy())
    flows = task.loading.arcs.route_flows(routes)
    at_capacity, power = np.full_like(flows, _DELAY * task.usual_time), np.full_like(flows, _POWER)
    for _ in range(_MAX_ROUNDS):
        worst = cost.overload(flows) + 1
        if worst == 1 or task.interrupted():
            break
        steep = Bpr(cost.free_flow, cost.capacity * worst, cost.congestible, at_capacity, power)
        iterate = one_step(task, steep, routes)
        routes, flows = iterate.routes or routes, iterate.flows
        if iterate.gap < _SPREAD_GAP * (iterate.objective - task.free_flow_cost):
            break
    return taken(routes, np.flatnonzero(routes.flow > 0)), flows / cost.limit
