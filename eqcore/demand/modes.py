"""Whether to drive: a logit choice between the car's time S and the other mode's time A."""

from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats

# In noises. It leaves the worse mode a share that no sum notices, and that can still grow back.
_LARGEST_LEAD = 60.0


class Split(NamedTuple):
    """By pair."""

    cost: Floats  # C = −η ln(e^(−S/η) + e^(−A/η))
    car: Floats  # shares
    other: Floats
    entropy: Floats  # Σ share·ln share, of a trip


def split(car_times: Floats, other_times: Floats, noise: float) -> Split:
    """`other_times` are infinite where there is no other mode."""
    lead = np.minimum(np.abs(other_times - car_times), _LARGEST_LEAD * noise) / noise
    odds = np.exp(-lead) * np.isfinite(other_times)
    logarithm, better = np.log1p(odds), 1 / (1 + odds)
    worse, drives = odds * better, car_times <= other_times
    return Split(
        np.minimum(car_times, other_times) - noise * logarithm,
        np.where(drives, better, worse),
        np.where(drives, worse, better),
        -logarithm - lead * worse,
    )
