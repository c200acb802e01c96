import re

import pytest
from playwright.sync_api import expect

import eqcore
from tests.browser.conftest import PATIENCE_MS
from tests.browser.test_keep import shared

pytestmark = pytest.mark.journey

LAPTOP = {"width": 1366, "height": 768}
A, B, C, D = (160, 300), (500, 100), (500, 500), (840, 300)
MARKUP = "<img src=x onerror=alert(1)> *a*"


def start(page, address="/draw"):
    page.goto(address)
    expect(page.locator(".eq-draw")).to_have_attribute("data-solving", "false")
    return page


def pixel(page, spot):
    box = page.locator(".eq-sheet").bounding_box()
    return box["x"] + spot[0] * box["width"] / 1000, box["y"] + spot[1] * box["height"] / 600


def click(page, spot):
    page.mouse.click(*pixel(page, spot))


def drag(page, start, end, typed=""):
    page.mouse.move(*pixel(page, start))
    page.mouse.down()
    page.mouse.move(*pixel(page, end), steps=2)
    page.mouse.up()
    page.keyboard.type(typed)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def says(page, words):
    expect(page.locator(".eq-verdict")).to_contain_text(words)


def saved(page):
    expect(page.locator(".eq-saved")).to_have_text("Saved")
    expect(page).to_have_url(re.compile("drawing=own-"))


def junctions(page):
    return page.locator("[data-part=junctions] text")


def test_braess_is_drawn_changed_explored_shared_and_saved(visit, tmp_path):
    page = start(visit(viewport=LAPTOP))
    for ends, time in ((A, B), "x/100"), ((B, D), "45"), ((A, C), "45"), ((C, D), "x/100"):
        drag(page, *ends, time)
    says(page, "It needs trips")
    press(page, "Trips")
    drag(page, A, D, "4000")
    says(page, "65 min")
    press(page, "Roads")
    drag(page, B, C, "0\n")
    says(page, "80 minBefore your last change: 65 min")
    expect(page.locator(".eq-label", has_text="4,000 trips · 40 min")).to_have_count(2)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollHeight <= main.clientHeight")

    page.keyboard.press("Control+z")
    says(page, "Mean trip65 min")
    press(page, "Redo")
    says(page, "Mean trip80 min")
    page.locator(".eq-label", has_text="t = 0").click()
    page.keyboard.type("f/")
    says(page, "needs a time")
    expect(page.get_by_role("button", name="Open in Explore")).to_be_disabled()
    page.get_by_label("Time t").fill("1")
    page.get_by_label("Capacity").fill("1000")
    expect(page.locator(".eq-over")).to_have_count(1)
    page.keyboard.press("Control+z")

    press(page, "Move")
    drag(page, B, (400, 60))
    expect(junctions(page).nth(1)).to_have_attribute("x", "400")
    click(page, C)
    page.keyboard.press("Delete")
    says(page, "Mean trip85 min")
    press(page, "Undo")
    click(page, A)
    page.keyboard.type(MARKUP)
    page.get_by_label("The drawing's name").fill(MARKUP)
    expect(page.locator(".eq-lists")).to_contain_text("<img src=… → B")
    expect(page.locator(".eq-draw img")).to_have_count(0)

    press(page, "Open in Explore")
    expect(page.locator(".eq-explore")).to_contain_text("80.00 min")
    student = visit(viewport=LAPTOP)
    student.goto(shared(page))
    expect(student.get_by_role("combobox", name="Network")).to_have_value(f"Shared: {MARKUP}")
    student.get_by_role("link", name="Edit the drawing").click()
    expect(student.get_by_role("alert")).to_contain_text("Your changes go to a copy")
    student.locator(".eq-label", has_text="t = 0").click()
    student.keyboard.type("99")
    says(student, "Mean trip65 min")
    saved(student)

    page.keyboard.press("Escape")
    page.get_by_role("link", name="Edit the drawing").click()
    says(page, "Mean trip80 min")
    with page.expect_download() as download:
        press(page, "Download the drawing")
    download.value.save_as(file := tmp_path / "mine.eqcore")
    network = eqcore.load(file)
    assert network.name == network.node_ids[0] == MARKUP
    assert eqcore.solve(network, gap=1e-9).flows == pytest.approx([4000, 0, 0, 4000, 4000], abs=1)

    start(student, page.url)
    expect(student.get_by_role("alert")).to_contain_text("another browser's")
    with student.expect_file_chooser() as chooser:
        press(student, "Open a drawing from a file")
    chooser.value.set_files(file)
    says(student, "Mean trip80 min")
    saved(student)


def test_an_unfinished_drawing_outlasts_leaving_a_reload_and_a_failed_save(browser, server):
    # Not `visit`, which takes a failed request for a fault.
    with browser.new_context(viewport=LAPTOP, base_url=server.url) as context:
        context.set_default_timeout(PATIENCE_MS)
        page = start(context.new_page())
        click(page, A)
        page.get_by_role("link", name="Glossary").click()
        expect(page.locator(".eq-draw")).to_have_count(0)
        page.get_by_role("link", name="Draw").click()
        click(page, B)
        saved(page)
        page.go_back()
        expect(page).to_have_url(re.compile("/glossary"))
        page.go_forward()
        saved(page)
        page.route("**/eqcore/draw/save", lambda route: route.abort())
        drag(page, A, B, "12 +")
        expect(page.get_by_role("alert")).to_contain_text("This browser holds your changes")
        link = shared(page)

        page.reload()
        says(page, "The road from A to B needs a time")
        page.unroute_all()
        saved(page)
        expect(page.get_by_label("Your drawings").locator("option")).to_have_count(2)

        context.clear_cookies()
        start(page, link)
        expect(page.get_by_role("alert")).to_contain_text("shared with you")
        expect(page.locator(".eq-label")).to_have_text("t = 12 +")
