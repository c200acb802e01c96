"""What Explore says at a stop, and that no stop is a dead end."""

import re
from math import exp

import numpy as np
import pytest

from eqcore import load, pair_routes, solve
from eqcore.io import SAMPLES
from eqcore.ui.explore.answers import solver
from eqcore.ui.explore.answers.question import questions
from eqcore.ui.explore.profile import profile_of
from eqcore.ui.widgets import networks
from eqcore.work import finish
from tests.networks import three_roads
from tests.stops import answer_at, dead_ends, plane, unpacked

EVERY = {"manhattan-grid:one-way": 5, "sioux-falls": 5, "coquimbo": 15, "coquimbo-full": 139}


def mend(address, label):
    [notice] = answer_at(**address)["notices"]
    [changes] = [changes for name, changes in notice["mends"].items() if name.startswith(label)]
    return notice["text"], answer_at(**address | changes)


@pytest.mark.parametrize("sample", SAMPLES)
def test_no_stop_of_the_plane_is_a_dead_end(sample):
    """The slower samples give some of their stops here, and all in benchmarks/stops.py."""
    stops, every = plane(sample), EVERY.get(sample, 1)
    assert len(stops) == 140
    assert [fault for address in stops[-1::-every] for fault in dead_ends(address)] == []


@pytest.mark.parametrize("sample", ["braess", "sioux-falls", "manhattan-grid"])
@pytest.mark.parametrize("demand", [0.25, 2])
def test_nor_is_any_corner_at_another_demand(sample, demand):
    stops = plane(sample, demand)
    rows = (0, 112) if sample == "manhattan-grid" else (0, 14, 112)  # its gridlock is tested below
    corners = [stops[row + column] for row in rows for column in (0, 1, 13)]
    assert [fault for address in corners for fault in dead_ends(address)] == []


def test_the_answer_is_the_one_that_python_gives():
    address = {"routes": "acyclic", "objective": "system", "capacity": 1.2, "gap": 1e-9}
    answer = answer_at("sioux-falls", 0.37, 0.3, 0.9, **address)
    network, model = load("sioux-falls"), {"demand_scale": 0.9, "capacity_scale": 1.2}
    direct = solve(
        network, gamma=0.37, mu=0.3, routes="acyclic", objective="system", gap=1e-9, **model
    )
    assert unpacked(answer["flows"]) == pytest.approx(direct.flows, rel=1e-3)
    assert unpacked(answer["times"]) == pytest.approx(direct.times, rel=1e-3)
    assert answer["title"] == "Stochastic Beckmann, system optimum"
    ends = (network.node_ids[node] for node in profile_of(network).pair)
    share = pair_routes(direct, *ends).share[0]
    assert answer["figures"]["favourite"] == pytest.approx(share, rel=1e-3)


def test_the_figures_on_parallel_roads_are_those_worked_by_hand(monkeypatch):
    # Flows are good to the root of the gap, so six digits need less than a page can ask for.
    monkeypatch.setattr("eqcore.ui.explore.answers.solver._TIGHT_GAP", 1e-15)
    network = three_roads()
    figures = answer_at(networks.token("own-1", network), gamma=2, gap=1e-12)["figures"]
    result = solve(network, gamma=2, gap=1e-15)
    weights = [exp(-time / 2) for time in result.times]
    shares = np.array(weights) / sum(weights)
    assert figures["favourite"] == pytest.approx(shares.max())
    assert figures["meanTrip"] == pytest.approx(shares @ result.times)
    assert figures["regret"] == pytest.approx(shares @ result.times - result.times.min(), rel=1e-5)
    assert figures["delay"] == pytest.approx(shares @ (result.times - network.free_flow), rel=1e-5)
    assert figures["fullest"] == pytest.approx((result.flows / network.capacity).max())


@pytest.mark.parametrize("remedy", ["Set capacity", "Set demand"])
def test_one_click_makes_the_demand_fit(remedy):
    said, mended = mend({"network": "sioux-falls", "mu": 0, "capacity": 1.5}, remedy)
    assert "does not fit" in said and not mended["notices"]
    assert mended["figures"]["overloaded"] == 0 < mended["figures"]["queued"]


def test_gridlock_that_the_solver_cannot_finish_is_explained_and_mended(monkeypatch):
    monkeypatch.setattr(solver, "_MAX_ITERATIONS", 1)
    address = {"network": "manhattan-grid", "mu": 0.02, "demand": 2}
    [notice] = answer_at(**address)["notices"]
    assert notice["fatal"] and re.search("1(59|60)% of its capacity", notice["text"])
    monkeypatch.undo()
    for changes in notice["mends"].values():
        assert answer_at(**address | changes)["figures"]["meanTrip"] < 15


def test_one_click_ends_the_loops_that_the_track_marks():
    address = {"network": "sioux-falls", "gamma": 20, "demand": 0.25}
    said, mended = mend(address, "Use routes with no loops")
    assert "loop" in said and answer_at(**address)["mark"] == "loops"
    assert mended["mark"] == "ready" and not mended["notices"]


def test_a_solve_at_its_limit_is_shown_as_no_answer(monkeypatch):
    monkeypatch.setattr(solver, "MAX_SECONDS", 0)
    answer = answer_at("sioux-falls")
    assert answer["mark"] == "failed" and not {"flows", "figures"} & answer.keys()


def test_a_stop_starts_from_its_neighbour():
    def solved(demand):
        [question] = questions({"network": "sioux-falls", "gap": "1e-8"}, [(0, None, demand)])
        return finish(solver.solve_stop(question))

    solved(0.99)
    solved(0.3)
    warm, cold = solved(1.0), solve(load("sioux-falls"), gap=1e-8)
    assert warm.status == "converged"
    assert warm.trace[1].relative_gap < cold.trace[1].relative_gap / 10
