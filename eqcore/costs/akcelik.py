"""Akçelik's curve (1991, Travel time functions for transport planning purposes, Australian Road
Research 21).

At the load x = f/f̄ its delay, in units of 15·T minutes, is x − 1 + √((x − 1)² + k·x), where
k = 8J/(f̄·T). The delay does not depend on t̄, so a link of no length can have one.
"""

import math

from eqcore.arrays import Floats
from eqcore.compiled import inlined
from eqcore.costs.hyperbola import area


def parameters(
    free_flow: Floats, capacity: Floats, alpha: Floats, period: Floats
) -> tuple[Floats, Floats]:
    """The minutes in a unit of delay, and the shape k."""
    return 15 * period, 8 * alpha / (capacity * period)


@inlined
def delay_and_slope(x: float, k: float) -> tuple[float, float]:
    spare = 1 - x
    root = math.sqrt(spare * spare + k * x)
    # Under capacity the root nearly equals `spare`, and their difference would be mostly rounding.
    delay = k * x / (root + spare) if spare > 0 else root - spare
    return delay, (delay + k / 2) / root


@inlined
def integral(x: float, k: float) -> float:
    return area(delay_and_slope(x, k)[0], k / 2, k * (1 - k / 4))
