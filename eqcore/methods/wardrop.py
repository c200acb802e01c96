"""The answer at γ = 0, which orders the acyclic route set and starts Newton's method."""

from dataclasses import replace

from eqcore.costs import Bpr
from eqcore.loading import ShortestRoutes
from eqcore.methods.base import Iterate, Task
from eqcore.methods.column_generation import column_generation
from eqcore.methods.route_projection import route_projection


def solve_at_zero_noise(task: Task, gap: float) -> Iterate | None:
    """The task's model with γ = 0, to a relative gap; None if interrupted before any iterate."""
    loading = task.loading
    shortest = ShortestRoutes(loading.graph, loading.trips, loading.threads)
    method = route_projection if isinstance(task.cost, Bpr) else column_generation
    iterate = None
    for iterate in method(replace(task, loading=shortest, gap=gap)):
        if iterate.error(task.free_flow_cost) <= gap or task.interrupted():
            break
    loading.values += shortest.values
    loading.gradients += shortest.gradients
    return iterate
