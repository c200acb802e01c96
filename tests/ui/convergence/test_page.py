"""The page without a browser: what each experiment finds, and what its figures hold."""

import json
from dataclasses import replace

import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

from eqcore.experiments.rates import figure as rates
from eqcore.experiments.runner import Runner
from eqcore.experiments.sweep import figure as plane
from eqcore.experiments.sweep.cells import Sweep
from eqcore.io import load
from eqcore.model import Model
from eqcore.paths import APP_FOLDER
from eqcore.solving import StopRule
from eqcore.ui.convergence import figure, reports
from eqcore.ui.jobs.pool import POOL

SMALL = {"network": "sioux-falls", "limit": "20", "accuracy": "0.01", "columns": "0", "rows": "0,1"}


def last(experiment, *arguments, network=None, **limits):
    runner = Runner(network or load("sioux-falls"), StopRule(threads=1, **limits))
    return [report for report in experiment(runner, *arguments) if report][-1]


@pytest.fixture
def finished(monkeypatch):
    """The page once its job has ended, and the figures that it then draws."""
    drawn = []
    monkeypatch.setattr(figure, "show", lambda plot, *_, **__: drawn.append(plot))

    def open_page(**address):
        app = AppTest.from_file(str(APP_FOLDER / "pages" / "convergence.py"), default_timeout=120)
        app.query_params.update(SMALL | address)
        app.run()
        if "_jobs" in app.session_state:  # not if the experiment cannot take the network
            assert app.session_state["_jobs"]["lab"].wait(120)
        drawn.clear()
        assert not app.run().exception
        return app, drawn

    yield open_page
    POOL.stop()


@pytest.mark.parametrize("experiment", ["rates", "inside", "smoothing", "race", "plane"])
@pytest.mark.parametrize(
    "setting",
    [
        {},
        {"network": "braess"},
        {"network": "cars-and-trucks", "mus": "0.25", "gammas": "0"},
        {"mu": "0", "mus": "0", "capacity": "100"},  # free flow is the answer
        {
            "mu": "0.001",
            "mus": "0.05",
            "gammas": "0",
            "demand": "2",
        },  # the first gap is huge, or overflows
    ],
    ids=str,
)
def test_each_experiment_ends_in_valid_figures_or_a_reason(finished, experiment, setting):
    app, plots = finished(experiment=experiment, **setting)
    assert not any("unexpectedly" in error.value for error in app.error)
    refused = any("has vehicle classes" in note.value for note in app.info)
    assert plots or (setting and (app.error or app.warning or refused))
    for plot in plots:
        json.dumps([plot.traces, plot.layout], allow_nan=False)
        go.Figure(list(plot.traces), plot.layout)
        assert plot.csv().count(b"\n") == len(plot.rows) + 1 > 1


def test_the_address_cannot_ask_for_unbounded_work(finished):
    every = {"gammas": "0,0.001,0.01,0.03,0.1", "mus": "0.5,1"}
    app, plots = finished(limit="1e12", accuracy="0.03", measure="<b>", **every)
    _, (_, _, stop_rule, (_, _, measure)) = app.session_state["_jobs"]["lab"].key
    assert (stop_rule.max_iterations, stop_rule.max_seconds, measure) == (3000, 30, "gap")
    assert "first 6" in app.warning[0].value
    assert len({(row["gamma"], row["mu"]) for row in plots[0].rows}) == 6


def test_a_curve_ends_at_its_limit_and_one_that_does_not_fit_spares_the_others():
    targets = (0.1, 0.03, 1e-4, 1e-5)
    report = last(reports.rates, [Model(mu=0), Model()], targets, "gap", max_iterations=30)
    [curve] = report.found
    assert [point.status for point in curve.points] == ["converged", "converged", "stopped"]
    assert report.capacity_scale == pytest.approx(1.9109469) and "μ = 0" in report.notes[0]
    traces = rates.power_law(report.found, targets).traces
    [marked] = (t for t in traces if t["marker"]["symbol"] != "circle" and t["y"] == [30])
    [line] = (trace for trace in traces if trace["name"] == "fit")
    assert marked["x"] == [1e-4] and line["x"] == [0.1, 0.03]
    assert line["y"] == pytest.approx([point.iterations for point in curve.points[:2]])


def test_a_long_run_keeps_its_start_its_end_and_a_bounded_number_between():
    probes = last(reports.inside, Model(), 1e-6, max_iterations=600).found
    assert [probe.iteration for probe in (*probes[:3], probes[-1])] == [1, 2, 3, 600]
    assert len(probes) < 400


def test_the_heat_map_colours_only_equilibria_each_in_its_own_cell():
    sweep, gammas, mus = Sweep(Model()), (0.0, 0.1, 100.0), (0.0, 0.25)
    named = replace(load("sioux-falls"), warnings=["A closed loop was dropped."])
    rows = last(reports.plane, sweep, sweep.cells(gammas, mus), network=named, gap=1e-7).found
    [trace] = plane.heat_map(rows, gammas, mus, "time").traces
    assert trace["z"][0] == [None] * 3
    assert trace["text"][1][0] == f"{7_480_225.345 / 360_600:.2f}"
    assert trace["z"][1][1] < trace["z"][1][0] < trace["z"][1][2]
    assert ["*" in text for text in trace["text"][1]] == [False, False, True]
