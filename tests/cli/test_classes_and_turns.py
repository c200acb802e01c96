"""The flags of classes, turns and the other mode, in each command that takes a network."""

import csv
import shutil
from pathlib import Path

import pytest

import eqcore
from eqcore.cli import COMMANDS
from tests.io.samples import classes_of, transit_of, turns_of, written

CASES = Path(__file__).parents[1] / "io" / "cases"
FILES = {
    "links.csv": "from,to,free_flow_time,capacity,b,power,allowed_uses\n"
    "1,2,10,1000,1,1,car\n1,3,7,1400,1,1,\n3,2,7,1400,1,1,\n2,3,7,1400,1,1,\n",
    "open.csv": "from,to,free_flow_time,capacity\n1,2,10,1000\n1,3,7,1400\n3,2,7,1400\n",
    "both.csv": "origin,destination,cars,trucks\n1,2,1200,250\n",
    "one.csv": "origin,destination,trips\n1,2,1200\n",
    "classes.csv": "class,trips,matrix,pce,toll_factor\n"
    "car,both.csv,cars,1,\ntruck,both.csv,trucks,2,0.5\n",
    "turns.csv": "from_node,via_node,to_node,penalty\n1,3,2,1\n2,3,2,banned\n",
    "bus.csv": "origin,destination,minutes\n1,2,25\n",
}
TOWN = "links.csv --classes classes.csv --turns turns.csv"


@pytest.fixture(autouse=True)
def files(tmp_path):
    written(tmp_path, FILES)
    shutil.copytree(CASES / "gmns-movement", tmp_path / "signed")


def test_every_command_that_reads_a_network_has_the_flags(command):
    helps = [set(command(f"{name} --help").out.split()) for name in COMMANDS]
    readers = [words for words in helps if "--trips" in words]
    assert len(readers) >= 6
    assert all({"--classes", "--turns", "--no-u-turns", "--transit"} <= words for words in readers)


def test_1450_vehicles_take_21_minutes_each(command):
    summary = command(f"solve {TOWN} --gap 1e-10 --json").json
    assert (summary["trips"], summary["total_travel_time"]) == pytest.approx((1450, 1450 * 21))


def test_info_shows_them(command):
    words = f"info {TOWN} --no-u-turns --transit bus.csv"
    found = command(words, "--json").json
    assert [(c["class"], c["trips"], c["pce"], c["barred_links"]) for c in found["classes"]] == [
        ("car", 1200, 1, 0),
        ("truck", 250, 2, 1),
    ]
    assert list(found["turns"].values()) == [1, 1, True, False]
    assert found["transit_pairs"] == 1
    assert "1 ban, 1 penalty, no U-turns" in command(words).out


def test_gmns_holds_them_all(command):
    assert command(f"convert {TOWN} --transit bus.csv out --to gmns").status == 0
    network = eqcore.load("links.csv", classes="classes.csv", turns="turns.csv", transit="bus.csv")
    copy = eqcore.load("out")
    for of in (classes_of, turns_of, transit_of):
        assert of(copy) == of(network)


@pytest.mark.parametrize("flags", ["", "--no-u-turns"])
def test_the_sample_comes_back_from_gmns_with_the_same_equilibrium(command, flags):
    assert command(f"convert cars-and-trucks out --to gmns {flags}").status == 0
    before, after = (
        command(f"solve {words} --gamma 0.2 --max-links 12 --gap 1e-9 --json").json
        for words in (f"cars-and-trucks {flags}", "out")
    )
    assert after["objective"] == pytest.approx(before["objective"], rel=1e-8)


def test_tntp_holds_classes_in_a_file_each(command):
    said = command("convert open.csv --classes classes.csv out --to tntp").err
    assert "--classes open_classes.csv" in said
    copy = eqcore.load("out/open_net.tntp", classes="out/open_classes.csv")
    assert classes_of(copy) == classes_of(eqcore.load("open.csv", classes="classes.csv"))


MEAN_FIELD = "--mean-field --gamma 1 --horizon 1 --out out.csv"


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("convert links.csv --classes classes.csv out --to tntp", "the class truck may not use"),
        ("convert links.csv --trips one.csv --turns turns.csv out --to tntp", "cannot hold turn"),
        ("convert signed --no-u-turns out --to tntp", "cannot hold turn"),
        (f"dynamics cars-and-trucks {MEAN_FIELD}", "one kind of driver"),
        (f"dynamics braess --no-u-turns {MEAN_FIELD}", "no turn penalties"),
    ],
)
def test_what_cannot_take_them_refuses_and_writes_nothing(command, words, said):
    outcome = command(words)
    assert outcome.status == 2 and said in outcome.err
    assert not list(Path().glob("out*"))


@pytest.mark.parametrize("words", ["convert signed out --to tntp", f"dynamics signed {MEAN_FIELD}"])
def test_a_file_s_own_turns_are_left_out_with_a_warning(command, words):
    outcome = command(words)
    assert outcome.status == 0 and "network's file were left out: 1" in outcome.err


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("classes.csv", "trucks,2,", "trucks,3,"),
        ("classes.csv", "0.5", "0.6"),
        ("both.csv", "1200,250", "1100,350"),
        ("links.csv", ",car", ","),
        ("turns.csv", "1,3,2,1", "1,3,2,2"),
        ("turns.csv", "2,3,2,banned\n", ""),
    ],
)
def test_a_sweep_resumes_only_with_the_same_ones(command, name, old, new):
    words = f"sweep {TOWN} --workers 1 --out plane.csv"
    assert command(words).status == 0 and "already holds 1" in command(words).err
    Path(name).write_text(FILES[name].replace(old, new))
    assert "another network or settings" in command(words).err


def test_a_sweep_from_before_a_file_s_turns_applied_goes_on_without_them(command):
    shutil.copy(Path(__file__).parents[1] / "experiments/sweep/version_1_turns.csv", "old.csv")
    words = "sweep signed --gamma 0,1 --workers 1 --out"
    assert "goes on without them" in command(words, "old.csv").err
    assert command(words, "new.csv").err == ""
    for name, total in (("old.csv", 11500), ("new.csv", 13500)):
        rows = csv.DictReader(Path(name).read_text("utf-8").splitlines())
        assert [float(row["total_travel_time"]) for row in rows] == pytest.approx([total] * 2)
