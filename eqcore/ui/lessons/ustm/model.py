"""USTM on two links, a step at a time."""

from functools import lru_cache
from itertools import pairwise
from math import sqrt
from typing import NamedTuple

from eqcore.arrays import Floats, norm
from eqcore.builders.textbook import two_linear_roads
from eqcore.model import Model
from eqcore.solving import Result, Run, StopRule
from eqcore.ui.lessons.duality.model import Landscape, landscape
from eqcore.ui.lessons.exact import solved

STEPS = 20
EPSILON = 0.3  # trip-minutes: loose, so that the steps at γ = 0 are long enough to see
MAX_TIME = 5.5


class Move(NamedTuple):
    """One step, from the points `u_before` and `t_before`."""

    u_before: Floats
    t_before: Floats
    y: Floats
    u: Floats
    t: Floats
    share: float  # α/A: how far y and t lie toward u
    tried: tuple[float, ...]  # the values of L, of which the last was accepted
    lower_bound: float


class Climb(NamedTuple):
    first_smoothness: float  # L before the first step
    moves: tuple[Move, ...]
    answer: Result
    hill: Landscape


def step_weight(smoothness: float, weight: float) -> float:
    """The α of a step: the root of Lα² = A + α, where A is the weight of the steps before it."""
    return (1 + sqrt(1 + 4 * smoothness * weight)) / (2 * smoothness)


@lru_cache(maxsize=8)
def climb(gamma: float) -> Climb:
    network = two_linear_roads()
    stop_rule = StopRule(epsilon=EPSILON, max_iterations=STEPS, threads=1, reached=lambda _: False)
    run = Run(network, Model(gamma=gamma), "ustm", stop_rule)
    steps, moves = list(run), []
    u = t = run.problem.cost.free_flow
    first_smoothness = norm(steps[0].flows) / norm(t)
    for before, step in pairwise(steps):
        state, trials = step.details, step.gradients - before.gradients
        tried = tuple(state["L"] / 2**refused for refused in reversed(range(trials)))
        share = state["alpha"] / state["A"]
        moves.append(Move(u, t, state["y"], state["u"], state["t"], share, tried, step.lower_bound))
        u, t = state["u"], state["t"]
    hill = landscape(run.problem, MAX_TIME, 0.1)
    return Climb(first_smoothness, tuple(moves), solved(network, gamma=gamma), hill)
