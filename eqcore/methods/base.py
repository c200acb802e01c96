"""What a method is given, and what it yields."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Flag, auto
from math import inf, isfinite, sqrt
from typing import Any, cast

from eqcore.arrays import Floats, norm
from eqcore.costs import Cost, SmoothCost
from eqcore.loading import AnyRoutes, Loading, RouteSearch
from eqcore.loading.hierarchy.contraction import Hierarchy


@dataclass(frozen=True, eq=False)
class Iterate:
    """Flows that serve the demand, a dual point, and the bounds that the two prove."""

    flows: Floats
    delays: Floats  # the dual point, t − t̄
    objective: float
    lower_bound: float
    gap: float
    excess: float  # ‖(f − f̄)₊‖ where capacities are hard, else 0
    forbidden: float  # max (f − f̄)₊/f̄ where capacities are hard, else 0
    routes: AnyRoutes | None = None  # at γ = 0, those behind the flows; else those to start from
    details: Mapping[str, Any] = field(default_factory=dict)

    def relative_gap(self, free_flow_cost: float) -> float:
        if self.gap == 0 or not isfinite(self.gap):
            return self.gap
        scale = max(abs(self.objective), free_flow_cost)
        return self.gap / scale if scale else inf

    def error(self, free_flow_cost: float) -> float:
        """What must fall under the gap asked for."""
        return max(self.relative_gap(free_flow_cost), self.forbidden)


def certify(
    cost: Cost,
    flows: Floats,
    entropy: float,
    delays: Floats,
    value: float,
    routes: AnyRoutes | None = None,
    **details: Any,
) -> Iterate:
    """Bound the optimum from `flows` with their entropy term, and `delays` with Φ = `value` there.

    The gap is (14). Flows over a hard capacity bound nothing, so (16) adds 3R̂‖(f − f̄)₊‖, with
    R̂ = ‖t − t̄‖/√2.
    """
    objective = cost.integral(flows) + entropy
    lower_bound = -value - cost.conjugate(delays)
    over = cost.excess(flows)
    excess = norm(over)
    gap = objective - lower_bound + (3 * norm(delays) / sqrt(2) * excess if excess else 0.0)
    gap = max(gap, 0.0) if isfinite(gap) else inf
    forbidden = float((over / cost.limit).max()) if excess else 0.0
    return Iterate(flows, delays, objective, lower_bound, gap, excess, forbidden, routes, details)


@dataclass(frozen=True, eq=False)
class Start:
    """What an earlier answer can tell a new solve. Each method takes what it can use."""

    delays: Floats | None = None
    gamma: float = 0.0  # of the model that gave the delays
    routes: AnyRoutes | None = None  # serving this demand, from a solve at γ = 0


@dataclass(frozen=True, eq=False)
class Task:
    """One problem, as a method sees it."""

    cost: Cost
    loading: Loading
    free_flows: Floats  # f⁰, the loading at t̄
    free_flow_cost: float  # all trips on their shortest routes at t̄
    gap: float  # the relative gap asked for: it sets inner tolerances, and stops nothing
    epsilon: float | None = None  # USTM's ε, when an experiment fixes it
    start: Start = Start()
    wardrop: Iterate | None = None  # the answer at γ = 0, when the route set already needed it
    interrupted: Callable[[], bool] = lambda: False  # polled inside long iterations
    hierarchies: Sequence[Hierarchy | None] = ()  # of the loading's graphs, where worth having

    @property
    def smooth_cost(self) -> SmoothCost:
        """For a method that has declared the need SMOOTH."""
        return cast(SmoothCost, self.cost)

    @property
    def shortest(self) -> RouteSearch:
        """For a method that has declared the need SHORTEST."""
        return cast(RouteSearch, self.loading)

    @property
    def usual_time(self) -> float:
        """A positive time to measure queues in: the mean trip, or a mean link if longer."""
        mean_trip = self.free_flow_cost / float(self.loading.trips.demand.sum())
        return max(mean_trip, float(self.cost.links.free_flow.mean())) or 1.0


class Need(Flag):
    """What a method may ask of a cost and a loading, beyond what all of them offer."""

    NOTHING = 0
    SMOOTH = auto()  # a time for each flow
    HARD_LIMITS = auto()  # constant times up to the capacities
    WARDROP = auto()  # either of those, so that some method finds the routes at γ = 0
    SHORTEST = auto()  # a search that lists shortest routes
    LOGIT = auto()  # a smooth Φ, and flows by origin for its curvature
    FIXED_TRIPS = auto()
    CHOSEN_TRIPS = auto()  # a loading whose trips answer to its times


def offered(cost: type[Cost], stochastic: bool, multistage: bool = False) -> Need:
    """The needs that this cost meets, together with a loading for γ > 0 or for γ = 0."""
    met = Need.LOGIT if stochastic else Need.SHORTEST
    met |= Need.CHOSEN_TRIPS if multistage else Need.FIXED_TRIPS
    if issubclass(cost, SmoothCost):
        return met | Need.SMOOTH | Need.WARDROP
    return met | Need.HARD_LIMITS | Need.WARDROP if cost.hard_limits else met


@dataclass(frozen=True)
class Method:
    """A generator of iterates, and what it needs. It ends only when it is stuck."""

    name: str
    title: str
    run: Callable[[Task], Iterator[Iterate]]
    needs: Need = Need.NOTHING


class StallDetector:
    """Tells a method that rounding, and not more work, now limits its accuracy."""

    def __init__(self, iterations: int) -> None:
        self._iterations = self._left = iterations
        self._best = inf

    def exhausted(self, error: float) -> bool:
        if error < 0.99 * self._best:
            self._best, self._left = error, self._iterations
        self._left -= 1
        return self._left < 0
