"""Pairs that stay closed, and chosen trips that do not fit under hard capacities."""

from dataclasses import replace

import pytest

import eqcore
from eqcore.network import Transit
from tests.networks import by_hand, published

AMPLE = 1e9


def all_joined(nodes):
    return [(a, b, 1 + abs(a - b), AMPLE) for a in range(nodes) for b in range(nodes) if a != b]


def table_of(result):
    table = result.demand_frame()
    return dict(zip(zip(table.origin, table.destination, strict=True), table.trips, strict=True))


def test_a_zone_that_sends_all_that_the_others_take_closes_their_pairs():
    given = {(0, 1): 5, (0, 2): 5, (1, 0): 3, (2, 0): 3}
    result = eqcore.solve(by_hand(all_joined(3), given), destination_noise=1)
    assert table_of(result) == pytest.approx(given)
    (warning,) = result.warnings
    assert "from 1 to 2, from 2 to 1: the zones' totals leave no room" in warning


def test_a_pair_with_no_route_is_named():
    links = [(0, 2, 1, AMPLE), (0, 3, 1, AMPLE), (1, 3, 1, AMPLE)]
    given = {(0, 2): 4, (0, 3): 1, (1, 3): 2}
    result = eqcore.solve(by_hand(links, given), destination_noise=1)
    assert table_of(result) == pytest.approx(given)
    assert result.warnings == ("Nobody can choose to go from 1 to 2: there is no route.",)


def test_totals_beyond_what_rounding_allows_are_refused():
    given = {(0, 1): 1000, (1, 2): 1e-100, (2, 3): 1e-100, (3, 0): 5}
    with pytest.raises(eqcore.InputError, match=r"too unequal.* 1e-100 to 1000 trips"):
        eqcore.solve(by_hand(all_joined(4), given), destination_noise=1)


def two_by_two(straight, across):
    """Zones 0 and 1 each send 10 trips straight on, to 2 and to 3, over links of these sizes."""
    links = [(0, 2, 1, straight), (1, 3, 1, straight), (0, 3, 2, across), (1, 2, 2, across)]
    return by_hand(links, {(0, 2): 10, (1, 3): 10})


@pytest.mark.parametrize("gamma", [0, 0.5])
def test_trips_fit_if_any_table_with_their_totals_does(gamma):
    network = two_by_two(straight=4, across=7)
    assert eqcore.solve(network, mu=0, gamma=gamma).status == "infeasible"
    result = eqcore.solve(network, mu=0, gamma=gamma, destination_noise=1, gap=1e-9)
    assert result.status == "converged"
    assert result.flows == pytest.approx([4, 4, 6, 6])


@pytest.mark.parametrize("gamma", [0, 0.5])
def test_the_least_scale_is_that_of_the_best_table(gamma):
    network, model = two_by_two(3, 5), {"mu": 0, "gamma": gamma, "destination_noise": 1}
    short = eqcore.solve(network, **model)
    assert (short.status, short.min_capacity_scale) == ("infeasible", pytest.approx(10 / 8))
    assert eqcore.solve(network, **model, capacity_scale=1.26).status == "converged"


def test_only_those_with_no_other_mode_must_fit():
    network = replace(two_by_two(4, 1), transit=Transit([0], [2], [5]))
    short = eqcore.solve(network, mu=0, mode_noise=1)
    assert short.min_capacity_scale == pytest.approx(10 / 4)
    assert "the bottleneck is 1 -> 3." in short.warnings[-1]


def test_too_few_links_a_route_for_a_pair_that_choice_opens_is_refused():
    links = [(0, 2, 1, AMPLE), (1, 3, 1, AMPLE), (1, 2, 1, AMPLE), (2, 3, 1, AMPLE)]
    network, walks = by_hand(links, {(0, 2): 5, (1, 3): 5}), {"gamma": 0.5, "max_links": 1}
    assert eqcore.solve(network, **walks).status == "converged"
    with pytest.raises(eqcore.InputError, match="from 0 to 3"):
        eqcore.solve(network, **walks, destination_noise=1)


def test_queues_and_sharp_choices_do_not_drive_each_other_into_a_swing(data):
    noises = {"destination_noise": 0.1, "mode_noise": 0.1}
    assert eqcore.solve(published(data, "anaheim"), mu=0, **noises).status == "converged"
