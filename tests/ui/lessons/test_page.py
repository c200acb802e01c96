"""The lessons' pages and their requests, with no browser."""

import json
import re
from base64 import b64decode
from dataclasses import replace
from pathlib import Path

import numpy as np
import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

from eqcore import load, solve
from eqcore.paths import APP_FOLDER
from eqcore.solving.problem import Problem
from eqcore.ui.explore.whatif import words
from eqcore.ui.lessons import LESSONS, api, exercise, lesson
from eqcore.ui.lessons.capacity import model as capacity
from eqcore.ui.lessons.capacity.text import DEMANDS, MUS
from eqcore.ui.lessons.exact import mean_trip
from eqcore.ui.widgets import glossary
from eqcore.ui.widgets.terms import TERMS, search
from eqcore.viz.outline import outline


def opened(page, **query):
    app = AppTest.from_file(str(APP_FOLDER / "pages" / f"{page}.py"), default_timeout=180)
    app.query_params.update(query)
    assert not app.run().exception
    return app


def news(app):
    """What the page sends to its frame in the browser."""
    return json.loads(app.get("bidi_component")[0].proto.bytes)


@pytest.fixture(autouse=True)
def links_need_no_menu(monkeypatch):
    """A page that runs alone has no other pages to link to. The browser tests follow the links."""
    monkeypatch.setattr("streamlit.page_link", lambda *_, **__: None)


@pytest.mark.parametrize("name", LESSONS)
def test_plotly_knows_every_figure_and_each_control_works_from_end_to_end(name):
    this = lesson(name)
    assert this.prediction.right in range(len(this.prediction.choices))
    go.Figure(this.sketch)
    middle = {each.name: str(each.stops[len(each.stops) // 2]) for each in this.controls}
    for control in this.controls:
        assert control.default in control.stops
        shown = {switch: words[0] for switch, words in getattr(control, "when", {}).items()}
        ends = [middle | shown | {control.name: str(control.stops[end])} for end in (0, -1)]
        first, last = (json.loads(api.picture(name, query)) for query in ends)
        assert first["figures"] != last["figures"]
    for _, figure in last["figures"]:
        go.Figure(figure)


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("lesson=two-roads", "on the bypass would save **22.50 minutes**"),
        ("lesson=two-roads&town=2010", "Nobody wants to switch"),
        ("lesson=two-roads&town=3000", "on the town road would save **15.00 minutes**"),
        ("lesson=anarchy&toll=24&power=4", "just right"),
        ("lesson=anarchy&toll=30", "too many off the bridge, and wastes **7.50"),
        ("lesson=braess&shortcut=open&demand=500", "saves 37.50 minutes"),
        ("lesson=braess&shortcut=open&demand=12000", "no difference"),
        ("lesson=noise&gamma=1e-300", "**0 of 1,000**"),
        ("lesson=noise&case=overlap&shared=19", "Logit does not notice"),
        ("lesson=noise&case=loops&gamma=0", "Raise γ."),
        ("lesson=noise&case=loops&gamma=3", "Drivers circle"),
        ("lesson=capacity&demand=1000", "has room"),
        ("lesson=capacity&mu=0&demand=4500", "no equilibrium"),
        ("lesson=capacity&mu=0.01&demand=4500", "more than its capacity"),
        ("lesson=toll-road", "hurried **gain 2.00 minutes** and the thrifty **lose 4.00"),
        ("lesson=toll-road&toll=0", "nobody minds"),
        ("lesson=toll-road&toll=1", "and 150 of the thrifty"),
        ("lesson=toll-road&toll=4", "the hurried **break even**"),
        ("lesson=toll-road&toll=10&value=15", "Nobody pays"),
        ("lesson=wider-road", "**620 people leave the train**, and take back **41%**"),
        ("lesson=feedback", "never settles"),
        ("lesson=feedback&share=40", "The loop settles"),
        ("lesson=feedback&mode_noise=8", "The swings die down"),
        ("lesson=feedback&share=5", "creeps"),
        ("lesson=duality&town=30&bypass=30", "The gap is closed"),
        ("lesson=duality&town=10&bypass=25", "at least 30,000"),
        ("lesson=ustm&step=2", "doubled twice"),
        ("lesson=ustm&step=20&gamma=2", "accepted at once"),
        ("lesson=counting&round=28&gamma=1", "spread over 170,048 walks"),
    ],
)
def test_the_address_sets_the_controls_and_the_picture_answers(query, said):
    app = opened("lessons", **dict(pair.split("=") for pair in query.split("&")))
    values = {control["name"]: str(control["value"]) for control in news(app)["controls"]}
    assert said in json.loads(api.picture(news(app)["name"], values))["verdict"]
    assert news(app)["prepared"] == ("&" in query)  # then it does not wait for a prediction
    assert not app.toast


def test_every_position_of_the_capacity_sliders_has_an_answer():
    for mu in MUS:
        for demand in DEMANDS:
            result = capacity.traffic(mu, demand)
            assert (result.status == "infeasible") == (mu == 0 and demand > 4000)
            if result.status == "converged" and result.flows[1] > 1e-6:
                assert result.times[0] == pytest.approx(result.times[1])


def test_nonsense_in_the_address_opens_the_first_lesson():
    app = opened("lessons", lesson="../frame", town="nan", seed="<b>")
    assert len(app.toast) == 3
    assert news(app)["question"] == lesson("two-roads").question and not news(app)["prepared"]


def test_a_seed_sets_the_exercise_and_its_working_waits_for_the_right_answer():
    sent, asked = news(opened("lessons", lesson="braess", seed="s42")), exercise("braess", "s42")
    assert sent["exercise"] == {"question": asked.question, "unit": "drivers"}
    assert asked.question != exercise("braess").question and not sent["prepared"]

    def check(given, **seed):
        return json.loads(api.check("braess", {"given": str(given), **seed}))

    assert check(asked.answer, seed="s42") == {"right": True, "words": asked.working}
    assert check(2000, seed="s42") == {"right": False, "words": asked.hint, "working": None}
    assert check(2000)["right"] and check(1)["working"] == exercise("braess").working


def test_what_the_lessons_say_of_the_city():
    city = load("coquimbo")

    def linked(name, **changes):
        given = lesson(name).city.address.items()
        options = {key: float(value) if key in ("gamma", "mu") else value for key, value in given}
        return solve(city, **options | changes)

    assert city.link_count > 2000
    assert 1 < mean_trip(linked("anarchy", objective="user")) / mean_trip(linked("anarchy")) < 1.1
    assert mean_trip(linked("noise")) > 1.02 * mean_trip(linked("noise", gamma=0))
    assert "loop" in linked("noise", gamma=0.3, routes="walks", max_iterations=0).warnings[-1]
    assert (linked("capacity").times > city.free_flow + 0.01).any()
    assert linked("capacity", demand_scale=2).status == "infeasible"
    assert linked("ustm", gamma=0).iterations > linked("ustm").iterations
    assert linked("counting", max_iterations=0).max_links > 100


def test_the_street_that_the_braess_lesson_closes_harms_the_city():
    city = load("coquimbo")
    link = int(lesson("braess").city.address["edits"].removeprefix("close-")) - 1
    assert f"of {city.link_names[link]}." in lesson("braess").city.task
    middle = np.frombuffer(b64decode(outline(city)["nodes"]), "<f4").reshape(-1, 2)[city.tail[link]]
    x, y, zoom = map(float, lesson("braess").city.view.removeprefix("view=").split("_"))
    assert zoom > 5 and np.hypot(*(middle - [x, y])) < 0.05 / zoom  # the map opens on the street
    barred = replace(city, charge=1e3 * (np.arange(city.link_count) == link))
    before, after = (solve(network, gap=1e-9) for network in (city, barred))
    assert before.flows[link] > 0 == after.flows[link]
    assert 0.99 < after.total_travel_time / before.total_travel_time < 1 - 1e-5
    means = (mean_trip(result) for result in (before, after))
    assert len(set(words.minutes_change(*means, changed=True).split(" → "))) == 2
    trips = [
        Problem(result.network, result.model).shortest.pair_times(result.times)
        for result in (before, after)
    ]
    assert (trips[1] > trips[0] + 0.01).any()


def test_trucks_take_the_towns_bypass_and_a_wider_road_draws_drivers():
    town = load(lesson("toll-road").city.address["network"])
    flows = solve(town, gap=1e-8).class_flows
    car, truck = (flows[own.name][town.toll > 0].sum() / own.demand.total for own in town.classes)
    assert truck > 2 * car

    address = lesson("wider-road").city.address
    city, noise = load(address["network"]), float(address["mode_noise"])
    links = [int(link) - 1 for link in re.findall(r"widen-(\d+)-2", address["edits"])]
    wider = replace(city, capacity=city.capacity * (1 + np.isin(range(city.link_count), links)))
    before, after = (solve(network, gap=1e-6, mode_noise=noise) for network in (city, wider))
    assert set(np.argsort(before.flows * (before.times - city.free_flow))[-2:]) == set(links)
    assert city.tail[links].tolist() == city.head[links[::-1]].tolist()
    assert after.car_trips > before.car_trips + 2000


def test_every_term_that_a_page_marks_is_in_the_glossary():
    marked = set()
    for path in [*Path(glossary.__file__).parents[1].rglob("*.py"), *APP_FOLDER.glob("pages/*.py")]:
        if path.name not in ("glossary.py", "parts.py"):
            source = path.read_text(encoding="utf-8")
            marked |= set(re.findall(r"(?<![\w(\]])\[\[([^|\]{}\"(),]+)(?:\|[^\]]+)?\]\]", source))
    assert len(marked) > 25 and marked <= set(TERMS)
    assert {term.lesson for term in TERMS.values()} == {"", *LESSONS}


def test_the_glossary_finds_a_word_in_titles_first_and_takes_it_as_text():
    assert len(search("")) == len(TERMS)
    assert search(" QUEUE ")[0] == TERMS["queue"] and TERMS["stable dynamics"] in search("queue")
    assert search("gamma") == [TERMS["gamma"]]
    app = opened("glossary")
    assert not app.text_input[0].set_value("<b>(").run().exception
    assert "No entry" in app.info[0].value
