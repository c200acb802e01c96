import csv
import re
from urllib.parse import parse_qs, urlsplit
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.journey

SIOUX_FALLS = "/convergence?network=sioux-falls"


def figure(page, name):
    return page.locator(f'.eq-figure[data-name="{name}"]')


def download(page, name, kind):
    with page.expect_download() as saved:
        figure(page, name).get_by_role("button", name=f"as {kind}").click()
    assert saved.value.suggested_filename == f"{name}.{kind.lower()}"
    return saved.value.path().read_text(encoding="utf-8")


def test_rates_run_unasked_overlay_and_download(page):
    page.goto(f"{SIOUX_FALLS}&accuracy=0.003&gammas=0")
    slopes = figure(page, "iterations-log-log")
    expect(slopes).to_have_attribute("data-rows", "4")
    expect(page.get_by_text("Finished.")).to_be_visible()
    page.get_by_test_id("stSidebar").get_by_text("0.3", exact=True).click()
    expect(slopes).to_have_attribute("data-rows", "8")
    expect(page.get_by_text("Finished.")).to_be_visible()
    expect(page).to_have_url(re.compile("gammas=0(,|%2C)0.3"))

    rows = list(csv.DictReader(download(page, "iterations-log-log", "CSV").splitlines()))
    assert [row["gamma"] for row in rows] == ["0.0"] * 4 + ["0.3"] * 4
    legend = f"γ = 0: β = {float(rows[0]['beta']):.2f}"
    expect(slopes).to_contain_text(legend)
    slide = " ".join(ElementTree.fromstring(download(page, "iterations-log-log", "SVG")).itertext())
    assert legend in slide and "slope 2" in slide and "sioux-falls" in slide


def test_a_race_can_be_stopped_and_run_again(page):
    page.goto("/convergence?experiment=race&gap=1e-10&seconds=30&clock=loadings")
    chart = figure(page, "race-loadings")
    expect(chart.locator(".legendtext")).to_have_count(6)
    expect(chart).to_have_attribute("data-rows", re.compile(r"\d"))
    expect(chart).not_to_have_attribute("data-rows", chart.get_attribute("data-rows"))
    page.locator(".st-key-lab-status").get_by_role("button", name="Stop").click()
    expect(page.get_by_text("Stopped before the end.")).to_be_visible()
    # The stopped race can be seen another way, and that does not start it.
    page.get_by_role("radiogroup", name="Count the work in").get_by_text("Iterations").click()
    expect(figure(page, "race-iterations")).to_contain_text("Frank–Wolfe")
    page.get_by_role("button", name="Run again").click()
    expect(page.get_by_text("methods still racing")).to_be_visible()

    page.goto(f"{SIOUX_FALLS}&experiment=race&gap=0.01&seconds=30")
    expect(page.get_by_role("cell", name="✓")).to_have_count(6)


def test_a_sweep_fills_the_plane_and_a_cell_opens_in_explore(page):
    page.goto(f"{SIOUX_FALLS}&experiment=plane&columns=0,0.1&rows=0,0.25&gap=1e-6")
    plane = figure(page, "plane-time")
    expect(plane).to_have_attribute("data-rows", "4")
    expect(page.get_by_text("Finished.")).to_be_visible()
    expect(plane.get_by_text("not fit")).to_have_count(2)
    expect(plane.locator(".heatmap-label").first).to_have_text("20.74")
    area = plane.locator(".nsewdrag")
    box = area.bounding_box()
    area.click(position={"x": 0.75 * box["width"], "y": 0.25 * box["height"]})
    expect(page.locator(".eq-live")).to_contain_text("Stochastic Beckmann")
    asked = parse_qs(urlsplit(page.url).query)
    assert (asked["network"], asked["gamma"], asked["mu"]) == (["sioux-falls"], ["0.1"], ["0.25"])


def test_demand_that_does_not_fit_is_mended_by_a_click(page):
    page.goto(f"{SIOUX_FALLS}&experiment=inside&mu=0&accuracy=0.03&limit=50")
    expect(page.get_by_text("does not fit")).to_be_visible()
    page.get_by_role("button", name="Set capacity to").click()
    expect(figure(page, "ustm-guarantee")).to_have_attribute("data-rows", "50")
    page.get_by_text("Smoothing", exact=True).click()
    expect(figure(page, "smoothing-seconds")).to_contain_text("stopped at the limit")
