import csv
import json
import signal
import subprocess
import sys
from pathlib import Path

import h5py
import pytest

from eqcore.solving import Run
from tests.io.samples import DEMAND, LINKS

FIELDS = {
    *("status", "method", "iterations", "seconds", "objective", "lower_bound", "relative_gap"),
    *("relative_accuracy", "total_travel_time", "max_overload", "links", "zones", "trips"),
    *("car_trips", "warnings"),
}


def table(name):
    with Path(name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def test_a_summary_for_people(command):
    status, out, _ = command("solve braess")
    assert status == 0
    assert "converged" in out
    assert "80 minutes" in out


def test_json_has_the_fields_of_its_model(command):
    assert set(command("solve braess --json").json) == FIELDS | {"wardrop_gap"}
    assert set(command("solve braess --gamma 1 --json").json) == FIELDS | {"max_links"}
    halved = command("solve braess --demand-scale 0.5 --gap 1e-9 --json").json
    assert halved["total_travel_time"] == pytest.approx(2000 * 40)


def test_every_kind_of_output(command):
    outputs = "--out a.csv --out a.geojson --out a.tntp --out a.html --out a.omx"
    summary = command(f"solve braess --gap 1e-9 {outputs} --times t.csv --trace r.csv --json").json
    links = table("a.csv")
    assert list(links[0].items())[:3] == [
        ("link_id", "1"),
        ("from_node", "Start"),
        ("to_node", "A"),
    ]
    flows = [float(link["flow"]) for link in links]
    assert flows == pytest.approx([4000, 0, 0, 4000, 4000])
    assert [float(link["time"]) for link in links] == pytest.approx([40, 45, 45, 40, 0])
    features = json.loads(Path("a.geojson").read_bytes())["features"]
    assert [feature["properties"]["flow"] for feature in features] == flows
    assert features[4]["geometry"]["coordinates"] == [[1, 0.6], [1, -0.6]]
    assert [float(row.split()[2]) for row in Path("a.tntp").read_text().splitlines()[1:]] == flows
    assert b"<html" in Path("a.html").read_bytes()
    times = {(row["origin"], row["destination"]): row["time"] for row in table("t.csv")}
    assert (float(times["Start", "End"]), times["End", "Start"]) == (pytest.approx(80), "")
    with h5py.File("a.omx") as omx:
        assert list(omx["lookup/zone"]) == [b"Start", b"End"]
        assert omx["data/time"][0, 1] == pytest.approx(80)
    assert float(table("r.csv")[-1]["objective"]) == summary["objective"]


def test_demand_that_does_not_fit_ends_with_3_and_no_file(command):
    outcome = command("solve sioux-falls --mu 0 --json --out a.csv")
    assert (outcome.status, outcome.json["status"]) == (3, "infeasible")
    assert outcome.json["min_capacity_scale"] == pytest.approx(1.9109469)
    assert not Path("a.csv").exists()


def test_a_limit_ends_with_4_and_the_results_so_far(command):
    outcome = command("solve sioux-falls --method ustm --max-iterations 2 --json --out a.csv")
    assert (outcome.status, outcome.json["status"], len(table("a.csv"))) == (4, "stopped", 76)


def test_ctrl_c_writes_what_there_is(command, monkeypatch):
    advance = Run.__next__

    def interrupted(run):
        step = advance(run)
        if step.iteration == 3:
            signal.raise_signal(signal.SIGINT)
        return step

    monkeypatch.setattr(Run, "__next__", interrupted)
    outcome = command("solve sioux-falls --method ustm --gap 1e-12 --json --out a.csv")
    assert (outcome.status, outcome.json["iterations"], len(table("a.csv"))) == (4, 3, 76)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "Give one network"),
        ("absent.tntp", "absent.tntp: there is no such file"),
        ("braess --gamma -1", "γ"),
        ("braess --mu nan", "μ"),
        ("braess --gamma 1 --method frank-wolfe", "ustm"),
        ("braess --out a.png", "end the name in .csv"),
        ("braess --out nowhere/a.csv", "no folder nowhere"),
        ("braess --out a.csv --trace a.csv", "another output"),
        ("links.csv --out a.geojson", "no coordinates"),
        ("links.csv --out links.csv", "is an input"),
        ("links.csv --out demand.csv", "is an input"),
    ],
)
def test_bad_input_ends_with_2_and_one_message_before_any_work(
    command, monkeypatch, words, message
):
    Path("links.csv").write_text(LINKS)
    Path("demand.csv").write_text(DEMAND)
    monkeypatch.setattr(Run, "__next__", lambda _: pytest.fail("the solve started"))
    status, out, err = command(f"solve {words} --json")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert sorted(path.read_text() for path in Path().iterdir()) == [LINKS, DEMAND]


def test_only_a_terminal_gets_a_progress_bar(command, monkeypatch):
    assert "iteration" not in command("solve braess").err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    outcome = command("solve sioux-falls --json")
    assert f"iteration {outcome.json['iterations']}, gap" in outcome.err


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [
        ("--help", {"numpy", "numba"}),
        ("--version", {"numpy", "numba"}),
        ("solve braess", {"pandas", "scipy.sparse", "networkx", "h5py"}),
    ],
)
def test_a_command_imports_only_what_it_needs(words, unwanted):
    arguments = [sys.executable, "-X", "importtime", "-m", "eqcore", *words.split()]
    log = subprocess.run(arguments, capture_output=True, check=True).stderr.decode(errors="replace")
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "typer" in imported
    assert not imported & (unwanted | {"streamlit", "plotly", "osmnx"})
