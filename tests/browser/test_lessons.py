import json
import re

import pytest
from playwright.sync_api import expect

from eqcore.ui.lessons.homework.marking import mark_files

pytestmark = pytest.mark.journey

LAPTOP = {"width": 1366, "height": 768}
# By lesson: a slider and the end to drag it to, or a button; what the page then says; the answer.
TOUR = (
    ("Two roads lead to work", "Drivers on the town road", 1, "save 15.00 minutes", "2,500"),
    ("What does a toll change?", "Toll on the bridge", 1, "too many off the bridge", "22,5"),
    ("builds a shortcut", None, "Open", "15.00 minutes longer", "2000"),
    ("do not know which route", "Driver noise", 0, "0 of 1,000", "81.8 %"),
    ("really full", "Capacity softness", 0, "exactly full", "6"),
    ("takes the toll road", "Toll", 1, "Only 500 of the hurried", "475"),
    ("wider road fill up", "Width", 0, "half of the people drive", "2495"),
    ("loop not settle", "Share", 0, "creeps", "23.6"),
    ("without knowing the answer", "the town road", 0, "at least 21,900", "61 800"),
    ("climb a hill", None, "Back", "doubled twice", "2.9"),
    ("all the routes of a town", "Round", 1, "170,048 walks", "9.31"),
)
FIGURES = """() => [...document.querySelectorAll(".eq-lesson .js-plotly-plot")]
  .map((plot) => plot.querySelector(".trace") && JSON.stringify(plot.data))"""
OVERFLOW = """() => {
  const main = document.querySelector("[data-testid=stMain]");
  return [main.scrollWidth - main.clientWidth, main.scrollHeight - main.clientHeight];
}"""
# Each part in turn, with what its prose or form says, and how far the page then overflows.
EACH_PART = f"""() => [...document.querySelectorAll(".eq-lesson-tabs button")].map((tab) => {{
  tab.click();
  const shown = document.querySelectorAll(".st-key-lesson-prose, .eq-lesson-form");
  return [[...shown].map((part) => part.innerText).join(""), ({OVERFLOW})()];
}})"""


def press(page, name):
    page.locator(".eq-lesson").get_by_role("button", name=name, exact=True).click()


def hold(page, name, end):
    """Drag a slider to one of its ends, and keep the mouse down."""
    box = page.get_by_role("slider", name=name).bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + end * box["width"], box["y"] + box["height"] / 2, steps=2)


def answer(page, typed):
    box = page.get_by_role("textbox", name="Your answer")
    box.fill(typed)
    box.press("Enter")
    return page.locator(".eq-exercise .eq-feedback")


def test_a_student_goes_through_every_lesson_on_one_screen(visit):
    page = visit(viewport=LAPTOP)
    page.goto("/lessons")
    verdict = page.locator(".eq-verdict")
    for question, slider, move, said, typed in TOUR:
        expect(page.get_by_role("heading", name=question)).to_be_in_viewport()
        expect(page.locator(".eq-lesson .eq-panel strong")).to_have_text(["The setting"])
        expect(page.locator(".eq-numbers, .eq-verdict, .eq-feedback")).to_have_count(0)
        expect(page.locator(".eq-lesson-tabs button:enabled")).to_have_text(["Predict"])
        expect(page.locator("[class*=st-key-prose-]:visible")).to_have_class(re.compile("-predict"))
        page.get_by_role("radio").last.check()
        expect(page.locator(".eq-feedback")).to_contain_text(re.compile("Yes.|Not so."))
        expect(verdict).not_to_be_empty()
        before = page.evaluate(FIGURES)
        hold(page, slider, move) if slider else press(page, move)
        expect(verdict).to_contain_text(said)
        after = page.evaluate(FIGURES)
        assert len(after) > 1 and all(after) and after != before
        page.mouse.up()
        press(page, "Exercise")
        expect(answer(page, typed)).to_contain_text("Right.")
        expect(
            page.locator("[class*=st-key-prose-][class*=-formula] .katex").first
        ).to_be_attached()
        texts, overflows = zip(*page.evaluate(EACH_PART), strict=True)
        assert len(set(texts)) == 5 and min(map(len, texts)) > 100
        assert overflows == ([0, 0],) * 5 and page.locator(".katex-error").count() == 0
        page.get_by_role("link", name="Next").click()
    expect(page).to_have_url(re.compile("/drivers"))


def test_homework_outlives_leaving_and_a_reload_and_is_marked(visit, tmp_path):
    page, name = visit(viewport=LAPTOP), "=1+1 <img src=x> **Zoë**"
    page.goto("/lessons?lesson=braess&seed=s42")
    press(page, "Skip the prediction")
    hold(page, "Drivers", 1)
    page.mouse.up()
    expect(page).to_have_url(re.compile("demand=12000"))
    press(page, "Exercise")
    drivers = re.search(r"With (\S+) drivers", page.locator(".eq-exercise").inner_text())[1]
    right = 9000 - int(drivers.replace(",", ""))
    expect(answer(page, "two")).to_contain_text("Type a number")
    expect(answer(page, str(right))).to_contain_text("Right.")

    page.get_by_role("link", name="Two roads").click()
    expect(page).to_have_url(re.compile(r"\?(?=.*lesson=two-roads)(?=.*seed=s42)(?!.*demand)"))
    page.get_by_role("radio", name="Half").check()
    press(page, "Exercise")
    expect(answer(page, "1")).to_contain_text("Not 1.")
    expect(page.get_by_text("Show the working")).to_have_count(0)
    expect(page).to_have_url(re.compile("#part=exercise"))
    page.reload()
    expect(page.get_by_role("textbox", name="Your answer")).to_have_value("1")
    press(page, "Predict")
    expect(page.get_by_role("radio", name="Half")).to_be_checked()

    press(page, "Homework · seed s42")
    page.get_by_role("textbox", name="Your name").fill(name)
    with page.expect_download() as download:
        press(page, "Download my answers")
    download.value.save_as(path := tmp_path / download.value.suggested_filename)
    handed = {"format": "eqcore-homework", "version": 1, "name": name, "seed": "s42"}
    answers = {"two-roads": 1, "braess": right}
    assert json.loads(path.read_text("utf-8")) == handed | {"answers": answers}
    [row] = mark_files(tmp_path, [path])
    assert (row.right("braess"), row.right("two-roads"), row.total) == (True, False, 1)

    page.get_by_role("textbox", name="Seed").fill("other")
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile("seed=other"))
    expect(page.locator(".eq-homework-list")).not_to_contain_text(str(right))
    press(page, "s42")
    expect(page.locator(".eq-homework-list")).to_contain_text(str(right))
    page.on("dialog", lambda dialog: dialog.accept())
    press(page, "Forget all")
    assert page.evaluate("Object.keys(localStorage).filter((key) => key.startsWith('eq'))") == []


def test_on_a_phone_a_term_explains_itself_and_links_lead_on(visit):
    page = visit(viewport={"width": 390, "height": 800}, color_scheme="dark")
    page.goto("/glossary")
    search = page.get_by_role("textbox", name="Find a word")
    search.fill("price of anarchy")
    search.press("Enter")
    expect(page.get_by_role("link", name="Lesson 2")).to_have_count(1)
    page.get_by_role("link", name="Lesson 2").click()
    expect(page).to_have_url(re.compile("lesson=anarchy"))

    page.get_by_role("button", name="toll", exact=True).click()
    card = page.locator(".eq-meaning:popover-open")
    expect(card).to_contain_text("A charge for using a link")
    expect(card).to_be_in_viewport(ratio=1)
    page.keyboard.press("Escape")
    press(page, "Skip the prediction")
    press(page, "Exercise")
    expect(answer(page, "15")).to_contain_text("That is the toll for p = 1")
    page.get_by_text("Show the working").click()
    expect(page.get_by_text("the toll is 22.5")).to_be_visible()
    assert page.evaluate(OVERFLOW)[0] == 0

    press(page, "On a map")
    page.get_by_role("link", name="Open Coquimbo in Explore").click()
    expect(page.locator(".eq-live").get_by_role("heading")).to_contain_text("system optimum")
    expect(page).to_have_url(re.compile("network=coquimbo"))
