"""Distances on the Earth."""

import numpy as np

from eqcore.arrays import Floats

EARTH_RADIUS_KM = 6371.009


def kilometres(start: Floats, end: Floats) -> Floats:
    """Great-circle distances between points given as (..., 2) longitude and latitude."""
    start, end = np.radians(start), np.radians(end)
    across = np.sin((end - start) / 2) ** 2
    haversine = across[..., 1] + np.cos(start[..., 1]) * np.cos(end[..., 1]) * across[..., 0]
    distance: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
    return distance
