"""One road beside a railway: people choose between the car and the train."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eqcore.arrays import Floats
from eqcore.builders.textbook import parallel, rising
from eqcore.costs import SmoothCost
from eqcore.demand.modes import split
from eqcore.network import Network
from eqcore.network.transit import Transit
from eqcore.solving import Result
from eqcore.ui.lessons.exact import solved
from eqcore.ui.lessons.two_roads.model import smooth_cost

EMPTY = 10  # minutes on the empty road
# With one road γ changes no answer. Above 0 it has the solver use Newton's method on the dual,
# which takes few iterations at any η.
GAMMA = 1.0
_GAP = 1e-14  # the error in the drivers falls only as its square root
WIDTHS = tuple(tenths / 10 for tenths in range(10, 31))


class Town(NamedTuple):
    people: float = 3000
    train: float = 25  # minutes
    noise: float = 5  # η, in minutes
    width: float = 1  # the road takes 10 + flow/(100·width) minutes

    def network(self) -> Network:
        road = parallel([rising(EMPTY, 1 / (100 * self.width), 1500 * self.width)], self.people)
        pair = road.demand.origin, road.demand.destination
        return replace(road, transit=Transit(*pair, np.array([self.train], float)))

    def drivers(self, minutes: ArrayLike) -> Floats:
        """The solver's mode choice alone: how many would drive, at each of these times."""
        by_car = np.atleast_1d(np.asarray(minutes, float))
        return self.people * split(by_car, np.full_like(by_car, self.train), self.noise).car

    def minutes(self, drivers: ArrayLike) -> Floats:
        """The solver's road alone: the time that each of these flows would cause."""
        cost = _road(self.width)
        flows = np.reshape(drivers, (-1, 1)).astype(float)
        return np.concatenate([cost.free_flow + cost.delays(flow) for flow in flows])


@lru_cache(maxsize=512)
def equilibrium(town: Town) -> Result:
    return solved(town.network(), gamma=GAMMA, mode_noise=town.noise, gap=_GAP)


@lru_cache(maxsize=64)
def _road(width: float) -> SmoothCost:
    return smooth_cost(Town(width=width).network())
