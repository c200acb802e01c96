"""Results are plain data, and what is kept between solves never shows in them."""

import gc
import json
import pickle
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import eqcore
from eqcore.builders import textbook
from eqcore.notices import Kind
from eqcore.solving import memo, ordering
from tests.solving.test_driver import MODELS

TOWN = eqcore.load("grid:4x5")
CHANGES = [
    {},
    {"demand_scale": 0.9},
    {"capacity_scale": 0.3},
    {"objective": "system"},
    {"distance_factor": 2},
    {"max_links": 9},
    {"gamma": 0.2},
]


def facts(result):
    numbers = [point._replace(seconds=0) for point in result.trace]
    return result.flows.tolist(), numbers, result.warnings, result.bottlenecks


@pytest.mark.parametrize("model", MODELS)
def test_an_unpickled_result_does_all_that_the_original_does(model):
    result = eqcore.solve(TOWN, **model)
    packed = pickle.dumps(result)
    assert b"Problem" not in packed and b"ShortestRoutes" not in packed
    copy = pickle.loads(packed)
    assert copy.to_frame().equals(result.to_frame())
    link = TOWN.link_ids[result.flows.argmax()]
    users = eqcore.link_users(copy, link)
    assert users.equals(eqcore.link_users(result, link))
    pair = users.origin[0], users.destination[0]
    assert eqcore.pair_routes(copy, *pair).equals(eqcore.pair_routes(result, *pair))
    warm = [eqcore.solve(TOWN, **model, demand_scale=0.95, start=s) for s in (copy, result)]
    assert facts(warm[0]) == facts(warm[1])
    assert eqcore.what_if(copy.network, toll={link: 1}, **model).status == "converged"


@pytest.mark.parametrize("model", MODELS)
def test_any_step_is_a_start(model):
    steps = list(eqcore.iterate(TOWN, **model, gap=1e-9))
    for step in pickle.loads(pickle.dumps(steps[1:4])):
        then = eqcore.solve(TOWN, **model, gap=1e-9, max_iterations=step.iteration)
        np.testing.assert_array_equal(step.flows, then.flows)
        warm = [eqcore.solve(TOWN, **model, start=s) for s in (step, then)]
        assert facts(warm[0]) == facts(warm[1])


def test_an_answer_does_not_depend_on_what_was_solved_before():
    asked = [model | change for model in MODELS for change in CHANGES]
    alone = [facts(eqcore.solve(replace(TOWN), **options)) for options in asked]
    with ThreadPoolExecutor(3) as pool:
        shared = list(pool.map(lambda options: facts(eqcore.solve(TOWN, **options)), asked * 2))
    assert shared == alone * 2


def test_a_new_gamma_reuses_the_orders_unless_they_were_cut_short(monkeypatch):
    town, exact = replace(TOWN), eqcore.solve(replace(TOWN), gamma=0.1, routes="acyclic")
    eqcore.solve(town, gamma=0.1, routes="acyclic", max_seconds=0)
    assert facts(eqcore.solve(town, gamma=0.1, routes="acyclic")) == facts(exact)
    monkeypatch.setattr(ordering, "solve_at_zero_noise", None)
    assert eqcore.solve(town, gamma=0.2, routes="acyclic").status == "converged"


def test_what_is_kept_is_bounded_and_goes_with_the_network(monkeypatch):
    monkeypatch.setattr(memo, "MAX_BYTES", 40_000)
    town = replace(TOWN)
    for scale in np.linspace(0.5, 1, 20):
        orders = eqcore.solve(town, gamma=0.1, routes="acyclic", demand_scale=scale).orders
    sizes = [size for _, size in memo._kept[town].values()]
    assert len(sizes) == 5 or sum(sizes) <= 40_000
    kept = weakref.ref(orders[0].nodes)
    del town, orders
    gc.collect()
    assert kept() is None


def test_notices_carry_their_kind_and_figures_through_a_pickle():
    result = pickle.loads(pickle.dumps(eqcore.solve(textbook.two_roads(5000), mu=0)))
    [notice] = result.warnings
    assert notice.kind == Kind.DOES_NOT_FIT
    assert (notice.data["capacity_scale"], notice.data["demand_scale"]) == pytest.approx(
        (1.25, 0.8)
    )
    assert json.loads(json.dumps(result.summary()))["warnings"] == [notice]
    stopped, loops = eqcore.solve(TOWN, gamma=5, max_iterations=0).warnings[-2:]
    assert (stopped.kind, loops.kind, loops.data["gamma"]) == (Kind.NOT_CONVERGED, Kind.LOOPS, 5)
