"""The answer at γ = 0, which orders the acyclic route set and starts Newton's method."""

from collections.abc import Callable
from dataclasses import replace

from eqcore.loading import RouteSearch
from eqcore.loading.by_class import hop_limited, search_like
from eqcore.methods.base import Iterate, Start, Task
from eqcore.methods.column_generation.method import column_generation
from eqcore.methods.multistage.method import multistage
from eqcore.methods.route_projection.method import route_projection

_MAX_ITERATIONS = 300


def solve_at_zero_noise(task: Task, close: Callable[[Iterate], bool]) -> Iterate | None:
    """The task's model with γ = 0, until `close`; None if interrupted before any iterate.

    If that answer needs routes of more than the H links of the task's walks, it is found again
    without them.
    """
    loading = task.loading
    search = search_like(loading, task.hierarchies)
    answer = _solve(task, search, close)
    if loading.max_links and answer and answer.routes and not loading.admits(answer.routes):
        return _solve(replace(task, start=Start(answer.delays)), hop_limited(loading), close)
    return answer


def _solve(task: Task, search: RouteSearch, close: Callable[[Iterate], bool]) -> Iterate | None:
    if task.loading.routes is not task.loading:
        gap = task.gap if task.cost.hard_limits else 0.0
        iterates = multistage(replace(task, loading=task.loading.with_routes(search), gap=gap))
    elif task.cost.hard_limits:
        iterates = column_generation(replace(task, loading=search))
    else:
        iterates = route_projection(replace(task, loading=search, gap=0.0))
    iterate = None
    for count, iterate in enumerate(iterates):
        if close(iterate) or count == _MAX_ITERATIONS or task.interrupted():
            break
    task.loading.values += search.values
    task.loading.gradients += search.gradients
    return iterate
