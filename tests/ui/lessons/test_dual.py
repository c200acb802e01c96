"""What the lessons on duality and on USTM claim."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from eqcore.ui.lessons import lesson
from eqcore.ui.lessons.duality import model as duality
from eqcore.ui.lessons.ustm import model as ustm


def test_every_guess_brackets_the_answer_and_only_the_equilibrium_closes_the_gap():
    least = duality.answer().objective
    for town, bypass in product(range(10, 41, 5), range(25, 41, 5)):
        bounds = duality.guess(town, bypass)
        assert bounds.flows.sum() == approx(3000)
        assert bounds.lower <= least + 1e-6 and least <= bounds.upper + 1e-6
        assert (bounds.gap < 1e-6) == (town == bypass == 30)


def test_the_bound_is_the_quicker_time_for_all_less_two_triangles():
    hill = duality.hill()
    town, bypass = np.meshgrid(hill.first, hill.second)
    triangles = (town - 10) ** 2 * 100 / 2 + (bypass - 25) ** 2 * 200 / 2
    assert hill.bound == approx(3000 * np.minimum(town, bypass) - triangles)
    assert (town.flat[hill.bound.argmax()], bypass.flat[hill.bound.argmax()]) == (30, 30)


@pytest.mark.parametrize("gamma", [0, 0.5, 2])
def test_ustm_moves_by_similar_triangles_and_adapts_l(gamma):
    climb = ustm.climb(gamma)
    smoothness, weight = climb.first_smoothness, 0
    assert len(climb.moves) == ustm.STEPS
    for move in climb.moves:
        for near, far in (move.y, move.u_before), (move.t, move.u):
            assert near - move.t_before == approx(move.share * (far - move.t_before), abs=1e-12)
        assert move.tried == approx(smoothness / 2 * 2.0 ** np.arange(len(move.tried)))
        alpha = ustm.step_weight(move.tried[-1], weight)  # as the exercise works it out
        weight += alpha
        assert move.share == approx(alpha / weight)
        assert move.lower_bound <= climb.answer.objective + 1e-9
        assert max(*move.u, *move.t) < ustm.MAX_TIME  # it stays in the picture
        smoothness = move.tried[-1]


def test_the_lesson_opens_on_the_first_step_whose_triangles_are_no_lines():
    def area(move):
        return abs(np.linalg.det([move.u_before - move.t_before, move.u - move.t_before])) / 2

    step, gamma = (control.default for control in lesson("ustm").controls)
    *flat, first = map(area, ustm.climb(gamma).moves[:step])
    assert flat == approx([0, 0]) and first > 0.01


def test_without_noise_the_steps_shorten():
    smooth, sharp = ustm.climb(2), ustm.climb(0)
    assert all(
        blunt.tried[-1] < keen.tried[-1] and blunt.share >= keen.share
        for blunt, keen in zip(smooth.moves, sharp.moves, strict=True)
    )
    left = [climb.answer.objective - climb.moves[-1].lower_bound for climb in (smooth, sharp)]
    assert left[0] < 1e-3 and left[1] > 1
    assert smooth.moves[-1].t == approx([2 + 2.2990959494, 1.5 + 2 * 1.7009040506], abs=1e-3)
