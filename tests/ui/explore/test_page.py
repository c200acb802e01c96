"""The Explore page's script, with no browser."""

import json
from dataclasses import replace
from unittest.mock import patch

import pytest
from streamlit.testing.v1 import AppTest

from eqcore import InputError, load
from eqcore.paths import APP_FOLDER
from eqcore.ui.explore.profile import profile_of
from eqcore.ui.map import browser
from eqcore.ui.widgets import networks
from tests.stops import answer_at

PATIENCE = 180


def opened(page=APP_FOLDER / "pages" / "explore.py", **query):
    app = AppTest.from_file(str(page), default_timeout=PATIENCE)
    app.query_params.update(query)
    return app.run()


def feed(app):
    """What the page tells its scripts, once the network is ready."""
    while not app.get("bidi_component"):
        assert not app.exception and not app.error
        assert app.session_state["_jobs"]["profile"].wait(PATIENCE)
        app.run()
    assert not app.exception
    sent = [json.loads(each.proto.bytes) for each in app.get("bidi_component")]
    return next(news for news in sent if "settings" in news)


def said(elements):
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")


def test_the_whole_address_reaches_the_browser():
    others = {"network": "sioux-falls", "routes": "acyclic", "objective": "system"}
    others |= {"capacity": "1.2", "gap": "0.001"}
    stop = {"gamma": 0.37, "mu": 0.3, "demand": 0.9, "destination_noise": 8, "mode_noise": 4}
    news = feed(
        opened(**{name: str(value) for name, value in stop.items()}, method="msa", **others)
    )
    assert news["stop"] == stop
    assert news["settings"] == others and news["method"] == "msa"


@pytest.mark.parametrize(
    ("query", "routes"),
    [
        ({"network": "coquimbo"}, "acyclic"),
        ({"network": "coquimbo", "gamma": "0.05"}, "walks"),  # as in links handed out before
        ({"network": "coquimbo", "routes": "walks"}, "walks"),
        ({"network": "sioux-falls"}, "walks"),
    ],
)
def test_a_city_opens_on_acyclic_routes_unless_the_address_gives_gamma(query, routes):
    assert feed(opened(**query))["settings"].get("routes", "walks") == routes


def test_gamma_taken_along_to_a_city_gets_acyclic_routes_in_the_address():
    feed(app := opened(network="braess", gamma="0.5"))
    app.selectbox("address_network").select("coquimbo").run()
    assert feed(app)["settings"]["routes"] == "acyclic" and "acyclic" in app.query_params["routes"]


def test_the_stops_of_gamma_follow_the_networks_times():
    braess = load("braess")
    quicker = replace(braess, free_flow=braess.free_flow / 10)
    usual, scaled = (profile_of(network).stops("walks")["gamma"] for network in (braess, quicker))
    assert scaled == pytest.approx([gamma / 10 for gamma in usual])


@pytest.mark.parametrize(
    "query",
    [
        {"network": str(APP_FOLDER / "sample_networks" / "sioux-falls")},
        {"network": "grid:99999x99999"},
        {"network": "own-123456"},
        {"network": "braess", "gamma": "nan", "mu": "-1", "demand": "1e999", "gap": "0"},
        {"network": "braess", "max_links": "9" * 5000, "method": "**x**", "routes": ""},
    ],
)
def test_nonsense_in_the_address_is_named_and_the_page_works(query):
    feed(opened(network="braess")), feed(opened())  # so that the first run draws the whole page
    app = opened(**{"method": "auto"} | query)
    for name, value in query.items():
        assert (f"“{name}=" in said(app.toast)) == (value != "braess")
    assert feed(app)["settings"]["network"] in ("braess", "manhattan-grid")
    assert list(feed(app)["stop"].values()) == [0, None, 1, 0, 0]


def test_an_upload_is_its_owners_alone():
    braess = load("braess")
    mine = replace(braess, name="secret", power=braess.power * [1, 1, 1, 2, 2], coordinates=None)
    owner = AppTest.from_file(str(APP_FOLDER / "pages" / "explore.py"), default_timeout=PATIENCE)
    owner.session_state["_own_networks"] = {"own-abcdef": mine}
    owner.query_params.update(network="own-abcdef", method="auto")
    news = feed(owner.run())
    assert networks.by_token(news["settings"]["network"]) is mine
    assert news["ownMu"] is None and None in news["stops"]["mu"]
    assert "schematic" in answer_at(news["settings"]["network"])["footer"]

    other = opened(network="own-abcdef", method="auto")
    assert "Network page" in said(other.toast)
    assert not any("secret" in option for option in other.selectbox("address_network").options)
    assert feed(other)["settings"]["network"] == "manhattan-grid"


def test_an_oversized_network_is_refused(monkeypatch):
    monkeypatch.setattr(networks, "MAX_LINKS", 4)
    with pytest.raises(InputError, match="eqcore solve"):
        networks.add(load("braess"))


def test_app_py_is_a_page_script_too():
    assert feed(opened(APP_FOLDER / "app.py", network="braess"))["settings"]["network"] == "braess"


def test_no_file_is_offered_until_the_browser_has_said_what_it_shows():
    app = opened(network="braess")
    feed(app)

    def offered():
        app.session_state["downloads"] = True
        assert not app.run().exception
        return [each.proto.label for each in app.get("download_button")]

    assert not offered() and "Preparing the files" in said(app.caption)
    with patch.object(browser, "place", return_value=browser.Place("", "", None)):
        offered()
        assert app.session_state["_jobs"]["files"].wait(PATIENCE)
        assert "Link table (CSV)" in offered()
