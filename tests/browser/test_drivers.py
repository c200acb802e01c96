import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.journey

PINK_PIXELS = """() => {
  const canvas = document.querySelector('.eq-cars');
  const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
  return data.filter((red, i) => i % 4 === 0 && red === 255 && data[i + 1] === 45).length;
}"""


def test_drivers_show_and_settle_and_each_control_runs_them_again(visit):
    page = visit(viewport={"width": 1366, "height": 768})
    page.goto("/drivers#pace=latest")
    live = page.locator(".eq-live")
    expect(live).to_have_attribute("data-at", "20")
    expect(live.get_by_role("heading")).to_have_text("100 drivers")
    page.wait_for_function("document.querySelector('.eq-chart').data?.[1].y.length === 81")
    drivers, field, rest = page.evaluate(
        "document.querySelector('.eq-chart').data.map((trace) => trace.y.at(-1))"
    )
    assert abs(field - rest) < 0.1 < abs(drivers - rest) < 400
    expect(page.locator(".eq-route .eq-driver")).to_have_count(100)
    north = page.locator(".eq-route", has_text="Start → A").locator(".eq-driver")
    assert 40 * north.count() == drivers
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollHeight <= main.clientHeight")

    page.get_by_label("Frame").fill("0")  # nobody has changed route yet
    page.wait_for_function(f"({PINK_PIXELS})() === 0")
    you = page.locator(".eq-you")
    expect(you).to_contain_text("still on the route")
    page.get_by_label("Frame").fill("8")
    page.wait_for_function(f"({PINK_PIXELS})() > 0")

    # You are among the first to leave the shortcut, and the words agree with the list of routes.
    page.get_by_label("Frame").fill("1")
    expect(live).to_have_attribute("data-at", "0.25")
    yours = page.locator(".eq-route", has=page.locator(".eq-own"))
    taken, left = (
        float(row.locator("strong").inner_text().split()[0])
        for row in (yours, page.locator(".eq-route", has_text="A → B"))
    )
    expect(you).to_contain_text(f"from Start to End, now in {taken:.1f} min.")
    expect(you).to_contain_text(
        f"Day 0.25: your new route seemed quicker, but was {taken - left:.1f}"
    )
    for _ in range(page.locator(".eq-route .eq-changed").count() + 1):
        you.get_by_role("button").click()
    expect(yours).to_contain_text("A → B")
    live.get_by_role("button", name="Times").click()
    expect(live.get_by_role("img", name="Map: Times")).to_be_visible()

    for slider in ("Drivers to simulate", "Second thoughts", "Driver noise"):
        before = live.get_attribute("data-recording")
        page.get_by_role("slider", name=slider).press("ArrowRight")
        expect(live).not_to_have_attribute("data-recording", re.compile(f"^({before})?$"))
    expect(live.get_by_role("heading")).to_have_text("400 drivers")

    page.locator(".eq-map").first.click()  # the shortcut runs through the middle
    expect(live).to_contain_text("Flow on Shortcut")
    expect(page).to_have_url(re.compile("link=5"))

    page.get_by_text("Why it settles").click()
    expect(page.locator(".st-key-lyapunov .trace")).not_to_have_count(0)
    expect(page.locator(".st-key-histograms .legendtext")).to_have_count(3)
    page.get_by_text("Day by day").click()
    expect(page.locator(".eq-route .eq-driver")).to_have_count(400)
