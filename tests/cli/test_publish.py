"""`eqcore publish`, by the data in its file. tests/browser/test_publish.py opens that file."""

import gzip
import json
import re
import signal
from base64 import b64decode
from pathlib import Path

import pytest

from eqcore import load, solve
from eqcore.solving import Run
from eqcore.ui.explore.answers.question import questions
from eqcore.ui.explore.answers.store import Store
from eqcore.ui.explore.publish import edition
from tests.io.samples import DEMAND, LINKS
from tests.stops import unpacked

QUICK = "--max-iterations 3 --out page.html"


@pytest.fixture(autouse=True)
def few_stops(command, monkeypatch):
    monkeypatch.setenv("EQCORE_ANSWERS", str(Path("answers").resolve()))
    monkeypatch.setattr(edition, "MAX_LINK_STOPS", 1)


def unzipped(text):
    return json.loads(gzip.decompress(b64decode(text)))


def page_data():
    return json.loads(re.search('id="eq-data">(.*?)</script>', Path("page.html").read_text())[1])


def test_the_flags_reach_every_stop_and_the_maps(command):
    Path("links.csv").write_text("from,to,free_flow_time,capacity,toll\n1,2,10,9,0\n1,2,5,6,4\n")
    Path("trips.csv").write_text("origin,destination,trips\n1,2,10\n")
    flags = "--gamma 0.37 --mu 0.6 --demand-scale 0.8 --toll-factor 1.5 --routes acyclic"
    outcome = command(f"publish links.csv --trips trips.csv {flags} {QUICK}")
    assert outcome.status == 0
    for words in ("fewer than in the app", "demand × 0.8", "acyclic", "each is 3 iterations"):
        assert words in outcome.out and words in Path("page.html").read_text()
    data, network = page_data(), load("links.csv", "trips.csv")
    assert data["setup"]["stop"].items() >= {"gamma": 0.37, "mu": 0.6, "demand": 0.8}.items()
    assert "own-" not in json.dumps(data["setup"])
    assert unpacked(unzipped(data["map"])["freeFlow"]) == pytest.approx([10, 11], rel=1e-3)
    assert len(data["stops"]) == 6 * 5  # the coarsest plane, and the two values given
    for stop in data["stops"]:
        model = {"gamma": stop["gamma"], "mu": stop["mu"], "routes": "acyclic"}
        model |= {"demand_scale": 0.8, "toll_factor": 1.5}
        flows = unpacked(unzipped(stop["answer"])["flows"])
        assert flows == pytest.approx(solve(network, gap=1e-8, **model).flows, abs=0.05)
        ustm = solve(network, method="ustm", max_iterations=3, **model)
        last = unzipped(stop["curve"])["recording"]["frames"][-1]
        assert last["at"] == ustm.iterations
        assert last["numbers"]["objective"] == pytest.approx(ustm.objective)


def test_a_sample_shares_its_answers_with_the_app_and_is_solved_once(command, monkeypatch):
    assert command(f"publish braess {QUICK}").status == 0
    first = Path("page.html").read_bytes()
    [asked] = questions({"network": "braess", "gap": "0.0001"}, [[0, 0, 1]])  # as a page asks
    assert asked.key in Store()
    monkeypatch.setattr(Run, "__next__", None)
    assert command(f"publish braess {QUICK}").status == 0
    assert Path("page.html").read_bytes() == first


def test_stops_that_have_no_answer_are_reported(command):
    Path("links.csv").write_text(LINKS)
    Path("demand.csv").write_text(DEMAND)
    outcome = command(f"publish links.csv --demand-scale 1.4 {QUICK}")
    assert outcome.status == 0 and "At 5 of the 25 stops the demand does not fit" in outcome.err


def test_ctrl_c_leaves_the_earlier_file(command, monkeypatch):
    Path("page.html").write_text("earlier")
    advance = Run.__next__

    def interrupted(run):
        if run.method == "ustm" and not run._stop_asked:
            signal.raise_signal(signal.SIGINT)
        return advance(run)

    monkeypatch.setattr(Run, "__next__", interrupted)
    outcome = command(f"publish braess {QUICK}")
    assert outcome.status == 4 and "No file was written" in outcome.err
    assert Path("page.html").read_text() == "earlier"
    [asked] = questions({"network": "braess"}, [[0, None, 1]])
    assert asked.key in Store() and f"{asked.key} ustm 3" not in Store()  # the curve was cut short


@pytest.mark.parametrize(
    ("words", "refusal"),
    [
        ("braess --out page.csv", "end the name in .html"),
        ("braess --out nowhere/page.html", "there is no folder"),
        ("links.csv --out links.html", "is an input"),
        ("braess --routes some --out page.html", "Choose walks or acyclic"),
        ("braess --max-iterations -1 --out page.html", "0 or more"),
        ("sioux-falls --out page.html", "76 links, and a published page holds at most 50"),
    ],
)
def test_what_cannot_be_published_is_refused_before_any_solve(command, monkeypatch, words, refusal):
    Path("links.csv").write_text(LINKS)
    Path("demand.csv").write_text(DEMAND)
    Path("links.html").hardlink_to("links.csv")
    monkeypatch.setattr(edition, "MAX_LINKS", 50)
    monkeypatch.setattr(Run, "__next__", None)
    outcome = command(f"publish {words}")
    assert outcome.status == 2 and refusal in outcome.err
    assert not list(Path().glob("page.*")) and Path("links.csv").read_text() == LINKS


def test_a_projects_model_classes_and_turns_reach_the_page(command):
    flags = "--gamma 0.25 --demand-scale 0.5 --routes acyclic --no-u-turns"
    assert command(f"convert cars-and-trucks town.eqcore --to project {flags}").status == 0
    assert command(f"publish town.eqcore --demand-scale 0.6 {QUICK}").status == 0
    data = page_data()
    assert data["setup"]["stop"].items() >= {"gamma": 0.25, "demand": 0.6}.items()
    assert [own["name"] for own in unzipped(data["map"])["classes"]] == ["car", "truck"]
    [stop] = [stop for stop in data["stops"] if (stop["gamma"], stop["mu"]) == (0.25, None)]
    answer, network = unzipped(stop["answer"]), load("town.eqcore")
    result = solve(network, gamma=0.25, demand_scale=0.6, routes="acyclic", gap=1e-8)
    trucks = unpacked(answer["classes"][1]["flows"])
    assert trucks == pytest.approx(result.class_flows["truck"], abs=0.5)
    assert "5 turn bans and penalties, no U-turns" in answer["footer"]
    assert unzipped(stop["curve"])["recording"]["frames"][-1]["at"] == 3


def test_a_page_holds_the_trips_as_chosen(command):
    # The road takes 10 + f/100 minutes, and the other mode 25, so half of 3,000 people drive.
    Path("links.csv").write_text("from,to,free_flow_time,capacity,b,power\n1,2,10,1000,1,1\n")
    Path("trips.csv").write_text("origin,destination,trips\n1,2,3000\n")
    Path("bus.csv").write_text("origin,destination,minutes\n1,2,25\n")
    outcome = command(
        f"publish links.csv --trips trips.csv --transit bus.csv --mode-noise 5 {QUICK}"
    )
    assert outcome.status == 0 and "η = 5" in outcome.out
    answers = {(s["gamma"], s["mu"]): unzipped(s["answer"]) for s in page_data()["stops"]}
    for mu, driving in (None, 1500), (0, 1000):
        answer = answers[0, mu]
        assert answer["figures"]["byCar"] == pytest.approx(driving / 3000, abs=1e-3)
        assert unpacked(answer["byCar"]) == pytest.approx([0, driving / 30], abs=0.1)
    assert answers[0, None]["figures"]["meanTrip"] == pytest.approx(25, abs=0.02)
