"""Each exercise against arithmetic by hand, for any seed."""

from importlib import import_module
from itertools import product
from math import exp, log, sqrt

import pytest
from pytest import approx
from scipy.optimize import brentq

from eqcore.ui.lessons import LESSONS, exercise

# By lesson: the answer with no seed, and the answer as a function of the numbers that are drawn.
BY_HAND = {
    "two-roads": (2500, lambda drivers: 1000 + drivers / 3),
    "anarchy": (22.5, lambda power, minutes: minutes * power / (power + 1)),
    "braess": (2000, lambda drivers: 9000 - drivers),
    "noise": (81.8, lambda quick, extra, gamma: 100 / (1 + exp(-extra / gamma))),
    "capacity": (6, lambda ring, drivers: ring - 10),
    "toll-road": (475, lambda drivers, value, toll: drivers / 2 - 50 - 3000 * toll / value),
    "wider-road": (
        2495,
        lambda people, train, width: brentq(
            lambda f: f * (1 + exp((10 + f / (100 * width) - train) / 5)) - people, 0, people
        ),
    ),
    "feedback": (
        23.6,
        lambda people, assumed, share: (
            assumed + share * (10 + people / (1 + exp((assumed - 25) / 5)) / 100 - assumed)
        ),
    ),
    "duality": (
        61_800,
        lambda town, bypass: 3000 * town - 50 * (town - 10) ** 2 - 100 * (bypass - 25) ** 2,
    ),
    "ustm": (2.90, lambda L, A, t, u: t + (u - t) / (0.5 + sqrt(0.25 + L * A))),
    "counting": (9.31, lambda first, gamma, extra: first - gamma * log(1 + exp(-extra / gamma))),
}


class Chosen:
    """In place of a draw: given numbers, and a record of all that could have been drawn."""

    def __init__(self, **numbers):
        self.numbers, self.options = numbers, {}

    def pick(self, name, options, usual):
        self.options[name] = options
        return self.numbers.setdefault(name, usual)


def made(name, draw):
    return import_module(f"eqcore.ui.lessons.{name.replace('-', '_')}.exercise").exercise(draw)


def assert_well_posed(name, numbers):
    asked = made(name, Chosen(**numbers))
    assert asked.answer == approx(BY_HAND[name][1](**numbers), abs=asked.tolerance / 1000), numbers
    assert asked.answer > 5 * asked.tolerance, numbers
    assert not any(map(asked.accepts, asked.slips)), numbers


@pytest.mark.parametrize("name", LESSONS)
def test_an_exercise_takes_the_hand_worked_answer_and_explains_each_slip(name):
    asked = exercise(name)
    assert asked.accepts(BY_HAND[name][0])
    for slip, cause in asked.slips.items():
        assert not asked.accepts(slip) and asked.advice(slip) == cause
    for side in (-1, 1):
        assert asked.accepts(asked.answer + side * asked.tolerance)
        assert not asked.accepts(asked.answer + 1.01 * side * asked.tolerance)
        assert asked.advice(side * 1e9) == asked.hint


@pytest.mark.parametrize("name", LESSONS)
def test_every_option_and_every_corner_of_the_options_is_well_posed(name):
    usual = Chosen()
    question = made(name, usual).question
    for pick, options in usual.options.items():
        for option in options:
            assert_well_posed(name, usual.numbers | {pick: option})
        other = next(option for option in options if option != usual.numbers[pick])
        assert made(name, Chosen(**{pick: other})).question != question  # it is stated
    for corner in product(*((options[0], options[-1]) for options in usual.options.values())):
        assert_well_posed(name, dict(zip(usual.options, corner, strict=True)))
