"""Own networks and projects on the pages, with no browser."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

import eqcore
from eqcore.io.formats.project.file import Project
from eqcore.model import SETTINGS, Model
from eqcore.paths import APP_FOLDER
from eqcore.ui.draw import keeping
from eqcore.ui.network import sources
from eqcore.ui.shell import address
from eqcore.ui.storage import owner, views
from tests.builders.test_drawing import BRAESS
from tests.projects import full_project
from tests.ui.explore.test_page import feed, opened, said
from tests.ui.network.test_page import PATIENCE, prepare


@pytest.fixture(autouse=True)
def one_browser(monkeypatch, store):
    monkeypatch.setattr(owner, "secret", lambda: "ann")
    monkeypatch.setattr(owner, "is_remembered", lambda: True)


def prepared(name, page=None):
    if page is None:
        page = AppTest.from_file(APP_FOLDER / "pages" / "network.py", default_timeout=PATIENCE)
        page.run().segmented_control(key="source").set_value("By name").run()
    page.selectbox(key="named").set_value(name).run()
    prepare(page)
    assert not page.exception
    return page


def test_a_prepared_network_is_kept_and_only_an_unopened_draft_is_replaced(store, monkeypatch):
    def busy(factor):
        page.select_slider(key="busy").set_value(factor).run()
        return [each.id for each in store.own("ann")]

    page, small = prepared("braess"), eqcore.load("braess")
    small = replace(small, name="town", demand=replace(small.demand, estimated=True))
    monkeypatch.setattr(sources, "load_sample", lambda *_, **__: small)
    prepared("coquimbo", page)
    braess, draft = busy(1.0)
    _, second = busy(2.0)
    assert second != draft
    feed(opened(network=second))
    assert busy(3.0)[:2] == [braess, second] and len(store.own("ann")) == 3
    page.button(key=f"delete-{braess}").click().run()
    assert braess not in busy(3.0)


@pytest.mark.parametrize("fault", ["is full", "cannot be used"])
def test_a_store_that_cannot_keep_a_network_says_so_and_the_app_works(store, monkeypatch, fault):
    if fault == "is full":
        monkeypatch.setenv("EQCORE_PROJECTS_MB", "0")
    else:
        store.path.mkdir(parents=True)
    page = prepared("braess")
    assert "A reload will lose this network" in said(page.warning) and fault in said(page.warning)
    [key] = page.session_state["_own_networks"]
    explore = AppTest.from_file(APP_FOLDER / "pages" / "explore.py", default_timeout=PATIENCE)
    explore.session_state["_own_networks"] = page.session_state["_own_networks"]
    explore.query_params.update(network=key)
    assert feed(explore.run())["settings"]["network"].startswith("own-")
    assert "A reload will lose this network" in said(explore.warning)


def test_a_shared_network_stops_opening_when_the_host_turns_sharing_off(store):
    prepared("braess")
    link = store.share("bob", "town", store.content(store.own("ann")[0].digest), "", "")
    page = opened(network=f"shared-{link}")
    feed(page)
    assert "Shared: town" in page.selectbox("address_network").options
    store.allow_sharing(False)
    assert "turned sharing off" in said(page.run().toast)
    assert feed(page)["settings"]["network"] == "manhattan-grid"


def test_the_network_page_leads_to_a_drawing_and_opens_only_a_finished_one(store):
    for key, drawing in ("own-" + "0" * 16, BRAESS), ("own-" + "1" * 16, replace(BRAESS, trips=())):
        keeping.save("ann", key, drawing, "", "tab")
    page = AppTest.from_file(APP_FOLDER / "pages" / "network.py", default_timeout=PATIENCE).run()
    ways = [each.key[:10] for each in page.button if each.label in ("Edit", "Open")]
    assert ways == ["edit-own-1", "edit-own-0", "open-own-0"]


def test_every_setting_survives_the_address_to_the_last_digit():
    project = full_project()
    project = views.for_the_app(replace(project, view={**project.view, "embed": "true"}))
    words = views.address_of(project, "own-1")
    settings = {
        name: address.setting_parser(name)(words[setting.address])
        for name, setting in SETTINGS.items()
        if setting.address in words
    }
    lacking = {
        name: getattr(project.network, name) for name in SETTINGS if not SETTINGS[name].address
    }
    assert Model(**settings, **lacking) == full_project().model
    again = views.with_view(project, Model(**settings), words, "")
    assert (again.edits, again.view) == (project.edits, full_project().view)


@pytest.mark.parametrize(("words", "chosen"), [({}, False), ({"gamma": "0"}, True)])
def test_walks_stay_chosen_and_otherwise_the_routes_suit_the_network(words, chosen):
    project = views.with_view(Project(network=eqcore.load("braess")), Model(), words, "")
    assert ("routes" in views.address_of(project, "own-1")) == chosen
