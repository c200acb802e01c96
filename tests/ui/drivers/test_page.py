"""The Drivers page's script and its jobs, with no browser."""

from dataclasses import replace
from functools import partial

import pytest
from streamlit.testing.v1 import AppTest

from eqcore import load
from eqcore.dynamics import Drivers
from eqcore.model import Model
from eqcore.paths import APP_FOLDER
from eqcore.solving.problem import Problem
from eqcore.ui.drivers import figures, simulation
from eqcore.ui.jobs.pool import Pool
from eqcore.viz.recording import pack

PATIENCE = 180
SCENE = simulation.Scene(load("braess"), Model(gamma=5), per_trip=0.05, rate=0.5, seed=1, link=None)


def finished(work, scene):
    job = Pool().start("visitor", "slot", scene, partial(work, scene))
    assert job.wait(PATIENCE)
    return job


def settled(**query):
    app = AppTest.from_file(str(APP_FOLDER / "pages" / "drivers.py"), default_timeout=PATIENCE)
    app.query_params.update(query)
    for job in app.run().session_state["_jobs"].values():
        assert job.wait(PATIENCE)
    assert not app.run().exception
    return app


def test_the_recording_is_the_run_that_the_command_makes_and_lambda_only_sets_the_pace():
    usual, slow = (
        finished(simulation.record_drivers, replace(SCENE, rate=rate)).latest
        for rate in (0.5, 0.25)
    )
    direct = Drivers(Problem(SCENE.network, SCENE.model), 10, 0.05, seed=1)
    assert usual.frames[-1].flows == pack(direct.run())
    assert slow.frames[-1].flows == usual.frames[40].flows
    assert usual.frames[-1].numbers["mean_flow"] == pytest.approx(
        usual.result.flows[usual.link], rel=1e-5
    )


def test_the_drivers_in_view_drive_from_start_to_end_and_make_up_the_flows():
    routes, network = {}, SCENE.network
    for frame in finished(simulation.record_drivers, SCENE).latest.frames:
        routes |= frame.changes
        links = [link for route in routes.values() for link in route]
        assert frame.exact["flows"] == [20 * links.count(link) for link in range(5)]
    assert len(routes) == 200 > len(frame.changes)
    for route in routes.values():
        assert [0, *network.head[route]] == [*network.tail[route], 3]


def test_a_small_network_gets_the_objective_and_three_histograms():
    study = finished(simulation.study_drivers, SCENE).latest
    assert study.descent.exact and study.descent.objectives[-1] == pytest.approx(study.least)
    few, more, most = (run.flows.std() for run in study.runs)
    assert (few / more, more / most) == pytest.approx((2, 2), rel=0.15)
    for trace in figures.histograms(study.runs, study.rest).data:
        assert trace.y.sum() * (trace.x[1] - trace.x[0]) == pytest.approx(1)


def test_a_film_that_runs_out_of_time_keeps_its_frames_and_says_so(monkeypatch):
    monkeypatch.setattr(simulation, "MAX_SECONDS", -1)
    recording = finished(simulation.record_drivers, SCENE).latest
    assert recording.status.startswith("Out of time") and len(recording.frames) == 1


def test_too_many_drivers_are_refused_before_any_work():
    app = settled(network="manhattan-grid", drivers="1e6")
    assert "this page takes 400" in app.error[0].value
    assert set(app.session_state["_jobs"]) == {"drivers"}


def test_nonsense_in_the_address_is_dropped():
    query = {"mu": "0", "rate": "1e9", "link": "6", "seed": "-1", "drivers": "inf", "routes": "x"}
    app = settled(network="braess", **query)
    assert not app.error and not app.query_params.keys() & query.keys()
    assert app.sidebar.caption[0].value == "Each stands for 40 of the 4,000 trips."


def test_an_address_still_gives_the_drivers_for_each_trip():
    app = settled(network="braess", drivers="0.03", tab="why")
    assert app.sidebar.caption[0].value == "Each stands for 33.3 of the 4,000 trips."
    assert len(app.get("plotly_chart")) == 2


def test_a_start_that_is_already_the_equilibrium_is_explained():
    assert "already the equilibrium" in settled(network="braess", gamma="0").info[0].value


def test_a_links_name_stays_text():
    network = replace(SCENE.network, link_names=["<b>x</b> [y](z)"] * 5)
    recording = finished(simulation.record_drivers, replace(SCENE, network=network, link=4)).latest
    chart = figures.charts(recording)[0]
    assert chart.title == "Flow on <b>x</b> [y](z) (A → B)"  # the browser sets it as text
    assert "<b>x" not in str([chart.traces, chart.layout])
