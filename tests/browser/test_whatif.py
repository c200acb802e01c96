import csv
import re
from urllib.parse import parse_qs, urlsplit
from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect

import eqcore
from eqcore.ui.explore.whatif import words

pytestmark = pytest.mark.journey


def button(page, name):
    return page.get_by_role("button", name=re.compile(f"{name}$"))


def held(page, name):
    return parse_qs(urlsplit(page.url).query)[name][0]


def click_a_link(page):
    """Move across the map until the pointer is over a link, and click there."""
    canvas = page.locator(".eq-map").first
    box = canvas.bounding_box()
    for x in range(int(box["width"]) // 2, int(box["width"]), 8):
        canvas.hover(position={"x": x, "y": box["height"] / 2})
        page.evaluate("new Promise(requestAnimationFrame)")
        if page.locator(".eq-card").is_visible():
            canvas.click(position={"x": x, "y": box["height"] / 2})
            return
    pytest.fail("no link lies across the middle of the map")


def test_one_what_if_on_coquimbo(page):
    network = eqcore.load("coquimbo")
    busiest = int(np.argmax(eqcore.solve(network).flows * network.congestible)) + 1
    expected = eqcore.what_if(network, close=[busiest])
    totals = expected.summary()

    page.goto("/?network=coquimbo&tab=whatif")
    expect(page.get_by_role("img", name="Map: Flows in the baseline")).to_be_visible()
    button(page, "Pin as baseline").click()
    expect(page.get_by_text("Pinned baseline:")).to_be_visible()
    click_a_link(page)
    expect(page).to_have_url(re.compile(r"link=\d+"))
    expect(page.locator(".eq-live")).to_have_attribute("data-marks", "1")

    menu = page.get_by_role("combobox", name=re.compile("Link$"))
    menu.fill(f"(#{busiest})")
    expect(page.get_by_role("option", name=f"(#{busiest})")).to_be_visible()
    menu.press("Enter")
    expect(page).to_have_url(re.compile(rf"link={busiest}\b"))
    button(page, "Close").press("Enter")
    means = [totals[f"total_time_{when}"] / totals["trips"] for when in ("before", "after")]
    change = page.get_by_text("{:.2f} → {:.2f} min a trip".format(*means))
    expect(change).to_be_in_viewport()
    expect(page.get_by_role("img", name="Map: Change in flow")).to_be_visible()
    assert held(page, "edits") == f"close-{busiest}"

    page.reload()
    expect(change).to_be_visible()
    with page.expect_download() as download:
        page.get_by_text("All links, before and after (CSV)").click()
    rows = list(csv.DictReader(download.value.path().read_text(encoding="utf-8").splitlines()))
    flows = [float(row["flow_after"]) for row in rows]
    assert flows == pytest.approx(list(expected.to_frame().flow_after), abs=0.01)
    assert rows[busiest - 1]["time_after"] == ""

    button(page, "Undo").click()
    expect(page.get_by_text("Nothing differs from the baseline yet.")).to_be_visible()
    expect(page).not_to_have_url(re.compile("edits="))


def test_a_click_leads_from_the_solve_to_a_links_users_and_a_pairs_routes(page):
    page.goto("/?network=grid:6x6&gamma=0.2&method=auto")
    expect(page.locator(".eq-live")).to_have_attribute("data-ended", "true")
    click_a_link(page)
    expect(page.get_by_role("img", name="Map: Where its users drive")).to_be_visible()
    expect(page.get_by_role("columnheader", name="From zone")).to_be_visible()

    page.get_by_text("Routes", exact=True).click()
    expect(page.get_by_role("cell", name="All other routes (mean)")).to_be_visible()
    page.locator(".eq-map").click(position={"x": 30, "y": 30})
    expect(page).to_have_url(re.compile(r"from=31\b"))

    page.get_by_text("Equilibrium", exact=True).click()
    expect(page.locator(".eq-map")).to_have_count(2)
    expect(page.locator(".eq-live")).to_have_attribute("data-ended", "true")


def click_the_junction(page, name):
    """Move along the town's High Street, which lies just below the middle of its map."""
    canvas, card = page.locator(".eq-map").first, page.locator(".eq-card")
    box = canvas.bounding_box()
    for x in range(int(box["width"] * 0.3), int(box["width"]), 10):
        spot = {"x": x, "y": box["height"] / 2 + 14}
        canvas.hover(position=spot)
        page.evaluate("new Promise(requestAnimationFrame)")
        if card.is_visible() and card.inner_text().startswith(f"Junction {name}"):
            return canvas.click(position=spot)
    pytest.fail(f"the pointer never found {name}")


def test_click_a_junction_ban_a_turn_and_see_who_pays(visit):
    town, turn = eqcore.load("cars-and-trucks"), ("H1", "H2", "H3")
    comparison = eqcore.what_if(town, ban=[turn])
    flows = eqcore.turning_flows(comparison.before).set_index(["from_node", "via_node", "to_node"])
    straight_on = f"{flows.flow[turn]:,.0f}"

    page = visit(viewport={"width": 1366, "height": 768})
    page.goto("/?network=cars-and-trucks&tab=whatif")
    expect(page.get_by_role("img", name="Map: Flows in the baseline")).to_be_visible()
    click_the_junction(page, "H2")
    expect(page.get_by_role("img", name="Turning flows at H2")).to_be_in_viewport(ratio=1)
    label = page.locator('[data-turn="11-13"] text')
    expect(label).to_have_text(straight_on)
    label.click()
    expect(page).to_have_url(re.compile("turn=11-13"))
    button(page, "Ban this turn").click()
    expect(label).to_have_text(f"banned (−{straight_on})")
    assert held(page, "edits") == "ban-11-13"
    trucks = comparison.summary()["classes"]["truck"]
    means = [trucks[f"total_time_{when}"] / trucks["trips"] for when in ("before", "after")]
    expect(page.get_by_role("cell", name="{:.2f} → {:.2f}".format(*means))).to_be_in_viewport()

    with page.expect_download() as download:
        page.get_by_role("button", name="Download this diagram as SVG").click()
    assert "Turning flows at H2" in "".join(
        ElementTree.parse(download.value.path()).getroot().itertext()
    )

    page.get_by_text("Routes", exact=True).click()
    expect(page.get_by_role("img", name="Map: Routes")).to_be_visible()
    click_the_junction(page, "H2")
    expect(page.get_by_role("row", name="H1 → H2 → H3 banned")).to_be_visible()
    page.reload()
    expect(label).to_have_text("banned")


def test_add_a_road_and_see_it_induce_demand_as_the_sliders_move(visit):
    network, page = eqcore.load("sioux-falls"), visit(viewport={"width": 1366, "height": 768})
    page.goto("/?network=sioux-falls&tab=whatif&edit=road")
    expect(page.get_by_role("img", name="Map: Flows in the baseline")).to_be_visible()
    canvas = page.locator(".eq-map").first
    box = canvas.bounding_box()
    canvas.click(position={"x": box["width"] * 0.4, "y": 30})
    expect(page).to_have_url(re.compile(r"road_from=1\b"))
    canvas.click(position={"x": box["width"] * 0.35, "y": box["height"] - 30})
    expect(page).to_have_url(re.compile(r"road_to=13\b"))
    expect(button(page, "Add the road").first).to_be_enabled()
    page.get_by_label("Minutes when empty").fill("4")
    page.get_by_label("Minutes when empty").press("Enter")
    button(page, "Add the road").click()
    expect(page).to_have_url(re.compile(r"edits=road-1-13-4-\d+_road-13-1-4-"))
    road = (1, 13, 4, float(held(page, "edits").rpartition("-")[2]))
    expect(page.get_by_text("Total travel time")).to_be_in_viewport()

    page.get_by_role("button", name="More").last.click()
    page.get_by_label("mode choice").check()
    page.keyboard.press("Escape")
    noises = {}
    for name, label in ("mode_noise", "Mode noise"), ("destination_noise", "Destination noise"):
        page.get_by_role("slider", name=label).press("End")
        expect(page).to_have_url(re.compile(f"{name}="))
        noises[name] = float(held(page, name))
        comparison = eqcore.what_if(network, add_both_ways=[road], **noises)
        surplus = f"+{comparison.summary()['surplus_change']:,.0f} min"
        expect(page.get_by_text(surplus)).to_be_in_viewport()

    page.get_by_text("Routes", exact=True).click()
    ends = [int(page.get_by_label(f"{end} zone").input_value()) for end in ("From", "To")]
    by_car = eqcore.pair_routes(comparison.after, *ends).trips.sum()
    expect(page.get_by_text("go between these zones by car")).to_contain_text(words.number(by_car))
