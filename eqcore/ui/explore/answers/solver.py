"""Solving one stop with the fastest method, from the nearest stop that was solved lately."""

from collections.abc import Callable
from dataclasses import replace
from math import log
from threading import Lock

import numpy as np

from eqcore.errors import InputError
from eqcore.model import Model
from eqcore.network import Network
from eqcore.solving import Result, Run, StopRule
from eqcore.solving.step import SolverState
from eqcore.ui.explore.answers.question import Question
from eqcore.work import Work

MAX_SECONDS = 90.0
# Flows are good to about the root of the gap, and the change between two stops must not be noise.
# With noise and hard capacities the overload must be under the gap too, which pins the flows.
_TIGHT_GAP, _LEAST_GAP = 1e-6, 1e-4
_MAX_ITERATIONS = 5000
_SIZE_A_SECOND = 100_000  # a usual solve takes a tenth of this allowance
_START_BYTES = 60_000_000

_lock = Lock()
_starts: list[tuple[Question, SolverState, int]] = []  # with their sizes, the oldest first


class Gridlock(InputError):
    """So many trips on so steep a curve that times explode, and the solver crawls."""

    def __init__(self, unfit: Result) -> None:
        super().__init__("The roads cannot carry these trips, so the times explode.")
        self.unfit = unfit  # the same trips under hard capacities


def solve_stop(
    question: Question, threads: int | None = None, on_run: Callable[[Run], object] = lambda _: None
) -> Work[Result]:
    """A short, tight try from a warm start; if that falls short, a long one. Raises InputError."""
    model = question.model

    def attempt(start: SolverState | None, gap: float, seconds: float) -> Work[Result]:
        limits = StopRule(max_iterations=_MAX_ITERATIONS, max_seconds=seconds, threads=threads)
        rule = replace(limits, gap=min(gap, question.gap))
        on_run(run := Run(question.network, model, "auto", rule, start))
        for _ in run:
            yield
        return run.result

    short = min(MAX_SECONDS, (1 + question.size / _SIZE_A_SECOND) * (1 if model.mu else 10))
    gap = _LEAST_GAP if model.stable and model.stochastic else _TIGHT_GAP
    result = yield from attempt(_nearest_start(question), gap, short)
    if result.status == "stopped":
        yield
        near = result.relative_gap <= _LEAST_GAP
        if not near and (unfit := overloaded(question.network, model)):
            raise Gridlock(unfit)
        result = yield from attempt(result.state if near else None, _LEAST_GAP, MAX_SECONDS)
    if result.status == "converged":
        _remember(question, result.state)
    return result


def overloaded(network: Network, model: Model) -> Result | None:
    """Proof that however the trips go, some link's delay is a hundred times that at capacity."""
    if not model.mu:
        return None
    hard = replace(model, gamma=0.0, mu=0.0)
    unfit = Run(network, hard, "auto", StopRule(max_iterations=0, max_seconds=MAX_SECONDS)).finish()
    load = (unfit.min_capacity_scale or model.capacity_scale) / model.capacity_scale
    return unfit if log(load) / model.mu > log(100) else None


def _nearest_start(question: Question) -> SolverState | None:
    with _lock:
        alike = [(asked, state) for asked, state, _ in _starts if asked.token == question.token]
    if not alike:
        return None
    return min(alike, key=lambda each: _distance(each[0].model, question.model))[1]


def _distance(old: Model, new: Model) -> float:
    """Roughly how many stops apart."""
    loads = (model.demand_scale / model.capacity_scale for model in (old, new))
    mus = (0.25 if model.mu is None else model.mu for model in (old, new))
    gammas = (model.gamma + 1e-3 * new.gamma + 1e-60 for model in (old, new))
    return (
        10 * abs(log(next(loads) / next(loads)))
        + 3 * abs(log((next(mus) + 0.01) / (next(mus) + 0.01)))
        + min(2 * abs(log(next(gammas) / next(gammas))), 4 if new.gamma else 1)
        + 2 * (old.routes != new.routes and old.stochastic and new.stochastic)
        + 10 * (old.objective != new.objective)
        + _noises_apart(old.destination_noise, new.destination_noise)
        + _noises_apart(old.mode_noise, new.mode_noise)
    )


def _noises_apart(old: float, new: float) -> float:
    return 3 * abs(log(old / new)) if old and new else 10 * (old != new)


def _remember(question: Question, state: SolverState) -> None:
    size = (
        100_000 + state.delays.nbytes + sum(np.asarray(part).nbytes for part in state.routes or ())
    )
    with _lock:
        _starts.append((question, state, size))
        while len(_starts) > 1 and sum(size for *_, size in _starts) > _START_BYTES:
            del _starts[0]
