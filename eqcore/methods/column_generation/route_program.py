"""A linear program over some routes and some capacities, which grows inside a warm HiGHS."""

from collections.abc import Callable
from typing import Any

import numpy as np

from eqcore.arrays import Floats, Offsets
from eqcore.loading import AnyRoutes, Arcs, Routes
from eqcore.loading.routes import (
    by_pair,
    joined,
    least_by_pair,
    taken,
)

_TOLERANCE = 1e-9  # on flows, in units of a mean pair's demand, and on prices
_NEW_ROUTES = 4000  # a round; more would mostly be columns that the next prices make useless


def quiet_highs() -> Any:
    """An empty program, for the simplex method."""
    import highspy

    highs = highspy.Highs()
    for option, value in {
        "output_flag": False,
        "presolve": "off",
        "solver": "simplex",
        "primal_feasibility_tolerance": _TOLERANCE,
        "dual_feasibility_tolerance": _TOLERANCE,
    }.items():
        highs.setOptionValue(option, value)
    return highs


def optimise(highs: Any, interrupted: Callable[[], bool]) -> bool:
    """Run the simplex method, which polls as it goes; again, cold, on failure."""
    import highspy

    highs.cbSimplexInterrupt.clear()
    highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(interrupted()))
    for _ in range(2):
        if interrupted():
            break
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            return True
        highs.clearSolver()
    return False


class RouteProgram:
    """min ⟨link_cost, f⟩ + penalty·Σ overflow, subject to f ≤ limit + overflow.

    Each pair's trips stay on the busiest of its first `routes` unless a column diverts some to
    another. A column holds only the links where the two differ, and a link has a row only once it
    has overflowed, so the program is as small as the congestion. The penalty caps a link's price.
    """

    def __init__(
        self,
        arcs: Arcs,
        routes: AnyRoutes,
        demand: Floats,
        link_cost: Floats,
        limit: Floats,
        penalty: float,
    ) -> None:
        from scipy import sparse

        self._sparse, self._arcs = sparse, arcs
        self._demand, self._unit = demand, float(demand.mean())
        self._link_cost, self._limit, self._penalty = link_cost, limit, penalty
        busiest_first = np.lexsort((-routes.flow, routes.pair))
        pair = routes.pair[busiest_first]
        rank = np.arange(len(pair)) - np.searchsorted(pair, pair)
        self._routes = taken(routes, busiest_first[rank == 0])._replace(flow=demand)
        self._base_flows = arcs.route_flows(self._routes)
        self._diversions = sparse.csr_array((0, len(limit)))  # a row for each column
        self._route_column = np.empty(0, np.int32)
        self._link_row = np.full(len(limit), -1, np.int32)
        self._pair_row = np.full(len(demand), -1, np.int32)
        self._overflow_column = np.empty(0, np.int32)
        self._highs = quiet_highs()
        self.flows, self.prices = self._base_flows, np.zeros(len(limit))
        for place in range(1, rank.max() + 1):
            self._add_diversions(taken(routes, busiest_first[rank == place]))

    @property
    def routes(self) -> Routes:
        """The routes that carry flow, sorted by pair."""
        return by_pair(taken(self._routes, np.flatnonzero(self._routes.flow > 0)))

    def known_times(self, times: Floats) -> Floats:
        """Each pair's least time among the routes that the program has."""
        routes = self._routes
        return least_by_pair(routes.pair, self._arcs.route_times(routes, times), len(self._demand))

    def set_penalty(self, penalty: float) -> None:
        self._penalty, columns = penalty, self._overflow_column
        self._highs.changeColsCost(len(columns), columns, np.full(len(columns), penalty))

    def set_limit(self, limit: Floats) -> None:
        self._limit = limit
        for link in np.flatnonzero(self._link_row >= 0):
            room = (limit[link] - self._base_flows[link]) / self._unit
            self._highs.changeRowBounds(int(self._link_row[link]), -np.inf, room)

    def add_routes(self, found: Routes, saving: Floats, most: int = _NEW_ROUTES) -> int:
        """Add the routes that save most, given each pair's saving a trip; return how many."""
        gain = saving[found.pair]
        useful = np.flatnonzero(gain > _TOLERANCE)
        order = np.argsort(-(gain * self._demand[found.pair])[useful], kind="stable")
        chosen = np.sort(useful[order[:most]])
        if len(chosen):
            self._add_diversions(taken(found, chosen))
        return len(chosen)

    def _add_diversions(self, new: Routes) -> None:
        """A column for each of these routes, of which a pair has at most one."""
        count, pairs, incidence = len(new.pair), new.pair.astype(np.int64), self._arcs.incidence
        self._add_pair_rows(pairs)
        change = incidence(new) - incidence(taken(self._routes, pairs))
        entries = change.tocoo()
        column = np.append(entries.row, np.arange(count))
        row = np.append(self._link_row[entries.col], self._pair_row[pairs])
        value, present = np.append(entries.data, np.ones(count)), row >= 0
        shape = count, self._highs.getNumRow()
        matrix = self._sparse.csr_array((value[present], (column[present], row[present])), shape)
        added = self._add_columns(change @ self._link_cost, self._demand[pairs], matrix)
        self._route_column = np.append(self._route_column, added)
        self._diversions = self._sparse.vstack([self._diversions, change], format="csr")
        self._routes = joined([self._routes, new])

    def solve(self, interrupted: Callable[[], bool]) -> bool:
        """Update `flows` and `prices`, adding rows until no other link overflows. True if done."""
        self._add_link_rows()
        while self._highs.getNumCol():
            if not optimise(self._highs, interrupted):
                return False
            self._read_solution()
            if not self._add_link_rows():
                break
        return True

    def _read_solution(self) -> None:
        solution, pairs = self._highs.getSolution(), len(self._demand)
        diverted = np.maximum(np.array(solution.col_value)[self._route_column], 0.0) * self._unit
        pair = self._routes.pair[pairs:]
        # Within its tolerance HiGHS may divert a little more than a pair has.
        total = np.bincount(pair, diverted, pairs)
        diverted *= (self._demand / np.maximum(total, self._demand))[pair]
        staying = np.maximum(self._demand - total, 0.0)
        self._routes = self._routes._replace(flow=np.append(staying, diverted))
        self.flows = np.maximum(self._base_flows + diverted @ self._diversions, 0.0)
        duals = np.append(solution.row_dual, 0.0)  # a link with no row reads the last
        self.prices = np.maximum(-duals[self._link_row], 0.0)

    def _add_link_rows(self) -> bool:
        links = np.flatnonzero((self.flows > self._limit) & (self._link_row < 0))
        if len(links) == 0:
            return False
        room = self._limit[links] - self._base_flows[links]
        rows = self._link_row[links] = self._add_rows(room, self._diversions[:, links].T.tocsr())
        count = len(links)
        overflow = self._sparse.csr_array((-np.ones(count), rows, np.arange(count + 1)))
        added = self._add_columns(np.full(count, self._penalty), np.full(count, np.inf), overflow)
        self._overflow_column = np.append(self._overflow_column, added)
        return True

    def _add_pair_rows(self, pairs: Offsets) -> None:
        """A pair's first column is held by its bound alone; a second needs a row for their sum."""
        first = np.full(len(self._demand), -1)
        first[self._routes.pair[len(first) :]] = np.arange(len(self._route_column))
        pairs = pairs[(first[pairs] >= 0) & (self._pair_row[pairs] < 0)]
        if count := len(pairs):
            sums = self._sparse.csr_array((np.ones(count), first[pairs], np.arange(count + 1)))
            self._pair_row[pairs] = self._add_rows(self._demand[pairs], sums)

    def _add_rows(self, upper: Floats, by_route: Any) -> Any:
        first, count = self._highs.getNumRow(), len(upper)
        entries = by_route.nnz, by_route.indptr, self._route_column[by_route.indices], by_route.data
        self._highs.addRows(count, np.full(count, -np.inf), upper / self._unit, *entries)
        return np.arange(first, first + count, dtype=np.int32)

    def _add_columns(self, cost: Floats, upper: Floats, by_row: Any) -> Any:
        first, count = self._highs.getNumCol(), len(cost)
        entries = by_row.nnz, by_row.indptr, by_row.indices, by_row.data
        self._highs.addCols(count, cost, np.zeros(count), upper / self._unit, *entries)
        return np.arange(first, first + count, dtype=np.int32)
