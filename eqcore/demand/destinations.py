"""Where to go: the gravity model d = a_o·b_d·e^(−C/δ), which keeps each zone's totals.

Wilson (1967), "A statistical theory of spatial distribution models".
"""

from collections.abc import Callable
from math import ceil, log
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Index, dot
from eqcore.compiled import kernel
from eqcore.demand.balancing import Balancer, Sensitivity
from eqcore.errors import InputError
from eqcore.loading.threads import stop_asked

_LARGEST_DETOUR = 100.0  # in noises: a pair keeps this tiny weight, however far it is
_TOLERANCE, _ON_THE_WAY = 1e-12, 1e-5  # of a zone's total: at the noise itself, and at larger ones
_STEPS, _FIRST_STEPS = 100, 2000  # for one noise; and for the even table, which must be exact
# When costs move by many noises, the last potentials are a good start only at a larger noise.
_REACH, _COOLING, _MAX_LEVELS = 40.0, 4.0, 20


class Table(NamedTuple):
    trips: Floats  # by pair; they keep the totals, however far the scaling got
    entropy: float  # Σ d ln d
    potentials: Floats  # δ ln b, by destination


class Destinations:
    """One class's choice. Each call starts from the potentials of the last."""

    def __init__(self, origin: Index, destination: Index, given: Floats) -> None:
        """Arrays are by pair. Some table with the given one's totals must use every pair."""
        self.row, self.column = (_numbered(ends) for ends in (origin, destination))
        self.sent, self.received = (
            np.bincount(ends, given).astype(float) for ends in (self.row, self.column)
        )
        self._shape = len(self.sent), len(self.received)
        self._places = self.row.astype(np.intp) * len(self.received) + self.column
        self._allowed = self._dense(np.ones(len(given)))
        self._balancer = Balancer(self.sent, self.received)
        self._costs, self._potentials = np.zeros(len(given)), np.log(self.received)
        no_costs = self._dense(self._costs, np.inf)
        even = self._balanced(no_costs, 1.0, _TOLERANCE, _FIRST_STEPS, lambda: False)
        if not np.abs(even.sum(axis=0) - self.received).sum() <= 100 * _TOLERANCE * given.sum():
            raise InputError(
                "The zones' totals are too unequal to choose destinations by: they run from "
                f"{min(self.sent.min(), self.received.min()):g} to {self.sent.max():g} trips."
            )
        self._even = Sensitivity(even, self.received)
        self._balancer.sensitivity, self._noise = None, 0.0
        self._potentials = np.zeros(len(self.received))

    def choose(self, costs: Floats, noise: float) -> Table:
        moved, matrix = float(np.ptp(costs - self._costs)), self._dense(costs, np.inf)
        start = max(moved / _REACH, self._noise / _COOLING, noise)
        levels = ceil(log(start / noise, _COOLING))
        if levels > _MAX_LEVELS:  # absurd costs, now or last time
            levels, self._potentials = _MAX_LEVELS, np.zeros(len(self.received))
        for level in range(levels, 0, -1):
            self._balanced(matrix, noise * _COOLING**level, _ON_THE_WAY, _STEPS, stop_asked)
        table = self._rounded(self._balanced(matrix, noise, _TOLERANCE, _STEPS, stop_asked))
        self._costs = costs
        trips = np.maximum(table.ravel()[self._places], 1e-300)
        return Table(trips, dot(trips, np.log(trips)), self._potentials)

    def bound(self, costs: Floats, noise: float, potentials: Floats) -> float:
        """At most the least Σ d·C + δ Σ d ln d among the tables with these totals."""
        least, weights = self._weights(self._dense(costs, np.inf), noise, potentials)
        by_origin = least + noise * np.log(self.sent / weights.sum(axis=1))
        return dot(self.sent, by_origin) + dot(self.received, potentials)

    def response(self, trips: Floats, noise: float) -> Callable[[Floats], Floats]:
        """At this table, the trips that each pair loses to a small rise in the costs."""
        self._balancer.sensitivity = around = Sensitivity(self._dense(trips), self.received)

        def lost(rise: Floats) -> Floats:
            sums = _sums(self.row, self.column, self._shape, trips, rise)
            return _lost(self.row, self.column, trips, rise, *around.growth(*sums), noise)

        return lost

    def _dense(self, by_pair: Floats, elsewhere: float = 0.0) -> Floats:
        matrix = np.full(self._shape, elsewhere)
        matrix.ravel()[self._places] = by_pair
        return matrix

    def _weights(self, costs: Floats, noise: float, potentials: Floats) -> tuple[Floats, Floats]:
        """Each row's least C − δ ln b, and the weights relative to it, which cannot overflow."""
        weights = costs - potentials
        least = weights.min(axis=1)
        weights -= least[:, None]
        np.minimum(weights, _LARGEST_DETOUR * noise, out=weights)
        weights *= -1 / noise
        return least, np.exp(weights, out=weights) * self._allowed

    def _balanced(
        self,
        costs: Floats,
        noise: float,
        tolerance: float,
        steps: int,
        interrupted: Callable[[], bool],
    ) -> Floats:
        """A table with the right rows, and nearly the right columns."""
        self._noise = noise
        while True:
            weights = self._weights(costs, noise, self._potentials)[1]
            logs, error, steps = self._balancer.scale(weights, tolerance, steps)
            self._potentials = self._potentials + noise * logs
            self._potentials -= self._potentials.mean()
            if error <= tolerance or steps == 0 or interrupted():
                weights *= np.exp(logs)
                weights *= (self.sent / weights.sum(axis=1))[:, None]
                return weights

    def _rounded(self, table: Floats) -> Floats:
        """Correct the columns in proportion to the even table, and mix in as much of that table
        as keeps every entry positive."""
        missing = self.received - table.sum(axis=0)
        change: Floats = np.add.outer(*self._even.growth(np.zeros(len(self.sent)), missing))
        mixed = max(-float((change * self._allowed).min()), 0.0)
        change += mixed
        change *= self._even.table
        change += table
        return change / (1 + mixed)


def _numbered(nodes: Index) -> Index:
    """0, 1, … for the nodes that occur."""
    return (np.cumsum(np.bincount(nodes) > 0) - 1).astype(np.uint32)[nodes]


@kernel
def _sums(
    row: Index, column: Index, shape: tuple[int, int], trips: Floats, rise: Floats
) -> tuple[Floats, Floats]:
    by_row, by_column = np.zeros(shape[0]), np.zeros(shape[1])
    for pair in range(len(trips)):
        by_row[row[pair]] += trips[pair] * rise[pair]
        by_column[column[pair]] += trips[pair] * rise[pair]
    return by_row, by_column


@kernel
def _lost(
    row: Index, column: Index, trips: Floats, rise: Floats, u: Floats, v: Floats, noise: float
) -> Floats:
    lost = np.empty(len(trips))
    for pair in range(len(trips)):
        lost[pair] = trips[pair] * (rise[pair] - u[row[pair]] - v[column[pair]]) / noise
    return lost
