import json

import pandas as pd
import pytest

import eqcore


def test_every_edit_means_what_it_does_in_python(command):
    ran = command(
        "what-if cars-and-trucks --gamma 0.3 --routes acyclic --close 60 --widen 5,1.5 --toll 7,2",
        *("--ban", "H1,H2,N2", "--allow", "H2,H3,N3", "--add", "Depot,East fork,2,900"),
        *("--add-both-ways", "N1, Interchange, 2, inf", "--json"),
        *("--out", "links.csv", "--pairs", "pairs.csv"),
    )
    expected = eqcore.what_if(
        eqcore.load("cars-and-trucks"),
        close=[60],
        widen={5: 1.5},
        toll={7: 2},
        ban=[("H1", "H2", "N2")],
        allow=[("H2", "H3", "N3")],
        add=[("Depot", "East fork", 2, 900)],
        add_both_ways=[("N1", "Interchange", 2, float("inf"))],
        gamma=0.3,
        routes="acyclic",
    )
    assert (ran.status, ran.json) == (0, expected.summary())
    links, pairs = pd.read_csv("links.csv"), pd.read_csv("pairs.csv")
    assert list(links.flow_truck_after) == pytest.approx(list(expected.to_frame().flow_truck_after))
    assert (links.added.sum(), links.closed.sum(), links.time_before.isna().sum()) == (3, 1, 3)
    assert list(pairs.time_after) == pytest.approx(list(expected.pairs().time_after))


def test_the_summary_goes_class_by_class_and_the_map_has_the_new_road(command, tmp_path):
    ran = command("what-if cars-and-trucks --add Depot,East,3,900 --out links.geojson")
    assert ran.status == 0 and "The class truck" in ran.out and "Trips that get faster" in ran.out
    road = json.loads((tmp_path / "links.geojson").read_text())["features"][-1]
    assert road["geometry"]["coordinates"] == [[2.4, -1.6], [5.4, 0]]
    assert road["properties"]["flow_truck_after"] == pytest.approx(60)


def test_the_system_optimum_and_a_project_that_is_none(command):
    ran = command("what-if braess --system-optimum --json")
    assert ran.json["total_time_after"] / ran.json["trips"] == pytest.approx(64.6875, abs=1e-3)
    assert "needs a project" in command("what-if braess --with-edits").err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "Nothing is edited"),
        ("--close 999", "--close 999: cars-and-trucks has no link"),
        ("--widen 5", "--widen 5: Give LINK,FACTOR"),
        ("--toll 5,much", "'much' is not a number"),
        ("--toll 5,nan", "--toll 5,nan: Link 5"),
        ("--ban H1,H3,H5", "no link from H1 to H3"),
        ("--ban 1,3", "--ban 1,3: There is no turn"),
        ("--allow H1,H2,H3", "is not banned"),
        ("--add H1,H1,1,100", "ends where it starts"),
        ("--add-both-ways H1,Z,1,100", "--add-both-ways H1,Z,1,100: cars-and-trucks has no node"),
        ("--close 5 --pairs p.omx", "end the name in .csv"),
    ],
)
def test_a_bad_edit_is_refused_by_its_flag(command, flags, words):
    ran = command(f"what-if cars-and-trucks {flags}")
    assert ran.status == 2 and words in ran.err


def test_demand_that_no_longer_fits_leaves_no_file(command, tmp_path):
    ran = command("what-if cars-and-trucks --mu 0 --capacity-scale 2 --widen 1,0.1 --out l.csv")
    assert ran.status == 3 and "unknown" in ran.out and not list(tmp_path.iterdir())


def test_induced_demand(command):
    ran = command("what-if cars-and-trucks --widen 11,2 --mode-noise 3")
    totals = eqcore.what_if(eqcore.load("cars-and-trucks"), widen={11: 2}, mode_noise=3).summary()
    assert totals["car_trips_after"] > totals["car_trips_before"] and totals["surplus_change"] > 0
    for name in ("car_trips_after", "car_share_before", "mean_time_after", "surplus_change"):
        assert f"{totals[name]:,.7g}" in ran.out


@pytest.mark.parametrize("noise", ["--mode-noise", "--destination-noise"])
@pytest.mark.parametrize("words", ["rates", "dynamics --horizon 1 --mean-field --out flows.csv"])
def test_what_cannot_take_chosen_trips_refuses_before_it_reads_the_network(command, words, noise):
    ran = command(f"{words} missing.csv {noise} 3")
    assert ran.status == 2 and "Leave out --destination-noise and --mode-noise" in ran.err
