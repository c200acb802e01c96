"""The multi-stage model's files and summaries, on a road of 10 + f/100 minutes."""

import csv
from pathlib import Path

import pytest

import eqcore
from tests.io.samples import classes_of, trips_of, written

FILES = {
    "road.csv": "from,to,free_flow_time,capacity,b,power\n=A,B,10,1000,1,1\nB,=A,10,1000,1,1\n",
    "people.csv": "origin,destination,trips\n=A,B,3000\nB,=A,100\n",
    "bus.csv": "origin,destination,minutes\n=A,B,25\n",
}
# Half of the 3,000 drive, in 25 minutes. The 100 have no bus, and drive in 11.
ROAD = "road.csv --trips people.csv --transit bus.csv --gap 1e-12"
CHOOSING = f"{ROAD} --mode-noise 5"
MEAN = (1500 * 25 + 100 * 11) / 1600


@pytest.fixture(autouse=True)
def files(tmp_path):
    written(tmp_path, FILES)


def rows(name):
    return list(csv.reader(Path(name).read_text("utf-8").splitlines()))


@pytest.mark.parametrize("name", ["chosen.csv", "chosen.omx"])
def test_the_trips_that_result_read_back_as_demand(command, name):
    assert command(f"solve {CHOOSING} --demand-out {name}").status == 0
    for matrix, there in ((None, 3000), ("car_trips", 1500)):
        network = eqcore.load("road.csv", name, matrix=matrix)
        assert trips_of(network) == pytest.approx({("=A", "B"): there, ("B", "=A"): 100})


def test_a_zone_s_name_is_no_formula(command):
    command(f"solve {ROAD} --demand-scale 2 --demand-out chosen.csv")
    assert rows("chosen.csv") == [
        ["origin", "destination", "trips", "car_trips"],
        ["'=A", "B", "6000.0", "6000.0"],
        ["B", "'=A", "200.0", "200.0"],
    ]


@pytest.mark.parametrize(("name", "prefix"), [("chosen.csv", ""), ("chosen.omx", "trips_")])
def test_each_class_reads_back(command, name, prefix):
    noises = {"destination_noise": 10, "mode_noise": 5}
    command(f"solve cars-and-trucks --destination-noise 10 --mode-noise 5 --demand-out {name}")
    chosen = eqcore.solve(eqcore.load("cars-and-trucks"), **noises).class_trips
    table = {own: {"trips": name, "matrix": prefix + own} for own in ("car", "truck")}
    network = eqcore.load("cars-and-trucks", classes=table)
    assert list(classes_of(network)) == [own.name for own in chosen]
    for read, own in zip(network.classes, chosen, strict=True):
        assert sorted(read.demand.trips) == pytest.approx(sorted(own.trips))
    total = eqcore.load("cars-and-trucks", name).demand.total
    assert total == pytest.approx(network.demand.total)


@pytest.mark.parametrize("name", ["chosen.txt", "people.csv", "bus.csv", "nowhere/chosen.csv"])
def test_a_bad_path_is_refused_before_the_solve(command, name, monkeypatch):
    monkeypatch.delattr("eqcore.solving.Run.__init__")
    outcome = command(f"solve {CHOOSING} --demand-out {name}")
    assert outcome.status == 2 and Path(name).name in outcome.err
    assert all(Path(file).read_text() == text for file, text in FILES.items())


def test_the_summary_and_the_report_count_the_trips_by_car(command):
    printed = " ".join(command(f"solve {CHOOSING} --out report.html").out.split())
    assert f"Mean trip by car {MEAN} minutes Trips by car 1,600, a share of 51.6%" in printed
    report = Path("report.html").read_text("utf-8")
    assert "Share by car (%)</td><td>51.6<" in report
    assert "Mean trip by car (minutes)</td><td>24.1" in report


def test_where_nobody_drives_there_is_no_mean_trip(command):
    Path("bus.csv").write_text("origin,destination,minutes\n=A,B,1\nB,=A,1\n")
    outcome = command(f"solve {ROAD} --mode-noise 0.001 --out report.html")
    assert outcome.status == 0 and "a share of 0.0%" in outcome.out


def test_times_without_a_mode_noise_are_not_passed_over_in_silence(command):
    assert "no mode noise" in command(f"solve {ROAD}").err


def test_a_sweep_counts_the_trips_by_car_and_knows_its_noises_and_times(command):
    words = f"sweep {CHOOSING} --workers 1 --out plane.csv"
    assert command(words).status == command(words, "--mu", "own,1").status == 0
    header, *cells = rows("plane.csv")
    assert len(cells) == 2  # the road's own power is 1, so they agree
    for cell in cells:
        figures = [float(cell[header.index(name)]) for name in ("car_trips", "mean_trip_time")]
        assert figures == pytest.approx([1600, MEAN])
    for other in ("--mode-noise 6", "--destination-noise 1"):
        assert "another network or settings" in command(f"{words} {other}").err
    Path("bus.csv").write_text(FILES["bus.csv"].replace("25", "26"))
    assert "another network or settings" in command(words).err
