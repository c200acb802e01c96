"""A solve in the pool, recorded for the live map."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from math import ceil, isfinite
from time import monotonic

import numpy as np

from eqcore.loading.threads import available_cores
from eqcore.model import Model
from eqcore.network import Network
from eqcore.solving import METHODS, Result, Run, Step, StopRule
from eqcore.solving.feasibility import rounded
from eqcore.solving.result import proven_error
from eqcore.ui.jobs.pool import POOL, Job
from eqcore.viz.recording import Frame, FrameSampler, Recording, usual_width

MAX_SECONDS = 30.0
MAX_ITERATIONS = 20_000

_ROUNDING = 1e-16  # an exact answer, on a logarithmic axis
_SHOW_EVERY = 0.1  # seconds, when no frame is due anyway


@dataclass(frozen=True)
class Request:
    """Everything that an answer depends on. Equal requests share one solve."""

    network: Network
    model: Model
    method: str
    gap: float


def record_solve(request: Request, job: Job[Recording]) -> Iterator[Recording | None]:
    """Solve, and yield the recording so far now and then."""
    threads = max(1, available_cores() - 1 - POOL.load)  # one core is for solving ahead
    stop_rule = StopRule(
        gap=request.gap, max_iterations=MAX_ITERATIONS, max_seconds=MAX_SECONDS, threads=threads
    )
    run = Run(request.network, request.model, request.method, stop_rule)
    job.on_cancel(run.stop)
    with closing(run):
        yield from recordings(run)


def recordings(run: Run) -> Iterator[Recording | None]:
    """Take a run's steps. The last value is the whole recording."""
    network, model = run.network, run.model
    step = next(run)
    best = step.relative_accuracy  # so far: N is the count of iterations needed to reach it
    sampler = FrameSampler(network.link_count)
    method = METHODS[run.method].title
    cost = run.problem.cost.links
    possible = np.where(model.stable & cost.congestible, 1.5 * cost.capacity, np.inf)
    recording = Recording(
        title=title_of(model),
        frames=sampler.add(_frame(step, run, best)),
        capacity=cost.capacity,
        free_flow=cost.free_flow,
        widest=usual_width(np.minimum(step.flows, possible)) / min(model.demand_scale, 1),
        queues=model.stable,
        status=f"Solving · {method}",
    )
    yield recording
    shown = monotonic()
    for step in run:
        best = min(best, step.relative_accuracy)
        if sampler.wants(step.iteration) or monotonic() - shown > _SHOW_EVERY:
            shown = monotonic()
            yield replace(recording, frames=sampler.add(_frame(step, run, best)))
        else:
            yield None
    frames, result = sampler.add(_frame(step, run, best)), run.result
    yield replace(recording, frames=frames, status=f"{_ending(result)} · {method}", note=_note(run))


def title_of(model: Model) -> str:
    kinds = {"multi-stage": model.multistage, "system optimum": model.objective == "system"}
    return ", ".join([model.name, *(kind for kind, holds in kinds.items() if holds)])


def _note(run: Run) -> str:
    result = run.result
    if result.status != "stopped":
        return ""
    error = proven_error(result, result.model)
    return (
        f"After {result.iterations:,} iterations this method's error is {power_of_ten(error)}, "
        f"short of {power_of_ten(run.stop_rule.gap)}. The answer comes from a faster one."
    )


def _frame(step: Step, run: Run, accuracy: float) -> Frame:
    mean = step.total_travel_time / (step.car_trips or 1.0)
    parts = [f"iteration {step.iteration:,}"]
    # Before any queue has formed, an overloaded flow has a gap of 0 that proves nothing.
    if step.iteration or not (run.model.stable and step.max_overload):
        parts.append(f"gap {power_of_ten(step.relative_gap)}")
    if run.model.stable:
        parts.append(f"overload {100 * step.max_overload:,.2f}%")
    trip = "car trip" if run.model.mode_noise else "trip"
    parts.append(f"mean {trip} {f'{mean:,.1f}' if mean < 1e5 else power_of_ten(mean)} min")
    if run.model.mode_noise:
        parts.append(f"{step.car_trips / run.problem.trips:.1%} by car")
    return Frame.of(
        step.iteration,
        " · ".join(parts),
        step.flows,
        step.times,
        accuracy=max(accuracy, _ROUNDING),
        objective=step.objective,
        bound=step.lower_bound,
    )


def power_of_ten(number: float) -> str:
    if not isfinite(number):
        return "∞"
    if number < 1e-15:
        return "0"
    digits, exponent = f"{number:.1e}".split("e")
    return f"{digits}e{int(exponent)}" if int(exponent) else f"{number:.2g}"


def upper_bound(error: float) -> str:
    """An error that is claimed as proved: rounded up, and never less than rounding can hide."""
    return power_of_ten(rounded(max(error, 1e-15), ceil, 2) if isfinite(error) else error)


def _ending(result: Result) -> str:
    if result.status == "infeasible":
        return "No equilibrium"
    verdict = "Converged in" if result.status == "converged" else "Not converged after"
    return f"{verdict} {max(result.seconds, 0.01):.2f} s"
