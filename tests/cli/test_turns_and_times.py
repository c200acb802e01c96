"""`--turns-out`, and `--times` with classes."""

import h5py
import pandas as pd
import pytest

import eqcore


@pytest.mark.parametrize(
    "flags",
    ["", "--mu 0 --capacity-scale 2", "--gamma 0.2", "--gamma 0.2 --mu 0 --capacity-scale 2"],
)
def test_turning_flows_add_up_to_the_link_flows(command, flags):
    ran = command(f"solve cars-and-trucks {flags} --out links.csv --turns-out turns.csv")
    assert ran.status == 0 and "further solve" not in ran.err
    links, turns = pd.read_csv("links.csv", index_col="link_id"), pd.read_csv("turns.csv")
    inner = links[links.to_node.isin(["H2", "Interchange"])]  # no trip ends there
    for column in ("flow", "flow_car", "flow_truck"):
        arriving = turns.groupby("from_link")[column].sum()[inner.index]
        assert list(arriving) == pytest.approx(list(inner[column]), abs=1e-2)
    assert list(turns.flow[turns.penalty == "banned"]) == [0, 0, 0]


def test_a_method_that_keeps_no_routes_still_gives_turning_flows(command):
    ran = command("solve cars-and-trucks --method ustm --gap 1e-2 --turns-out turns.csv")
    assert ran.status == 0 and "further solve with the method auto" in ran.err
    turns = pd.read_csv("turns.csv")
    assert turns.flow_truck[turns.from_node == "Depot"].sum() == pytest.approx(135)
    ran = command("solve cars-and-trucks --method ustm --max-iterations 9 --turns-out no.csv")
    assert ran.status == 4 and "no.csv was not written" in ran.err


def test_each_class_has_its_own_costs_between_zones(command):
    assert command("solve cars-and-trucks --gap 1e-10 --times t.csv --out t.omx").status == 0
    times = pd.read_csv("t.csv", index_col=["origin", "destination"])
    result = eqcore.solve(eqcore.load("cars-and-trucks"), gap=1e-10)
    for ends in ("West", "East"), ("Northside", "Depot"):
        for route in eqcore.pair_routes(result, *ends).to_dict("records"):
            cost = route["time"] + route["toll"]
            assert times[f"time_{route['class']}"][ends] == pytest.approx(cost, abs=1e-3)
    assert times.loc[("West", "Centre")].isna().tolist() == [False, False, True]
    with h5py.File("t.omx") as omx:
        assert omx["data/time_car"][()].ravel() == pytest.approx(times.time_car.to_numpy())
