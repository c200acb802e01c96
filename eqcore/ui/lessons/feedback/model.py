"""A planner's loop of mode choice and assignment, and the solver on the same town."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats
from eqcore.model import Model
from eqcore.solving import Run, StopRule
from eqcore.ui.lessons.wider_road.model import EMPTY, GAMMA, Town, equilibrium

ROUNDS = 20


class Loop(NamedTuple):
    """By round."""

    assumed: Floats  # minutes by car
    drivers: Floats  # who choose the car at the assumed time
    caused: Floats  # the minutes that those drivers cause


def loop(town: Town, share: float = 1.0, first: float = EMPTY, rounds: int = ROUNDS) -> Loop:
    """After each round the assumed time moves this share of the way to the time that it caused."""
    assumed, rows = first, []
    for _ in range(rounds):
        drivers = town.drivers(assumed)[0]
        caused = town.minutes(drivers)[0]
        rows.append((assumed, drivers, caused))
        assumed += share * (caused - assumed)
    return Loop(*np.array(rows).T)


def overshoot(town: Town) -> float:
    """Near the equilibrium, the minutes that the road loses for each minute assumed too few."""
    step = 1e-4
    caused = town.minutes(town.drivers(equilibrium(town).times[0] + np.array([-step, step])))
    return float(caused[0] - caused[1]) / (2 * step)


@lru_cache(maxsize=32)
def convex_solve(town: Town) -> list[float]:
    """The drivers at each of the solver's iterations."""
    stop_rule = StopRule(gap=1e-12, max_iterations=ROUNDS, threads=1)
    run = Run(town.network(), Model(gamma=GAMMA, mode_noise=town.noise), "auto", stop_rule)
    return [float(step.flows[0]) for step in run]
