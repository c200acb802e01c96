"""Two groups of drivers who put different values on their time, and a toll road."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats
from eqcore.builders.textbook import parallel, rising
from eqcore.network import Network, VehicleClass, with_classes
from eqcore.ui.lessons.exact import solved


class Group(NamedTuple):
    name: str
    drivers: float
    value_of_time: float  # euros an hour

    @property
    def toll_factor(self) -> float:
        """The minutes that a euro is worth."""
        return 60 / self.value_of_time


class Traffic(NamedTuple):
    flows: Floats  # (groups, roads)
    times: Floats  # by road, without the toll
    costs: Floats  # (groups, roads): the time, plus the minutes that the toll is worth


HURRIED, THRIFTY = Group("hurried", 600, 60), Group("thrifty", 900, 12)
TOLL = 2  # euros
TOLLS = tuple(fifths / 5 for fifths in range(51))


def toll_and_free(toll: float, groups: tuple[Group, Group] = (HURRIED, THRIFTY)) -> Network:
    """A toll road of 10 + flow/100 minutes, and a free one of 15 + flow/100."""
    roads = parallel([rising(10, 1 / 100, 1000), rising(15, 1 / 100, 1000)], 1)
    classes = [
        VehicleClass(
            group.name,
            replace(roads.demand, trips=np.array([group.drivers], float)),
            toll_factor=group.toll_factor,
        )
        for group in groups
    ]
    return replace(with_classes(roads, classes), toll=np.array([toll, 0.0]))


@lru_cache(maxsize=512)
def traffic(toll: float, hurried: Group = HURRIED, thrifty: Group = THRIFTY) -> Traffic:
    groups = hurried, thrifty
    result = solved(toll_and_free(toll, groups))
    flows = np.array([result.class_flows[group.name] for group in groups])
    tolls = np.outer([group.toll_factor for group in groups], result.network.toll)
    return Traffic(flows, result.times, result.times + tolls)


def least_costs(toll: float, hurried: Group = HURRIED) -> Floats:
    """By group, what the trip costs it, in minutes."""
    costs: Floats = traffic(toll, hurried).costs.min(axis=1)
    return costs
