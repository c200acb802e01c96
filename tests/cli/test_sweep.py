import csv
import signal
from pathlib import Path

import pytest

import eqcore
from eqcore.experiments.sweep import cells as sweep
from eqcore.experiments.sweep.file import SweepFile

SWEEP = "sweep sioux-falls --gamma 0,0.1 --mu 0.25,1 --out plane.csv"
FILE = Path("plane.csv")


def rows():
    with FILE.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def cells():
    return [(float(row["gamma"]), float(row["mu"])) for row in rows()]


def test_each_row_is_the_result_of_its_own_solve(command):
    assert command(SWEEP, "--gap", 1e-8).status == 0
    assert cells() == [(0, 0.25), (0, 1), (0.1, 0.25), (0.1, 1)]
    network = eqcore.load("sioux-falls")
    for row, (gamma, mu) in zip(rows(), cells(), strict=True):
        summary = eqcore.solve(network, gamma=gamma, mu=mu, gap=1e-8).summary()
        assert summary.pop("car_trips") == summary["trips"] and summary.keys() <= row.keys()
        for name in summary.keys() - {"seconds", "warnings"}:
            assert row[name] == str(summary[name])
    wardrop, *others = rows()
    assert float(wardrop["objective"]) == pytest.approx(4_231_335.287107, rel=1e-8)
    assert float(wardrop["mean_trip_time"]) == pytest.approx(7_480_225.345 / 360_600, rel=1e-5)
    assert float(wardrop["wardrop_distance"]) < 1e-4
    assert min(float(row["wardrop_distance"]) for row in others) > 1e-3


def test_a_cell_without_an_answer_says_so_and_spares_the_rest(command):
    ended = command("sweep sioux-falls --gamma 0,0.1 --mu 0,own --max-links 2 --out plane.csv")
    assert ended.status == 0
    assert [row["status"] for row in rows()] == ["infeasible", "converged", "failed", "failed"]
    infeasible, own, failed, _ = rows()
    assert infeasible["objective"] == infeasible["mean_trip_time"] == own["mu"] == ""
    assert float(infeasible["min_capacity_scale"]) == pytest.approx(1.9109469)
    assert "too small" in failed["warnings"]


def test_a_crash_is_one_row_and_is_tried_again(command, monkeypatch):
    solve_cell = sweep.solve_cell

    def crashing(runner, cell, **more):
        if cell == (0.1, 1):
            raise MemoryError("no room")
        return solve_cell(runner, cell, **more)

    with monkeypatch.context() as patched:
        patched.setattr(sweep, "solve_cell", crashing)
        command(SWEEP)
    *good, bad = rows()
    assert (bad["status"], bad["warnings"]) == ("failed", "MemoryError: no room")
    command(SWEEP)
    assert rows()[:3] == good and [row["status"] for row in rows()] == ["converged"] * 4


def test_ctrl_c_keeps_the_finished_rows_and_the_same_command_goes_on(command, monkeypatch):
    solve_cell, add = sweep.solve_cell, SweepFile.add

    def only_the_first(runner, cell, **more):
        while cell != (0, 0.25) and not runner.stopped:
            yield
        return (yield from solve_cell(runner, cell, **more))

    def add_and_interrupt(table, row):
        add(table, row)
        signal.raise_signal(signal.SIGINT)

    with monkeypatch.context() as patched:
        patched.setattr(sweep, "solve_cell", only_the_first)
        patched.setattr(SweepFile, "add", add_and_interrupt)
        assert command(SWEEP, "--workers", 1).status == 4
    [first] = rows()
    ended = command(SWEEP)
    assert ended.status == 0 and "1 of the 4" in ended.err
    assert rows()[0] == first and len(rows()) == 4  # its seconds show that it was not redone


def test_other_values_extend_a_sweep_and_lose_no_row(command):
    command(SWEEP)
    before = rows()
    assert command("sweep sioux-falls --gamma 0.10,0.2 --mu 1 --out plane.csv").status == 0
    assert rows()[:4] == before and cells()[4:] == [(0.2, 1)]


@pytest.mark.parametrize(
    "other",
    [
        SWEEP.replace("sioux-falls", "braess"),
        *(f"{SWEEP} --{flag}" for flag in ("gap 1e-6", "demand-scale 2", "capacity-scale 2")),
        *(f"{SWEEP} --{flag}" for flag in ("routes acyclic", "max-links 12", "objective system")),
        *(f"{SWEEP} --{flag}" for flag in ("method ustm", "max-iterations 5", "max-seconds 5")),
        *(f"{SWEEP} --{flag}" for flag in ("toll-factor 1", "distance-factor 1")),
    ],
)
def test_rows_of_other_settings_are_never_mixed_in(command, other):
    command("sweep sioux-falls --out plane.csv")
    before = FILE.read_bytes()
    ended = command(other)
    assert ended.status == 2 and "another network or settings" in ended.err
    assert FILE.read_bytes() == before


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--gamma 0,-1", "γ"),
        ("--mu 0.25;1", "--mu holds '0.25;1'"),
        ("--method quick", "unknown"),
        ("--gap 0", "gap"),
        ("--out plane.xlsx", ".csv"),
        ("--out nowhere/plane.csv", "no folder"),
        (f"--gamma {','.join(map(str, range(2000)))}", "too many"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_input_names_its_cause_and_writes_nothing(command, flags, cause):
    ended = command(f"{SWEEP} {flags}")
    assert ended.status == 2 and cause in ended.err
    assert not list(Path().iterdir())
