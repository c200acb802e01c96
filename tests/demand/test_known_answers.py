"""The multi-stage model on cases with known answers, and where a stage falls away."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import eqcore
from eqcore.builders.textbook import parallel, rising
from eqcore.network import Transit
from eqcore.notices import Kind, kind_of
from tests.networks import by_hand, published

GRID = eqcore.load("grid:4x4")
MODELS = [{}, {"gamma": 0.3}, {"gamma": 0.3, "routes": "acyclic"}, {"mu": 0}]
MODELS.append({"mu": 0, "gamma": 0.3})
BOTH = {"destination_noise": 2, "mode_noise": 3}


def road(slope, transit=25.0):
    network = parallel([rising(10, slope)], 3000, "one road")
    return replace(network, transit=Transit([0], [1], [transit]))


def solved(network, **options):
    result = eqcore.solve(network, **{"gap": 1e-9} | options)
    assert result.status == "converged", result.warnings
    return result


@pytest.mark.parametrize("method", ["auto", "ustm"])
@pytest.mark.parametrize(
    ("slope", "drivers", "minutes"), [(1 / 100, 1500, 25), (1 / 200, 2120.288, 20.601439)]
)
def test_a_wider_road_draws_more_drivers(method, slope, drivers, minutes):
    result = solved(road(slope), mode_noise=5, method=method, gap=1e-13)
    assert (result.car_trips, *result.times) == pytest.approx((drivers, minutes), rel=1e-6)
    assert (result.trips, *result.flows) == pytest.approx((3000, drivers), rel=1e-6)
    assert result.summary()["car_trips"] == result.car_trips
    assert not result.warnings


@pytest.mark.parametrize("noise", [0.01, 0.25, 0.5, 1, 1.2, 2])
def test_half_drive_where_all_and_none_would_be_equally_bad(noise):
    assert solved(road(1 / 100), mode_noise=noise, gap=1e-13).car_trips == pytest.approx(1500)


@pytest.mark.parametrize(
    ("destination", "mode", "cars", "minutes", "first_pair"),
    [
        (10, None, 360_600, 4_617_687.8, [490.197, 490.197]),
        (None, 5, 319_387.68, 5_166_754.3, [100, 96.083]),
        (10, 5, 333_593.58, 4_064_097.9, [492.953, 473.645]),
    ],
)
def test_sioux_falls(data, destination, mode, cars, minutes, first_pair):
    network = published(data, "sioux-falls")
    result = solved(network, destination_noise=destination, mode_noise=mode, gap=1e-15)
    assert (result.car_trips, result.total_travel_time) == pytest.approx((cars, minutes), rel=3e-8)
    table = pickle.loads(pickle.dumps(result)).demand_frame()
    assert list(table) == ["origin", "destination", "trips", "car_trips"]
    assert table.iloc[0].tolist() == pytest.approx([1, 2, *first_pair], abs=6e-4)
    assert (Kind.ESTIMATED_TRANSIT in map(kind_of, result.warnings)) == bool(mode)


def test_a_hard_capacity_queues_until_enough_people_leave_their_cars():
    network = replace(by_hand([(0, 1, 10, 1000)], {(0, 1): 3000}), transit=Transit([0], [1], [25]))
    result = solved(network, mu=0, mode_noise=5)
    assert (*result.flows, *result.times) == pytest.approx((1000, 25 + 5 * np.log(2)))


@pytest.mark.parametrize("model", MODELS)
def test_every_zone_keeps_its_totals_at_every_step(model):
    given = eqcore.solve(GRID, **model, max_iterations=0).demand_frame()
    for method, limit in ("auto", 0), ("auto", 2), ("ustm", 7):
        result = eqcore.solve(GRID, **model, **BOTH, method=method, max_iterations=limit)
        table = result.demand_frame()
        assert (table.origin != table.destination).all()
        assert (table.car_trips <= table.trips).all() and (table.car_trips > 0).all()
        for end in "origin", "destination":
            totals = (each.groupby(end).trips.sum() for each in (table, given))
            np.testing.assert_allclose(*totals, rtol=1e-11)


@pytest.mark.parametrize("model", MODELS)
def test_ustm_and_auto_bound_the_same_optimum(model):
    best = solved(GRID, **model, **BOTH)
    slow = solved(GRID, **model, **BOTH, method="ustm", gap=1e-3)
    for point in (*best.trace, *slow.trace):
        assert point.lower_bound <= best.objective * (1 + 1e-8)
        if not (best.model.stable and point.max_overload > 0):
            assert point.objective >= best.lower_bound * (1 - 1e-12)
    assert slow.car_trips == pytest.approx(best.car_trips, rel=0.01)


@pytest.mark.parametrize("model", MODELS)
def test_a_slow_other_mode_or_none_changes_nothing(model):
    fixed, demand = solved(GRID, **model), GRID.demand
    slow = Transit(demand.origin, demand.destination, np.full(len(demand.trips), 1e4))
    for transit in slow, Transit([], [], []):
        result = solved(replace(GRID, transit=transit), **model, mode_noise=1)
        assert result.car_trips == pytest.approx(fixed.trips, rel=1e-12)
        if model.get("routes") != "acyclic":  # whose routes may differ where times tie
            assert result.objective == pytest.approx(fixed.objective, rel=1e-8)


def test_with_great_noises_times_do_not_matter():
    table = solved(GRID, destination_noise=1e6, mode_noise=1e6, gap=1e-6).demand_frame()
    np.testing.assert_allclose(table.car_trips / table.trips, 0.5, rtol=1e-4)
    trips = table.pivot(index="origin", columns="destination", values="trips").to_numpy()
    # With no regard for time, d = a·b, so opposite corners of any rectangle have equal products.
    assert trips[0, 2] * trips[1, 3] == pytest.approx(trips[0, 3] * trips[1, 2], rel=1e-4)


@pytest.mark.parametrize("noise", [1e-2, 1e-6, 1e-300])
def test_with_next_to_no_noise_people_take_the_best_there_is(noise):
    drivers = solved(road(1 / 150), mode_noise=noise, gap=1e-7).car_trips
    assert drivers == pytest.approx(2250, rel=2e-3)
    links = [(0, 2, 1, 1e9), (0, 3, 5, 1e9), (1, 2, 4, 1e9), (1, 3, 2, 1e9)]
    network = by_hand(links, {(0, 3): 10, (1, 2): 6, (1, 3): 1})
    trips = solved(network, destination_noise=noise).demand_frame().trips
    np.testing.assert_allclose(trips, [6, 4, 0, 7], atol=1e-7)


@pytest.mark.parametrize("noise", [1e-3, 1e-300])
@pytest.mark.parametrize("model", MODELS)
def test_a_tiny_noise_neither_overflows_nor_hangs(model, noise):
    noises = {"destination_noise": noise, "mode_noise": noise}
    result = solved(GRID, **model, **noises, gap=1e-4, max_iterations=1000)
    assert np.isfinite([*result.flows, *result.times, result.car_trips]).all()


@pytest.mark.parametrize("model", MODELS)
def test_a_warm_start_gives_the_same_answer_whichever_stages_it_had(model):
    last = None
    for noises in {}, {"mode_noise": 3}, BOTH, {"destination_noise": 1}, {}:
        cold, last = solved(GRID, **model, **noises), solved(GRID, **model, **noises, start=last)
        assert last.objective == pytest.approx(cold.objective, rel=1e-8)


def test_threads_change_no_digit():
    network = eqcore.load("grid:12x12")
    one, two = (solved(network, **BOTH, gap=1e-5, threads=threads) for threads in (1, 2))
    assert np.array_equal(one.flows, two.flows) and one.car_trips == two.car_trips


def test_a_method_for_fixed_trips_is_refused_and_the_reverse():
    with pytest.raises(eqcore.InputError, match="takes the trips as fixed"):
        eqcore.solve(GRID, mode_noise=1, method="frank-wolfe")
    with pytest.raises(eqcore.InputError, match="noise"):
        eqcore.solve(GRID, method="multi-stage")
