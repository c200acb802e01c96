"""Curves that give only their delay, slope and integral, and all that follows from those three.

Such a curve is a file with a delay g(x, shape) at the load x = f/f̄, which rises from g(0) = 0.
"""

from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Ints
from eqcore.compiled import kernel
from eqcore.costs import akcelik, conical

NONE, _CONICAL, _AKCELIK = range(3)
# By a network's name for the curve. `_own` and `_own_integral` have a line for each too.
KINDS = {"conical": (_CONICAL, conical.parameters), "akcelik": (_AKCELIK, akcelik.parameters)}

_NUDGE = 1e-6  # of the load, for the difference of slopes that stands in for g″


class Shapes(NamedTuple):
    """By link, a delay of minutes·g(f/capacity, shape). The kind NONE gives 0 throughout."""

    kind: Ints
    capacity: Floats
    minutes: Floats
    shape: Floats
    marginal: bool = False  # g + x·g′ takes the place of g


@kernel
def _own(kind: int, x: float, shape: float) -> tuple[float, float]:
    if kind == _CONICAL:
        return conical.delay_and_slope(x, shape)
    return akcelik.delay_and_slope(x, shape)


@kernel
def _own_integral(kind: int, x: float, shape: float) -> float:
    if kind == _CONICAL:
        return conical.integral(x, shape)
    return akcelik.integral(x, shape)


@kernel
def delay_at(kind: int, x: float, shape: float, marginal: bool) -> float:
    """g, or the marginal g + x·g′."""
    delay, slope = _own(kind, x, shape)
    return delay + x * slope if marginal else delay


@kernel
def slope_of(kind: int, x: float, shape: float, marginal: bool) -> float:
    """g′, or 2g′ + x·g″. Slopes only choose steps, so an estimate of g″ spoils no answer."""
    slope = _own(kind, x, shape)[1]
    if not marginal:
        return slope
    above, below = _own(kind, x * (1 + _NUDGE), shape)[1], _own(kind, x * (1 - _NUDGE), shape)[1]
    return 2 * slope + (above - below) / (2 * _NUDGE)


@kernel
def _root(kind: int, shape: float, marginal: bool, line: float, target: float) -> float:
    """The load x at which the delay plus line·x is `target`, which is above 0.

    A marginal delay is not convex, and Newton's method alone could cycle on it. So a step that
    leaves the bracket, or is not half of the step before last, gives way to bisection.
    """
    x = min(target / (slope_of(kind, 0.0, shape, marginal) + line), 1.0)
    low, high, last, before_last = 0.0, np.inf, np.inf, np.inf
    for _ in range(200):
        miss = delay_at(kind, x, shape, marginal) + line * x - target
        step = miss / (slope_of(kind, x, shape, marginal) + line)
        if abs(step) <= 1e-15 * x or (abs(miss) <= 1e-10 * target and abs(step) <= 1e-10 * x):
            return x - step
        low, high = (x, high) if miss < 0 else (low, x)
        if high < np.inf and not (low < x - step < high and 2 * abs(step) <= before_last):
            step = x - (low + high) / 2
        if step == 0:
            break
        x, last, before_last = x - step, abs(step), last
    return x


@kernel
def delays(shapes: Shapes, flows: Floats) -> Floats:
    """τ(f) − t̄."""
    found = np.zeros(len(flows))
    for link, kind in enumerate(shapes.kind):
        if kind != NONE:
            x = flows[link] / shapes.capacity[link]
            delay = delay_at(kind, x, shapes.shape[link], shapes.marginal)
            found[link] = shapes.minutes[link] * delay
    return found


@kernel
def slopes(shapes: Shapes, flows: Floats) -> Floats:
    """τ′(f)."""
    found = np.zeros(len(flows))
    for link, kind in enumerate(shapes.kind):
        if kind != NONE:
            x = flows[link] / shapes.capacity[link]
            slope = slope_of(kind, x, shapes.shape[link], shapes.marginal)
            found[link] = shapes.minutes[link] / shapes.capacity[link] * slope
    return found


@kernel
def areas(shapes: Shapes, flows: Floats) -> Floats:
    """The integral of the delay, from no flow to f."""
    found = np.zeros(len(flows))
    for link, kind in enumerate(shapes.kind):
        if kind != NONE:
            x, shape = flows[link] / shapes.capacity[link], shapes.shape[link]
            area = x * _own(kind, x, shape)[0] if shapes.marginal else _own_integral(kind, x, shape)
            found[link] = shapes.minutes[link] * shapes.capacity[link] * area
    return found


@kernel
def flows_where(shapes: Shapes, weight: Floats, pull: Floats) -> Floats:
    """The f ≥ 0 at which the delay plus weight·f is `pull`. With no weight, the curve's inverse."""
    found = np.zeros(len(pull))
    for link, kind in enumerate(shapes.kind):
        if kind != NONE and pull[link] > 0:
            minutes, capacity = shapes.minutes[link], shapes.capacity[link]
            line, target = weight[link] * capacity / minutes, pull[link] / minutes
            if line < np.inf:
                x = _root(kind, shapes.shape[link], shapes.marginal, line, target)
                found[link] = capacity * x
    return found
