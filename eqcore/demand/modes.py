"""Whether to drive: a logit choice between the car's time S and the other mode's time A."""

from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats
from eqcore.compiled import kernel

# In noises. It leaves the worse mode a share that no sum notices, and that can still grow back.
_LARGEST_LEAD = 60.0


class Split(NamedTuple):
    """By pair."""

    cost: Floats  # C = −η ln(e^(−S/η) + e^(−A/η))
    car: Floats  # shares
    other: Floats
    entropy: Floats  # Σ share·ln share, of a trip


@kernel
def split(car_times: Floats, other_times: Floats, noise: float) -> Split:
    """`other_times` are infinite where there is no other mode."""
    cost, car = np.empty_like(car_times), np.empty_like(car_times)
    other, entropy = np.empty_like(car_times), np.empty_like(car_times)
    for pair in range(len(car_times)):
        by_car, otherwise = car_times[pair], other_times[pair]
        lead = min(abs(otherwise - by_car) / noise, _LARGEST_LEAD)
        odds = np.exp(-lead) if otherwise < np.inf else 0.0
        logarithm, better = np.log(1 + odds), 1 / (1 + odds)
        worse = odds * better
        cost[pair] = min(by_car, otherwise) - noise * logarithm
        car[pair], other[pair] = (better, worse) if by_car <= otherwise else (worse, better)
        entropy[pair] = -logarithm - lead * worse
    return Split(cost, car, other, entropy)
