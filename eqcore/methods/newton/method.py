"""A damped proximal Newton method on the dual: the fast method for γ > 0."""

from collections import deque
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, dot
from eqcore.loading import AnyRoutes
from eqcore.loading.base import Load, Parts
from eqcore.methods.base import Iterate, StallDetector, Task, certify
from eqcore.methods.newton.hessian import Hessian
from eqcore.methods.zero_noise import solve_at_zero_noise

_FIRST_DAMPING = 0.01
_PASSES = 6
_FORCING = 0.1  # a step leaves this share of the quadratic model's residual
_SECANTS = 12
# A warm start is given up after so many steps that fail to halve an error still above this.
_WARM_PATIENCE, _WITHIN_REACH = 6, 1e-4
_FAINT, _LOST = 1e-6, 1e-13  # the γ = 0 flows may do; and γ is lost in the rounding of times
_LOOPING = 0.01  # the share of traffic going backward above which the curvature needs correcting


class _Step(NamedTuple):
    delays: Floats
    load: Load
    length: float  # of the proposed move
    fall: float  # of F


def newton(task: Task) -> Iterator[Iterate]:
    """Minimise F = Φ + h by steps that take Φ as a quadratic and h as it is.

    The quadratic holds while route times change by about γ. So the method starts from the answer at
    γ = 0, which is that close whatever γ is, or from an earlier answer at a like γ for as long as
    that pays. The flows are the loading at the current times. The damping, in units of a link's
    flow over γ, falls while the quadratic predicts well.

    Lee, Sun and Saunders (2014), "Proximal Newton-type methods for minimizing composite functions".
    """
    cost, loading, start = task.cost, task.loading, task.start
    if start.delays is not None and 0 < start.gamma <= 3 * loading.gamma:
        best, left = inf, _WARM_PATIENCE
        for iterate in _descend(task, start.delays, start.routes):
            yield iterate
            error = iterate.error(task.free_flow_cost)
            best, left = (error, _WARM_PATIENCE) if error < best / 2 else (best, left - 1)
            if left <= 0 and error > _WITHIN_REACH:
                break
        else:
            return
    wardrop = _wardrop(task)
    if wardrop is None:
        return
    delays, routes = wardrop.delays, wardrop.routes
    if _noise(task, wardrop) < _FAINT and routes and loading.admits(routes):
        # The routes' entropy term is never positive, so leaving it out keeps an upper bound.
        of_demand = wardrop.objective - cost.integral(wardrop.flows)
        value = loading.value(cost.free_flow + delays)
        yield certify(cost, wardrop.flows, of_demand, delays, value, routes, from_routes=True)
        if _noise(task, wardrop) < _LOST:
            return
    yield from _descend(task, delays, routes)


def _descend(task: Task, delays: Floats, routes: AnyRoutes | None) -> Iterator[Iterate]:
    cost, loading = task.cost, task.loading
    parts = loading.blank_parts()
    here = loading(cost.free_flow + delays, parts)
    damping, stall = _FIRST_DAMPING, StallDetector(50)
    secants: deque[tuple[Floats, Floats]] = deque(maxlen=_SECANTS)
    while True:
        iterate = certify(cost, here.flows, here.entropy, delays, here.value, routes)
        yield iterate
        curvature = loading.curvature(parts)
        if curvature.backward < _LOOPING:
            secants.clear()
        scale = (here.flows + 1e-3 * here.flows[: loading.arcs.links].mean()) / loading.gamma
        step = None
        while step is None:
            if damping > 1e12 or task.interrupted():
                return
            hessian = Hessian(curvature, damping * scale, secants)
            target, promised = _propose(task, delays, here.flows, hessian)
            step = _search(task, delays, here, target, parts) if promised > 0 else None
            if step is None or step.length < 1:
                damping *= 10 if step is None else min(2 / step.length, 10)
            elif step.fall > 0.75 * promised:
                damping = max(damping / 5, min(task.gap, 1e-6))
            elif step.fall < 0.3 * promised:
                damping *= 2
        unseen = step.fall < 1e-12 * abs(iterate.lower_bound)
        if unseen and stall.exhausted(iterate.error(task.free_flow_cost)):
            return
        secants.append((step.delays - delays, here.flows - step.load.flows))
        delays, here = step.delays, step.load


def _wardrop(task: Task) -> Iterate | None:
    """The answer at γ = 0, close enough that the mean driver's regret is a hundredth of γ."""
    if task.wardrop is not None:
        return task.wardrop
    regret = 0.01 * task.loading.gamma * float(task.loading.trips.demand.sum())

    def close(iterate: Iterate) -> bool:
        error = iterate.error(task.free_flow_cost)
        if _noise(task, iterate) < min(task.gap / 20, _FAINT) and error <= task.gap / 2:
            return True
        return iterate.gap <= regret and iterate.forbidden <= 1e-4 and error <= 0.01

    return solve_at_zero_noise(task, close)


def _noise(task: Task, iterate: Iterate) -> float:
    """γ as a share of the mean trip. When it is tiny, the loading is all or nothing."""
    total = task.loading.gamma * float(task.loading.trips.demand.sum())
    return total / size if (size := max(iterate.objective, task.free_flow_cost)) else inf


def _propose(task: Task, delays: Floats, flows: Floats, hessian: Hessian) -> tuple[Floats, float]:
    """Nearly minimise −⟨f, δ⟩ + ½⟨δ, Hδ⟩ + h(s + δ). Return s + δ, and how far that sum falls.

    A link's curve of flow against delay is steep or has a corner, so a tangent to it holds only
    nearby. Each pass therefore moves every link onto its curve, by the prox in the metric of H's
    diagonal, and then solves the linear system of the tangents there.
    """
    cost, diagonal = task.cost, hessian.diagonal
    point, wanted = delays, flows
    best, best_fall, enough = delays, 0.0, None
    for remaining in range(_PASSES, -1, -1):
        landed = cost.prox(point + wanted / diagonal, 1 / diagonal)
        admitted = np.maximum(wanted - diagonal * (landed - point), 0.0)
        move = landed - delays
        wanted = flows - hessian(move)
        enough = enough or _FORCING**2 * dot(move, move * diagonal)
        fall = dot(flows + wanted, move) / 2 - cost.conjugate_change(delays, landed)
        if fall > best_fall:
            best, best_fall = landed, fall
            further = cost.prox(landed + wanted / diagonal, 1 / diagonal) - landed
            if dot(further, further * diagonal) <= enough:
                break
        if remaining == 0 or task.interrupted():
            break
        conjugate_curvature = cost.conjugate_curvature(admitted, landed)
        free = conjugate_curvature < 1e12 * diagonal
        extra = np.where(free, conjugate_curvature, 0.0)
        point = landed + hessian.solve(extra, free, wanted - admitted, enough / 4)
        wanted = flows - hessian(point - delays)
    return best, best_fall


def _search(task: Task, delays: Floats, here: Load, target: Floats, parts: Parts) -> _Step | None:
    """Backtrack from `target` until F falls by a fair share of what its slope promises."""
    cost, length = task.cost, 1.0
    slope = dot(here.flows, target - delays) - cost.conjugate_change(delays, target)
    while length > 1e-6 and not task.interrupted():
        trial = (1 - length) * delays + length * target
        there = task.loading(cost.free_flow + trial, parts)
        fall = here.value - there.value
        if abs(fall) < 1e-10 * abs(here.value):  # lost in rounding: integrate the gradient instead
            fall = dot(here.flows + there.flows, trial - delays) / 2
        fall -= cost.conjugate_change(delays, trial)
        if fall > 0.01 * length * slope:
            return _Step(trial, there, length, fall)
        length *= min(max(0.5 * length * slope / (length * slope - fall), 0.1), 0.5)
    return None
