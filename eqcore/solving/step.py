"""One iteration of a solve."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from eqcore.arrays import Floats
from eqcore.loading import AnyRoutes
from eqcore.network import Network


@dataclass(frozen=True, eq=False)
class SolverState:
    """Where a method stood: enough to start another solve, or to tell who drives where."""

    network: Network
    gamma: float
    demand_scale: float
    iteration: int
    delays: Floats  # the dual point, by link
    routes: AnyRoutes | None  # over the arcs of `Fleet`
    from_routes: bool  # γ > 0 is too small to matter, and `routes` make up the flows
    all_pairs: bool = False  # `routes` serve every pair that could have trips


class TracePoint(NamedTuple):
    """The numbers of one iteration. `values` and `gradients` count evaluations of Φ so far."""

    iteration: int
    seconds: float
    objective: float
    lower_bound: float
    relative_gap: float
    relative_accuracy: float
    max_overload: float
    total_travel_time: float
    values: int
    gradients: int


class Step(TracePoint):
    """A trace point with its arrays. Iteration 0 is the loading at free flow, in every method."""

    flows: Floats
    times: Floats
    class_flows: Mapping[str, Floats]  # vehicles, by class
    car_trips: float
    details: Mapping[str, Any]  # the method's own state, such as USTM's L
    state: SolverState  # not public interface
