"""The Network page without a browser. Downloads go to a loopback server."""

import pytest
from streamlit.testing.v1 import AppTest

import eqcore
from eqcore.io.formats.osm import download_request
from eqcore.paths import APP_FOLDER
from eqcore.ui.widgets import networks
from tests.osm_maps import MapServer, map_server

PATIENCE = 120


@pytest.fixture
def server(tmp_path, monkeypatch):
    with map_server() as server:
        for name, value in server.environment.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setenv("EQCORE_DATA", str(tmp_path))
        monkeypatch.setattr(download_request, "cache_folder", lambda: tmp_path)
        yield server


@pytest.fixture
def page(server):
    page = AppTest.from_file(APP_FOLDER / "pages" / "network.py", default_timeout=PATIENCE).run()
    yield page
    assert not page.exception


def press(page, label):
    next(button for button in page.button if button.label == label).click().run()


def prepare(page):
    press(page, "Prepare")
    assert page.session_state["_jobs"]["network"].wait(PATIENCE)
    page.run()


def words(elements):
    return " ".join(element.value for element in elements).replace("\\", "")


def test_a_place_can_be_cancelled_then_prepared_and_made_busier(page, server):
    streets = server.script["/interpreter"]
    server.script["/interpreter"] = [MapServer.HANG]
    page.text_input(key="place").set_value("0.003, 9.003")
    press(page, "Prepare")
    press(page, "Cancel")
    assert "Cancelled" in words(page.info)

    server.script["/interpreter"] = streets
    prepare(page)
    assert "estimated" in words(page.warning) and not page.info
    assert page.toggle[0].value is False
    trips = page.session_state["_jobs"]["network"].latest.network.demand.total
    page.select_slider(key="busy").set_value(2.0).run()
    assert f"{2 * trips:,.0f}" in words(page.markdown)

    page.number_input(key="radius").set_value(300).run()
    assert "as last prepared" in words(page.info)


def test_the_typed_example_is_a_sound_network(page):
    page.segmented_control(key="source").set_value("Type it in").run()
    prepare(page)
    assert "No problems" in words(page.success) and "schematic" in words(page.caption)
    assert not page.select_slider


def test_the_options_for_a_demand_file_reach_the_reader(page):
    page.segmented_control(key="source").set_value("By name").run()
    page.selectbox(key="named").set_value("braess").run()
    page.text_input[0].set_value("trucks").run()
    prepare(page)
    assert "Give one with --trips" in words(page.error)


def test_the_collection_shows_its_terms_and_a_failure_is_a_message(page):
    page.segmented_control(key="source").set_value("By name").run()
    page.selectbox(key="named").set_value("anaheim").run()
    assert "academic research only" in words(page.caption)
    prepare(page)
    assert "Anaheim_net.tntp" in words(page.error)


def test_the_pairs_of_all_classes_count_against_the_limit(monkeypatch):
    town = eqcore.load("cars-and-trucks")
    monkeypatch.setattr(networks, "MAX_PAIRS", len(town.demand.trips))
    with pytest.raises(eqcore.InputError, match="pairs in all its classes"):
        networks.check_size(town)
