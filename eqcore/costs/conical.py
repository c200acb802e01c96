"""The conical curve (Spiess 1990, Conical volume-delay functions, Transportation Science 24).

At the load x = f/f̄ its delay, in units of t̄, is 1 + √(u² + b²) − u − b, where u = a·(1 − x) and
b = (2a − 1)/(2a − 2). The forms below never subtract two numbers that nearly agree.
"""

import math

from eqcore.arrays import Floats
from eqcore.compiled import inlined
from eqcore.costs.hyperbola import area


def parameters(
    free_flow: Floats, capacity: Floats, alpha: Floats, period: Floats
) -> tuple[Floats, Floats]:
    """The minutes in a unit of delay, and the shape a."""
    return free_flow, alpha


@inlined
def delay_and_slope(x: float, a: float) -> tuple[float, float]:
    start = 0.5 / (a - 1)  # b − 1, which is also the value of √(u² + b²) − u on an empty link
    b, u = 1 + start, a * (1 - x)
    root = math.sqrt(u * u + b * b)
    height = b * b / (root + u) if u > 0 else root - u
    return a * x * ((height + start) / (root + a + start)), a * height / root


@inlined
def integral(x: float, a: float) -> float:
    start = 0.5 / (a - 1)
    return area(delay_and_slope(x, a)[0], start, (1 + start) ** 2) / a
