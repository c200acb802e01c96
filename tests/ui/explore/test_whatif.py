"""Explore's tabs for routes, link users and what if, without a browser."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from streamlit.testing.v1 import AppTest

import eqcore
from eqcore.builders.textbook import braess, two_roads
from eqcore.model import Model
from eqcore.paths import APP_FOLDER
from eqcore.scenarios.whatif.edits import Edit
from eqcore.ui.explore.whatif import spelling
from eqcore.ui.explore.whatif.arms import arms_of
from eqcore.ui.shell.text import plain
from tests.networks import by_hand

PATIENCE = 120
BRAESS = braess()
SHORTCUT = 1 + next(k for k in range(5) if BRAESS.tail[k] != 0 and BRAESS.head[k] != 3)


def settled(page):
    """Run the page until its background work has ended."""
    page.run()
    while active := [job for job in page.session_state["_jobs"].values() if job.active]:
        assert active[0].wait(PATIENCE)
        page.run()
    if any("…" in note.value or "Waiting for" in note.value for note in page.info):
        return settled(page)  # the job ended while the page was being drawn
    assert not page.exception
    return page


def opened(own=None, **address):
    page = AppTest.from_file(APP_FOLDER / "pages" / "explore.py", default_timeout=PATIENCE)
    if own is not None:
        page.session_state["_own_networks"], address["network"] = {"own-1": own}, "own-1"
    page.query_params.update({"network": "braess", "tab": "whatif"} | address)
    return settled(page)


def press(page, label):
    next(button for button in page.button if button.label == label).click()
    return settled(page)


def held(page, name):
    value = page.query_params.get(name)
    return value[0] if isinstance(value, list) else value


def mean_trip(page):
    return page.metric[0].proto.delta_description


def said(elements):
    return " ".join(element.value for element in elements).replace("\\", "")


def test_edit_pin_and_undo():
    page = opened()
    page.selectbox("address_link").select(SHORTCUT)
    press(settled(page), "Close")
    assert held(page, "edits") == f"close-{SHORTCUT}"
    assert mean_trip(page) == "80.00 → 65.00 min a trip"
    press(page, "Pin as baseline")
    assert not page.metric
    press(page, "Clear")
    assert mean_trip(page) == "65.00 → 80.00 min a trip"
    press(press(page, "Undo"), "Undo")
    assert (held(page, "edits"), held(page, "pin")) == (f"close-{SHORTCUT}", None)
    assert held(press(page, "Undo"), "edits") is None


def test_both_directions_are_one_step_and_a_new_toll_replaces_the_old():
    page = opened(network="grid:3x3", link="1")
    page.checkbox("whatif-both").check()
    press(page, "Toll")
    page.number_input("whatif-toll").set_value(2.5)
    press(press(page, "Toll"), "Widen")
    assert held(page, "edits") == "toll-1-2.5_toll-2-2.5_widen-1-1.5_widen-2-1.5"
    assert held(press(press(page, "Undo"), "Undo"), "edits") == "toll-1-1_toll-2-1"


def test_edits_that_came_in_a_link_are_undone_one_by_one():
    page = press(opened(edits=f"toll-{SHORTCUT}-30_optimum"), "Undo")
    assert held(page, "edits") == f"toll-{SHORTCUT}-30"
    assert mean_trip(page) == "80.00 → 65.00 min a trip"


def test_a_pinned_baseline_stays_when_a_slider_moves():
    page = opened(pin="gamma-0", demand="0.5")
    assert mean_trip(page) == "80.00 → 40.00 min a trip"


def test_the_system_optimum_saves_time_and_costs_tolls():
    page = opened()
    page.toggle[0].set_value(True)
    assert mean_trip(settled(page)) == "80.00 → 64.69 min a trip"
    assert page.metric[3].value == "0%" and "**100%** worse off" in said(page.markdown)


def test_edits_do_not_follow_to_another_network():
    page = opened(edits="close-1", link="1")
    page.selectbox("address_network").select("sioux-falls")
    assert held(settled(page), "edits") is None and "another network" in said(page.toast)
    assert held(opened(network="own-gone", edits="close-1"), "edits") is None


def test_demand_that_no_longer_fits_is_said_plainly():
    page = opened(two_roads(), mu="0", edits="close-1")
    assert "no longer fits" in said(page.markdown) and "bottleneck" in said(page.error)
    assert not page.metric
    assert press(page, "Set capacity to × 1.53").metric


def test_cutting_off_everyone_leaves_a_way_back():
    page = opened(two_roads(), edits="close-1_close-2")
    assert "cuts off 3,000 trips: from Start to End" in said(page.error)
    assert press(page, "Undo").metric


def test_routes_and_users_follow_the_chosen_side():
    page = opened(tab="routes", edits=f"close-{SHORTCUT}")
    assert [share.rstrip("\\%") for share in page.table[0].value.Share] == ["50", "50"]
    assert "not unique" in said(page.markdown)
    page = opened(tab="users", edits=f"close-{SHORTCUT}", link=str(SHORTCUT))
    assert "closed" in said(page.info)
    page.radio("address_side").set_value("before")
    assert "4,000 trips" in said(settled(page).markdown)


def test_names_stay_text():
    name = "![x](y) *z*"
    network = replace(two_roads(), link_names=[name, "b"], node_ids=["**S**", "E"])
    assert plain(name) in opened(network, tab="routes").table[0].value["By way of"][0]
    page = opened(network, edits="toll-1-9")
    assert any(plain(name) in button.label for button in page.button)
    assert plain("**S**") in page.table[0].value.Zones[0]


@pytest.mark.parametrize(
    "address",
    [
        {"edits": "close-6"},
        {"edits": "toll-1-nan"},
        {"edits": "widen-1-0"},
        {"edits": f"widen-{SHORTCUT}-2"},
        {"edits": "_".join(["close-1"] * 51)},
        {"pin": "gamma-1e9"},
        {"pin": "gamma-1_H-100000"},
        {"link": "0"},
        {"tab": "routes", "from": "../x"},
    ],
    ids=lambda address: str(address)[:40],
)
def test_nonsense_in_the_address_is_dropped_with_a_message(address):
    page = AppTest.from_file(APP_FOLDER / "pages" / "explore.py", default_timeout=PATIENCE)
    page.query_params.update({"network": "braess", "tab": "whatif"} | address)
    opened()  # so that the network is ready, and the first run draws the whole page
    assert "was ignored" in said(page.run().toast)
    assert not page.exception and held(page, list(address)[-1]) is None


WORDS = ["close", "toll", "widen", "optimum", "gamma", "mu", "H", "1", "2.5", "1e", "inf", "²", ""]


@given(st.lists(st.lists(st.sampled_from(WORDS), max_size=4).map("-".join), max_size=3))
def test_any_address_is_read_or_refused(words):
    for parse, spell in (
        (lambda text: spelling.parse_changes(BRAESS, text), spelling.spell_changes),
        (spelling.parse_model, spelling.spell_model),
    ):
        try:
            value = parse("_".join(words))
        except ValueError:
            continue
        assert parse(spell(value)) == value


def test_every_setting_survives_the_address():
    model = Model(
        gamma=1e-5,
        mu=0.0,
        routes="acyclic",
        max_links=9,
        objective="system",
        capacity_scale=2.5,
        demand_scale=1e6,
        destination_noise=4.0,
        mode_noise=0.5,
    )
    assert spelling.parse_model(spelling.spell_model(model)) == model
    changes = (Edit("toll", 0, 1e-7), "optimum", Edit("close", 4))
    assert spelling.parse_changes(BRAESS, spelling.spell_changes(changes)) == changes


TOWN = {"network": "cars-and-trucks"}


def test_a_turn_is_banned_and_the_networks_own_ban_is_lifted():
    page = opened(**TOWN, edit="junction", junction="12", turn="11-13")
    assert held(press(page, "Ban this turn"), "edits") == "ban-11-13"
    assert "After: banned" in said(page.caption)
    assert held(press(page, "Lift the ban"), "edits") is None
    page.selectbox("address_turn").select("14-43")
    assert held(press(settled(page), "Lift the ban"), "edits") == "allow-14-43"
    assert "Before: banned. After: car" in said(page.caption)
    assert held(press(page, "Ban this turn"), "edits") is None


def test_a_new_road_is_added_and_can_be_looked_into():
    page = opened(network="grid:3x3", edit="road", road_from="1", road_to="9")
    page.number_input("whatif-road-time-0-8").set_value(0.5)
    edits = held(press(page, "Add the road"), "edits")
    assert re.fullmatch(r"road-1-9-0\.5-(\d+)_road-9-1-0\.5-\1", edits)
    assert page.metric[0].delta.startswith("-")
    page = opened(network="grid:3x3", edits=edits, tab="users", link="25")
    assert "trips** use it" in said(page.markdown)
    page.radio("address_side").set_value("before")
    assert "lacks this new road" in said(settled(page).info)


def test_each_class_has_its_row_its_routes_and_its_users():
    totals = eqcore.what_if(eqcore.load("cars-and-trucks"), toll={11: 2}).summary()["classes"]
    table = opened(**TOWN, edits="toll-11-2").table[0].value
    assert list(table.Class) == list(totals)
    for own, balance in zip(totals.values(), table[plain("On balance, a trip")], strict=True):
        costs = [own[f"total_time_{w}"] + own[f"total_toll_{w}"] for w in ("before", "after")]
        assert balance == plain(f"pays {(costs[1] - costs[0]) / own['trips']:.2f} min")
    trucks = TOWN | {"class": "truck"}
    page = opened(**trucks, tab="routes", **{"from": "West", "to": "East"})
    assert "**180 trips**" in said(page.markdown)
    assert "**240 trips**" in said(opened(**trucks, tab="users", link="1").markdown)


def test_induced_demand_and_a_pin_that_leaves_no_surplus():
    noises = {"mode_noise": 3, "destination_noise": 4}
    totals = eqcore.what_if(eqcore.load("cars-and-trucks"), widen={11: 2}, **noises).summary()
    page = opened(**TOWN, edits="widen-11-2", **{name: str(x) for name, x in noises.items()})
    shown = {metric.label: metric.value for metric in page.metric}
    assert shown["Trips by car"] == f"{totals['car_trips_after']:,.0f}"
    assert shown["Change in travellers' surplus"] == f"+{totals['surplus_change']:,.0f} min"
    assert opened(**TOWN, pin="gamma-0", mode_noise="3").metric[-1].value == "unknown"


def test_a_junctions_arms_keep_their_order_and_stay_apart():
    star = [(0, 1, 1, 9), (1, 0, 1, 9), (0, 2, 1, 9), (3, 0, 1, 9), (3, 0, 2, 9)]
    points = np.array([[0, 0], [1, 0], [1, 0.1], [-1, 0.0]])
    arms = arms_of(replace(by_hand(star, {(3, 2): 1}), coordinates=points), 0)
    assert (arms.neighbours, arms.arriving[1]) == ([1, 3, 3, 2], arms.leaving[0])
    steps = np.diff(np.array(arms.angles)[[0, 3, 1, 2, 0]]) % (2 * np.pi)
    assert steps.min() > 1.2 and steps.sum() == pytest.approx(2 * np.pi)
