"""Pigou's two roads: the price of anarchy, and the toll that removes it."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats
from eqcore.builders.textbook import constant, parallel, rising
from eqcore.network import Network
from eqcore.solving import Result
from eqcore.ui.lessons.exact import mean_trip, solved

DEMAND, MINUTES = 1000.0, 30.0


class Anarchy(NamedTuple):
    selfish: Result
    best: Result
    price: float  # of anarchy
    toll: float  # the marginal-cost toll on the bridge, in minutes
    tolls: Floats
    trips: Floats  # the mean trip under each of `tolls`


def ring_and_bridge(power: float, toll: float = 0.0, minutes: float = MINUTES) -> Network:
    """A ring road of so many minutes, and a tolled bridge of minutes·(flow/1000)^power."""
    bridge = rising(0, minutes / DEMAND**power, DEMAND, power)
    network = parallel([constant(minutes, DEMAND), bridge], DEMAND)
    return replace(network, charge=np.array([0.0, toll]))


@lru_cache(maxsize=256)
def tolled(power: float, toll: float) -> Result:
    return solved(ring_and_bridge(power, toll))


@lru_cache(maxsize=8)
def anarchy(power: float) -> Anarchy:
    selfish, best = tolled(power, 0.0), solved(ring_and_bridge(power), objective="system")
    assert best.tolls is not None
    tolls = np.linspace(0, MINUTES, 61)
    trips = np.array([mean_trip(tolled(power, float(toll))) for toll in tolls])
    price = selfish.total_travel_time / best.total_travel_time
    return Anarchy(selfish, best, price, float(best.tolls[1]), tolls, trips)
