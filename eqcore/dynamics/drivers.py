"""A finite population of drivers, each of whom revises their route at random moments."""

from collections.abc import Iterator
from math import inf

import numpy as np

from eqcore.arrays import Floats
from eqcore.dynamics import revising
from eqcore.dynamics.process import Process
from eqcore.dynamics.revising import MARGIN, NEXT_TIME, PLACED, REVISIONS, WORK
from eqcore.dynamics.sampling import blank_passes
from eqcore.errors import InputError
from eqcore.loading.graph import node_count
from eqcore.solving.problem import Problem

MAX_DRIVERS = 20_000_000
MAX_REVISIONS = 2_000_000_000
MEMORY = 2_000_000_000  # bytes: a quarter for forward passes, and the rest for routes

_EFFORT = 1e6  # links visited between two pauses: about a hundredth of a second


def driver_counts(demand: Floats, per_trip: float) -> Floats:
    """max(1, round(d·M)) for each pair."""
    if not 0 < per_trip < inf:
        raise InputError(f"M, the drivers a trip, is {per_trip:g}. Give a finite number above 0.")
    with np.errstate(over="ignore"):
        return np.maximum(np.rint(demand * per_trip), 1)


class Drivers(Process):
    """Each driver revises at rate 1, and picks a route by logit at the times of that moment.

    A pair's drivers share its demand equally. At γ = 0 they pick a quickest route. The same seed
    gives the same history, wherever it is paused.
    """

    def __init__(
        self, problem: Problem, horizon: float, per_trip: float, seed: int = 0, memory: int = MEMORY
    ) -> None:
        super().__init__(problem, horizon)
        loading, cost = self.loading, self.cost
        trips = loading.trips
        counts = driver_counts(trips.demand, per_trip)
        _check_size(float(counts.sum()), horizon)
        if seed < 0:
            raise InputError(f"The seed is {seed}. Give a whole number, 0 or more.")
        self.count = int(counts.sum())
        self._route_bytes = memory * 3 // 4
        self._random = np.random.default_rng(seed)
        self._passes = blank_passes(loading, memory // 4)
        empty = np.zeros_like(cost.free_flow), cost.free_flow.copy(), cost.free_flow.copy()
        self._roads = revising.LinkState(cost.link_curves(), cost.free_flow, *empty)
        self._tally = np.zeros(WORK + 1)
        self._tally[MARGIN] = 0.1
        self._tally[NEXT_TIME] = self._random.standard_exponential() / self.count
        self._population = revising.Population(
            pair=np.repeat(np.arange(len(counts), dtype=np.uint32), counts.astype(np.int64)),
            length=np.zeros(self.count, np.uint32),
            origin=np.repeat(np.arange(len(trips.origin)), np.diff(trips.first_pair)),
            weight=trips.demand / counts,
            holder=np.full(len(self._passes.depth), -1, np.int64),
            route=np.empty(self._passes.max_links or node_count(loading.graph), np.uint32),
            tally=self._tally,
        )
        self._routes = np.empty((self.count, 1), np.uint32)

    @property
    def flows(self) -> Floats:
        return revising.count_flows(self._population, self._routes, len(self.cost.free_flow))

    @property
    def revisions(self) -> int:
        """How many times somebody has chosen again."""
        return int(self._tally[REVISIONS])

    def route(self, driver: int) -> list[int]:
        """A driver's links, in the order of driving. Drivers are numbered pair by pair."""
        links: list[int] = self._routes[driver, : self._population.length[driver]].tolist()
        return links[::-1]

    def advance(self, until: float) -> Iterator[None]:
        loading, tally = self.loading, self._tally
        fixed = loading.graph, loading.trips, self._passes, self._roads, self._population
        while tally[PLACED] < self.count or self.time < until:
            cramped = revising.revise(*fixed, self._routes, self._random, float(until), _EFFORT)
            if cramped >= 0:
                self._widen(cramped)
            if tally[PLACED] == self.count:
                self.time = min(float(tally[NEXT_TIME]), until)
            yield

    def _widen(self, driver: int) -> None:
        route, length = self._population.route, int(self._population.length[driver])
        width = min(length + length // 4, len(route))
        if 4 * self.count * width > self._route_bytes:
            raise InputError(
                f"{self.count:,} drivers with routes of {length} links need too much memory. "
                "Use fewer drivers (a smaller M)."
            )
        self._routes = np.pad(self._routes, ((0, 0), (0, width - self._routes.shape[1])))
        self._routes[driver, :length] = route[:length]


def _check_size(drivers: float, horizon: float) -> None:
    if drivers > MAX_DRIVERS:
        raise InputError(
            f"That makes {drivers:.3g} drivers, and the limit is {MAX_DRIVERS:,}. "
            "Use a smaller M, or the mean field."
        )
    if drivers * horizon > MAX_REVISIONS:
        raise InputError(
            f"That makes about {drivers * horizon:.3g} revisions, and the limit is "
            f"{MAX_REVISIONS:,}. Use a smaller M or a shorter horizon, or the mean field."
        )
