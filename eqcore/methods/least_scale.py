"""Does the demand fit under hard capacities, and if not, how much larger must they be?"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Offsets, dot
from eqcore.costs import Cost
from eqcore.loading import Routes
from eqcore.methods.route_program import RouteProgram

_MARGIN = 1e-9  # demand that is over capacity by less than this share fits, to rounding

Search = Callable[[Floats, Floats | None], tuple[Floats, Routes]]


class Fit(NamedTuple):
    scale: float  # 1 if the demand fits; otherwise the least factor on the capacities
    bottlenecks: Offsets  # the links that prove a scale above 1
    routes: Routes  # a way to carry the demand at that scale
    exact: bool  # False when cut short: `scale` is then only a lower bound


def least_scale(cost: Cost, demand: Floats, search: Search, interrupted: Callable[[], bool]) -> Fit:
    """Minimise the total overflow at a trial scale, and raise the scale as far as prices prove.

    For any prices p ≥ 0, the trips pay at least their cheapest routes, and the links can collect
    at most scale·⟨f̄, p⟩. So the ratio of the two bounds the scale from below, and the bound is the
    answer as soon as nothing overflows. `search` is a route set's `better_routes`.
    """
    base = search(cost.free_flow, None)[1]
    program = RouteProgram(base, demand, np.zeros_like(cost.limit), cost.limit, 1.0)
    # Most links have no price. Among routes of equal price, take the one with the least time.
    tie_break = cost.free_flow * (1e-12 / (cost.free_flow.max() or 1.0))
    scale, bottlenecks = 1.0, np.empty(0, np.int64)
    while program.solve(interrupted):
        if cost.overload(program.flows) + 1 <= scale * (1 + _MARGIN):
            return Fit(scale, bottlenecks, program.routes, True)
        prices = program.prices
        known = program.known_times(prices + tie_break)
        least, found = search(prices + tie_break, known)
        proven = (dot(least, demand) - dot(program.flows, tie_break)) / dot(cost.capacity, prices)
        raised = proven > scale * (1 + _MARGIN / 2)
        if raised:
            scale, bottlenecks = proven, np.flatnonzero(prices > 1e-6)
            program.set_limit(cost.limit * scale)
        if not (program.add_routes(found, known - least) or raised):
            return Fit(scale, bottlenecks, program.routes, True)
    return Fit(scale, bottlenecks, program.routes, False)
