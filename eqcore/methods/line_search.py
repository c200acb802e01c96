"""What the link-based methods for Beckmann's model at γ = 0 share."""

import numpy as np

from eqcore.arrays import Floats, dot
from eqcore.costs import SmoothCost
from eqcore.methods.base import Iterate, Task, certify


def first_flows(task: Task) -> Floats:
    """The earlier answer's routes when there are any, or else all-or-nothing flows."""
    if task.start.routes is not None:
        return task.loading.arcs.route_flows(task.start.routes)
    if task.start.delays is not None:
        return task.loading(task.cost.free_flow + task.start.delays).flows
    return task.free_flows


def linearise(task: Task, flows: Floats) -> tuple[Iterate, Floats]:
    """The certificate of `flows`, and the all-or-nothing flows at their times."""
    cost = task.smooth_cost
    delays = cost.delays(flows)
    target = task.loading(cost.free_flow + delays)
    return certify(cost, flows, 0.0, delays, target.value), target.flows


def best_step(cost: SmoothCost, flows: Floats, target: Floats, extra: float = 0.0) -> float:
    """The step in [0, 1] toward `target` that minimises Σ σ + extra·step.

    It is found by Newton's method inside a bracket.
    """
    direction = target - flows
    constant, squared = dot(cost.free_flow, direction) + extra, np.square(direction)
    low, high, step = 0.0, 1.0, 1.0
    for attempt in range(200):
        there = (1 - step) * flows + step * target
        slope = constant + dot(cost.delays(there), direction)
        low, high = (step, high) if slope <= 0 else (low, step)
        curvature = dot(cost.slopes(there), squared)
        newton = step - slope / curvature if curvature > 0 else -1.0
        if high - low <= 1e-12 * high or abs(newton - step) <= 1e-10 * step:
            break
        # Newton's method crawls down a steep curve, so later attempts alternate with bisection.
        trusted = low < newton < high and (attempt < 8 or attempt % 2 == 1)
        step = newton if trusted else (low + high) / 2
    return step
