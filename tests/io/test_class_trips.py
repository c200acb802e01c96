"""Vehicle classes, from a table or from Python: their trips, their prices and their links."""

import pickle
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

import eqcore
from eqcore.errors import InputError
from eqcore.io import load_sample, load_upload
from eqcore.io.formats.omx import omx_file
from eqcore.io.writing import zip_bytes
from tests.io.samples import classes_of, written

CASES = Path(__file__).with_name("cases")
LINKS = "from,to,free_flow_time,capacity,allowed_uses\n1,2,10,1000,{}\n1,2,15,1000,{}\n"
TOWN = {
    "links.csv": LINKS.format("car", ""),
    "cars.csv": "origin,destination,trips\n1,2,1200\n",
    "trucks.tntp": "<NUMBER OF ZONES> 2\n<TOLL FACTOR> 7\n<DISTANCE FACTOR> 2\n"
    "<END OF METADATA>\nOrigin 1\n2 : 250;\n",
    "classes.csv": "class,trips,pce,toll_factor,distance_factor\n"
    "car,cars.csv,,,0\ntruck,trucks.tntp,2.5,0.8,\n",
}
READ = {"car": ({(1, 2): 1200}, 1, None, 0, []), "truck": ({(1, 2): 250}, 2.5, 0.8, 2, [0])}


def load(folder, changes=None, **options):
    written(folder, TOWN | (changes or {}))
    return eqcore.load(folder / "links.csv", classes=folder / "classes.csv", **options)


def sent(files):
    return {name: text.encode() for name, text in files.items()}


def test_a_factor_comes_from_the_table_then_the_trips_header_then_the_network(tmp_path):
    network = load(tmp_path)
    assert classes_of(network) == READ
    assert (network.demand.total, network.toll_factor, network.warnings) == (1450, 0, ())
    assert classes_of(pickle.loads(pickle.dumps(network))) == READ


def test_a_folder_a_zip_and_an_upload_carry_classes(tmp_path):
    (tmp_path / "town.zip").write_bytes(zip_bytes(sent(TOWN)))
    folder = written(tmp_path / "town", TOWN)
    for network in (
        eqcore.load(folder, classes=folder / "classes.csv"),
        eqcore.load(tmp_path / "town.zip", classes=tmp_path / "town.zip"),
        load_upload(sent(TOWN)),
        load_upload({"town.zip": (tmp_path / "town.zip").read_bytes()}),
        load_upload(sent({name.replace("links", "town"): text for name, text in TOWN.items()})),
    ):
        assert (classes_of(network), network.warnings) == (READ, ())


def test_trips_are_found_from_the_folder_of_the_table(tmp_path):
    files = {
        "a/links.csv": TOWN["links.csv"],
        "a/classes.csv": "class,trips\nfirst,../b/cars.csv\ncar,more\\cars.csv\n",
        "b/cars.csv": TOWN["cars.csv"],
        "a/more/cars.csv": "origin,destination,trips\n1,2,5\n",
    }
    written(tmp_path, files)
    on_disk = eqcore.load(tmp_path / "a/links.csv", classes=tmp_path / "a/classes.csv")
    for network in (on_disk, load_upload({"all.zip": zip_bytes(sent(files))})):
        assert [each.demand.total for each in network.classes] == [1200, 5]


@pytest.mark.parametrize("path", ["{folder}/own.csv", "own.csv", "../{name}/own.csv"])
def test_an_upload_reaches_no_file_outside_it(tmp_path, monkeypatch, path):
    monkeypatch.chdir(written(tmp_path, {"own.csv": TOWN["cars.csv"]}))
    path = path.format(folder=tmp_path, name=tmp_path.name)
    files = sent({"links.csv": TOWN["links.csv"], "classes.csv": f"class,trips\ncar,{path}\n"})
    for upload in (files, {"town.zip": zip_bytes(files)}):
        with pytest.raises(InputError, match=r"classes.csv, line 2: .*no such file"):
            load_upload(upload)
    for options in (
        {"classes": [{"class": "car", "trips": path}]},
        {"turns": path},
        {"transit": path},
    ):
        with pytest.raises(InputError, match="was not uploaded"):
            load_sample("braess", **options)


@pytest.mark.parametrize(
    ("case", "table"),
    [
        ("demand-second-column", "car,{0}/demand.csv,\ntruck,{0}/demand.csv,trucks"),
        ("demand-second-column", "car,{0}/demand.csv,trips\ntruck,{0}/demand.csv,Trucks"),
        ("demand-two-files", "car,{0}/demand.csv,\ntruck,{0}/demand_truck.csv,"),
    ],
)
def test_a_column_or_a_file_for_each_class_is_used_whole(tmp_path, case, table):
    assert "--classes" in eqcore.load(CASES / case).warnings[0]
    written(tmp_path, {"c.csv": "class,trips,matrix\n" + table.format(CASES / case)})
    network = eqcore.load(CASES / case, classes=tmp_path / "c.csv")
    assert [each.demand.total for each in network.classes] == [800, 200]
    assert network.warnings == ()


def test_a_matrix_or_a_period_that_no_class_takes_is_named(tmp_path):

    (tmp_path / "od.omx").write_bytes(omx_file([1, 2], {"car": np.array([[0, 9.0], [0, 0]])}))
    with h5py.File(tmp_path / "od.omx", "a") as omx:
        omx["data/truck"], omx["data/bus"] = [[0, 4], [0, 0]], [[0, 1], [0, 0]]
    rows = "origin,destination,class,trips\n1,2,car,9\n1,2,truck,4\n1,2,bus,1\n"
    for name in ("od.omx", "od.csv"):
        table = f"class,trips,matrix\ncar,{name},car\ntruck,{name},truck\n"
        network = load(tmp_path, {"classes.csv": table, "od.csv": rows})
        assert [each.demand.total for each in network.classes] == [9, 4]
        assert f"Of {name}, no class was given 'bus'." in network.warnings


def test_rows_dicts_and_data_frames_stand_for_the_file(tmp_path):
    written(tmp_path, TOWN)
    cars = pd.DataFrame({"origin": [1], "destination": [2], "trips": [1200]})
    rows = [
        {"class": "car", "trips": cars, "distance_factor": 0},
        {"class": "truck", "trips": tmp_path / "trucks.tntp", "pce": 2.5, "toll_factor": 0.8},
    ]
    by_name = {
        "car": {"trips": {(1, 2): 1200}, "distance_factor": 0},
        "truck": {"trips": [(1, 2, 250)], "pce": 2.5, "toll_factor": 0.8, "distance_factor": 2},
    }
    frame = pd.DataFrame([rows[0] | {"trips": str(tmp_path / "cars.csv")}, rows[1]])
    for given in (rows, by_name, frame):
        assert classes_of(eqcore.load(tmp_path / "links.csv", classes=given)) == READ


@pytest.mark.parametrize(
    ("first", "second", "names", "barred"),
    [
        ("auto", '"truck, bus"', ("car", "truck"), [[1], [0]]),
        ("Cars", "HGV", ("auto", "lorry"), [[1], [0]]),
        ("all", "truck", ("car", "truck"), [[1], []]),
        ("sov", "auto", ("sov", "auto"), [[1], [0]]),
        ("heavy goods", "van; Heavy-Goods", ("van", "heavy goods"), [[0], []]),
        ("bus", "", ("car", "truck"), [[], []]),  # and the first link is left out
    ],
)
def test_a_link_lists_the_classes_that_may_use_it(tmp_path, first, second, names, barred):
    table = "class,trips\n" + "".join(f"{name},cars.csv\n" for name in names)
    network = load(tmp_path, {"links.csv": LINKS.format(first, second), "classes.csv": table})
    assert [each.barred.tolist() for each in network.classes] == barred
    assert network.link_count == (1 if first == "bus" else 2)


def test_gmns_uses_and_their_groups():
    trips = {"trips": {(1, 2): 10}}
    network = eqcore.load(CASES / "gmns-uses-truck", classes={"car": trips, "truck": trips})
    assert [each.barred.tolist() for each in network.classes] == [[1], [0]]
    network = eqcore.load(CASES / "gmns-use-group", classes={"sov": trips, "bike": trips})
    assert [each.barred.tolist() for each in network.classes] == [[0], []]
    assert eqcore.load(CASES / "gmns-use-group", classes={"sov": trips}).link_ids == ("d1", "d2")
    everywhere = eqcore.load(CASES / "gmns-use-group", classes={"sov": trips}, use="all")
    assert (everywhere.link_count, len(everywhere.classes[0].barred)) == (3, 0)


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("links.csv", LINKS.format("car", "trukc"), "links.csv, line 3: .*'trukc'.*unknown class"),
        ("links.csv", LINKS.format("car", "car"), "links.csv, line .: .*class truck from 1 to 2"),
        ("classes.csv", "class,trips\ncar,cars.csv\nCar,cars.csv", "line 3: .*listed again"),
        ("classes.csv", "class,trips,pce\ncar,cars.csv,0", "line 2: the class 'car' has pce 0"),
        ("classes.csv", "class,trips,toll_factor\ncar,cars.csv,-1", "line 2: .*toll_factor '-1'"),
        ("classes.csv", "class,trips\ncar,cars.csv\ntruck,", "line 3: .*'truck' has no trips"),
        ("classes.csv", "class,trips\n,cars.csv", "line 2: this row has no class"),
        ("classes.csv", "class,trips\ncar,car.csv", "line 2: .*'car.csv', and there is no such"),
        ("classes.csv", "class,trips,matrix\ncar,cars.csv,am", "line 2 .*no column.*'am'"),
        ("classes.csv", "class,pce\ncar,1", "line 1: columns are missing: trips"),
        ("classes.csv", "class,trips\n", "lists no class"),
        ("cars.csv", "origin,destination,trips\n1,9,5", "line 2 .*cars.csv, line 2: zone '9'"),
    ],
)  # fmt: skip
def test_a_fault_is_named_with_its_file_and_line(tmp_path, name, text, said):
    with pytest.raises(InputError, match=said):
        load(tmp_path, {name: text})


@pytest.mark.parametrize("flag", ["trips", "matrix", "use"])
def test_what_the_classes_settle_is_refused(tmp_path, flag):
    with pytest.raises(InputError, match=f"Leave out --{flag}"):
        load(tmp_path, **{flag: tmp_path / "cars.csv" if flag == "trips" else "car"})


def test_the_sample_has_classes_that_other_demand_replaces(tmp_path):
    town = eqcore.load("cars-and-trucks")
    car, truck = town.classes
    centre = town.zones[town.zone_ids.index("Centre")]
    at_centre = np.flatnonzero((town.tail == centre) | (town.head == centre))
    assert (car.barred.tolist(), truck.barred.tolist()) == ([], at_centre.tolist())
    assert np.isinf(town.turns.penalty).any() and town.toll.any() and not town.warnings
    own = eqcore.load("cars-and-trucks", classes={"truck": {"trips": {("West", "East"): 1}}})
    assert own.classes[0].barred.tolist() == at_centre.tolist()
    written(tmp_path, {"od.csv": "origin,destination,trips\nWest,Centre,7\n"})
    plain = eqcore.load("cars-and-trucks", tmp_path / "od.csv")
    assert (plain.classes, plain.demand.total) == ((), 7)
    assert "replace the classes" in plain.warnings[0]
