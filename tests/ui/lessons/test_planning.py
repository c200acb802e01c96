"""The toll road, the wider road and the planner's loop, against answers worked by hand."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx

from eqcore.builders.textbook import constant, parallel, rising
from eqcore.ui.lessons.exact import solved
from eqcore.ui.lessons.feedback import text as feedback
from eqcore.ui.lessons.feedback.model import ROUNDS, convex_solve, loop, overshoot
from eqcore.ui.lessons.toll_road.model import TOLLS, least_costs, traffic
from eqcore.ui.lessons.wider_road import text as wider_road
from eqcore.ui.lessons.wider_road.model import Town, equilibrium


def test_a_toll_sorts_the_drivers_by_their_value_of_time():
    assert traffic(2).flows == approx(np.array([[600, 0], [0, 900]]), abs=1e-6)
    assert least_costs(2) == approx([18, 24]) and least_costs(0) == approx([20, 20])
    for toll in TOLLS:
        paying = max(1000 - 250 * toll, min(600, 1000 - 50 * toll))
        assert traffic(toll).flows[:, 0].sum() == approx(paying)


def test_a_wider_road_keeps_part_of_its_promise_and_almost_none_at_a_small_noise():
    old, new = equilibrium(Town()), equilibrium(Town(width=2))
    assert (old.car_trips, old.times[0]) == approx((1500, 25))
    assert (new.car_trips, new.times[0]) == approx((2120.288, 20.601439))
    assert Town(width=2).minutes(old.car_trips) == approx(17.5)
    assert 24.7 < equilibrium(Town(width=1.5, noise=0.25)).times[0] < 25


def test_every_position_of_the_wider_roads_sliders_is_an_equilibrium():
    for width, noise in product(*(control.stops for control in wider_road.CONTROLS)):
        drivers = equilibrium(Town(noise=noise, width=width)).car_trips
        minutes = 10 + drivers / (100 * width)
        assert drivers == approx(3000 / (1 + np.exp((minutes - 25) / noise)), abs=0.1)


def test_a_round_of_the_loop_is_a_mode_choice_and_then_an_assignment():
    town = Town()
    rounds = loop(town, rounds=3)
    assert rounds.assumed == approx([10, *rounds.caused[:-1]])
    for assumed, drivers, caused in zip(*rounds, strict=True):
        fixed = replace(parallel([constant(assumed)], town.people), transit=town.network().transit)
        assert solved(fixed, mode_noise=town.noise).car_trips == approx(drivers)
        assert solved(parallel([rising(10, 1 / 100)], drivers)).times[0] == approx(caused)


@pytest.mark.parametrize("noise", feedback.CONTROLS[1].stops)
def test_the_solver_always_arrives_and_the_verdict_on_the_loop_is_true(noise):
    town = Town(noise=noise)
    assert overshoot(town) == approx(7.5 / noise)
    descent = convex_solve(town)
    assert descent[-1] == approx(1500, abs=0.01) and len(descent) <= ROUNDS
    # Just past the limit, the swings shrink for hundreds of rounds before they hold their size.
    shares = np.array(feedback.CONTROLS[0].stops)
    minutes, drivers = np.full(len(shares), 10.0), []
    for _ in range(4000):
        drivers.append(3000 / (1 + np.exp((minutes - 25) / noise)))
        minutes += shares / 100 * (10 + drivers[-1] / 100 - minutes)
    for share, by_hand in zip(shares, np.array(drivers).T, strict=True):
        assert loop(town, share / 100).drivers == approx(by_hand[:ROUNDS])
        errors = abs(by_hand - 1500)
        dying = errors[-1] < max(1e-6, 0.99 * errors[1999])
        assert dying != ("never settles" in feedback.play(share, noise).verdict), share
