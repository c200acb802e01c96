"""Does the demand fit under hard capacities, if people may go elsewhere or leave their cars?"""

from typing import Any

import numpy as np

from eqcore.arrays import Flags, Floats, dot
from eqcore.demand import Stages
from eqcore.loading import Routes
from eqcore.loading.routes import joined, taken
from eqcore.methods.base import Task
from eqcore.methods.column_generation.least_scale import LeastScale, least_scale
from eqcore.methods.column_generation.route_program import optimise, quiet_highs

_MARGIN = 1e-9


def least_scale_by_choice(task: Task, stages: Stages) -> LeastScale:
    """Only those who have no other mode must fit. `task` is the problem for fixed trips."""
    captive = stages.other_times == np.inf if stages.noises.mode else stages.given > 0
    task.shortest.assign(np.where(captive, stages.given, 1e-200))
    given = least_scale(task)
    if given.scale == 1 or not stages.destinations:
        return given
    return _over_tables(task, stages, captive, given.routes)


def _over_tables(task: Task, stages: Stages, captive: Flags, routes: Routes) -> LeastScale:
    """Minimise the scale z over route flows that keep the zones' totals, with f ≤ z·f̄.

    The program has a row for each total and each link, and gets its routes on demand. Whatever its
    prices p and v are, each origin's trips pay at least its least S(p) − v, which bounds z.
    """
    import highspy
    from scipy import sparse

    cost, shortest, unit = task.cost, task.shortest, float(stages.given.mean())
    origin, destination, sent, received = _zones(stages)
    links, totals = np.flatnonzero(cost.congestible), np.append(sent, received) / unit
    highs, none = quiet_highs(), (0, np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))
    lower = np.append(totals, np.full(len(links), -highspy.kHighsInf))
    highs.addRows(len(lower), lower, np.append(totals, np.zeros(len(links))), *none)
    link_rows = np.arange(len(totals), len(lower), dtype=np.int32)
    highs.addCol(1.0, 0.0, np.inf, len(links), link_rows, -cost.capacity[links] / unit)

    def add(new: Routes) -> None:
        count, each = len(new.pair), np.arange(len(new.pair))
        rows = np.append(origin[new.pair], len(sent) + destination[new.pair])
        ends = sparse.csr_array(
            (np.ones(2 * count), (np.tile(each, 2), rows)), (count, len(totals))
        )
        driven = sparse.diags_array(1.0 * captive[new.pair]) @ shortest.arcs.incidence(new)
        matrix: Any = sparse.hstack([ends, driven[:, links]], format="csr")
        entries = matrix.nnz, matrix.indptr, matrix.indices, matrix.data
        highs.addCols(count, np.zeros(count), np.zeros(count), np.full(count, np.inf), *entries)

    add(routes)
    scale, bottlenecks, prices = 1.0, np.empty(0, np.int64), np.zeros(len(cost.limit))
    while solved := optimise(highs, task.interrupted):
        solution = highs.getSolution()
        flows, duals = np.array(solution.col_value), np.array(solution.row_dual)
        routes = routes._replace(flow=flows[1:] * unit * captive[routes.pair])
        prices[links] = np.maximum(-duals[link_rows], 0.0)
        least, found = shortest.better_routes(prices)
        paid = least * captive - duals[len(sent) + destination]
        best = np.lexsort((paid, origin))[np.searchsorted(origin, np.arange(len(sent)))]
        bound = dot(sent, paid[best]) + dot(received, duals[len(sent) : len(totals)])
        if bound > scale * (1 + _MARGIN) * (collected := dot(cost.capacity, prices)):
            scale, bottlenecks = bound / collected, np.flatnonzero(prices > 1e-3 * prices.max())
        gaining = best[paid[best] - duals[: len(sent)] < -_MARGIN * collected / sent.sum()]
        if flows[0] <= scale * (1 + 100 * _MARGIN) or not len(gaining):
            break
        add(new := taken(found, gaining))
        routes = joined([routes, new])
    return LeastScale(scale, bottlenecks, routes, solved)


def _zones(stages: Stages) -> tuple[Any, Any, Floats, Floats]:
    """By pair, the numbers of its origin and its destination among all classes; their totals."""
    origin, destination, sent, received = [], [], np.empty(0), np.empty(0)
    for own in stages.destinations:
        origin.append(own.row + len(sent))
        destination.append(own.column + len(received))
        sent, received = np.append(sent, own.sent), np.append(received, own.received)
    return np.concatenate(origin), np.concatenate(destination), sent, received
