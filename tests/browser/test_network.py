import csv
import re
from math import exp
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

import eqcore
from tests.browser.explore_page import ETA, slider

pytestmark = pytest.mark.journey

SECRET = "<img src=x> **secret** ![a](http://127.0.0.1:1/a.png)"


def prepare_upload(page, files, url=""):
    page.goto(f"{url}/network")
    page.get_by_text("Files", exact=True).click()
    prepare = page.get_by_role("button", name="Prepare")
    expect(prepare).to_be_disabled()
    page.locator("input[type=file][multiple]").first.set_input_files(files)
    prepare.click()


def test_manhattan_is_uploaded_prepared_and_solved_live(page, data):
    prepare_upload(page, data / "osm" / "manhattan_network.graphml")
    expect(page.get_by_text("Dropped from the map")).to_be_visible()
    expect(page.locator(".js-plotly-plot .scatterlayer .point")).to_have_count(100)
    expect(page.get_by_text("Street map behind the links")).to_be_visible()

    page.get_by_role("button", name="Solve it on Explore").click()
    expect(page.locator(".eq-status")).to_contain_text("Converged")
    expect(page.get_by_text("The demand is estimated").first).to_be_attached()
    scrubber, flows = page.locator(".eq-scrubber"), page.locator("canvas.eq-map").first
    scrubber.press("Home")
    scrubber.press("End")
    expect(page.locator(".eq-caption")).not_to_contain_text("iteration 0 ")
    last = flows.evaluate("map => map.toDataURL()")
    scrubber.press("Home")
    expect(page.locator(".eq-caption")).to_contain_text("iteration 0 ")
    page.wait_for_function(
        "last => document.querySelector('canvas.eq-map').toDataURL() != last", arg=last
    )


def test_an_upload_stays_text_comes_back_converted_and_is_nobody_elses(visit, tmp_path):
    page = visit()
    table = f"from,to,free_flow_time,capacity\n{SECRET},b,1,100\nb,{SECRET},2,100\nb,b,1,100\n"
    prepare_upload(
        page, {"name": "_my_town_.csv", "mimeType": "text/csv", "buffer": table.encode()}
    )
    expect(page.get_by_role("heading", name="_my_town_")).to_be_visible()
    expect(page.locator(".js-plotly-plot")).to_contain_text("<img src=x>")
    expect(page.get_by_text("The map is schematic")).to_be_visible()

    page.get_by_test_id("stPopoverButton").filter(visible=True, has_text="Download").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="As GMNS").click()
    download.value.save_as(tmp_path / "town.zip")
    assert SECRET in eqcore.load(tmp_path / "town.zip").node_ids

    page.keyboard.press("Escape")
    page.get_by_role("button", name="Solve it on Explore").click()
    expect(page.locator(".eq-status")).to_contain_text("Converged")
    assert parse_qs(urlsplit(page.url).query)["network"][0].startswith("own-")

    other = visit()
    other.goto(page.url)
    expect(other.get_by_text("in the address was ignored")).to_be_visible()
    other.get_by_role("link", name="Network").click()
    expect(other.get_by_text("Bring a network and press")).to_be_visible()
    assert "my_town" not in other.content()


def test_classes_turns_and_transit_are_uploaded_and_shape_the_answer(page):
    def send(label, **texts):
        files = [
            {"name": f"{stem}.csv", "mimeType": "text/csv", "buffer": text.encode()}
            for stem, text in texts.items()
        ]
        uploader = page.get_by_test_id("stFileUploader").filter(has_text=label)
        uploader.locator("input[type=file]").set_input_files(files)
        expect(uploader.get_by_role("progressbar")).to_have_count(0)
        expect(uploader).to_contain_text(files[-1]["name"])

    page.goto("/network")
    page.get_by_text("Files", exact=True).click()
    links = "from,to,free_flow_time,capacity,allowed_uses\nA,B,10,900,car\nA,C,6,900,\nC,B,6,900,\n"
    send("Network: one file", links=links)
    page.get_by_text("Classes, turns and transit").click()
    send(
        "Vehicle classes",
        fleet="class,trips,pce\ncar,cars.csv,1\ntruck,trucks.csv,2\n",
        cars="origin,destination,trips\nA,B,1200\n",
        trucks="origin,destination,trips\nA,B,250\n",
    )
    send("Times by the other mode", bus="origin,destination,minutes\nA,B,25\n")
    send("Turn penalties", bans="from_node,via_node,to_node,penalty\nA,C,B,banned\n")
    prepare = page.get_by_role("button", name="Prepare")
    prepare.click()
    expect(page.get_by_text("line 2: banning the turn A")).to_be_in_viewport()

    send("Turn penalties", slow="from_node,via_node,to_node,penalty\nA,C,B,0.5\n")
    prepare.click()
    for fact in ("250 trips, pce 2, barred from 1 link", "1 penalty", "times for 1 pair"):
        expect(page.get_by_text(fact)).to_be_visible()
    expect(page.locator(".js-plotly-plot")).to_contain_text("Turn penalties or bans")
    page.get_by_text("Links that a class may not use").click()
    expect(page.get_by_test_id("stDataFrame").filter(visible=True)).to_contain_text("truck")

    page.get_by_role("button", name="Solve it on Explore").click()
    page.get_by_role("combobox", name="Vehicle class").select_option("truck")
    expect(page.get_by_role("img", name="Flows of the class truck")).to_be_visible()
    page.get_by_role("button", name="More").last.click()
    page.get_by_label("mode choice").check()
    page.keyboard.press("Escape")
    slider(page, ETA).press("End")
    expect(page).to_have_url(re.compile("mode_noise=30"))
    expect(page.locator(".eq-explore")).to_have_attribute("data-stop", "0_own_1_0_30")
    page.get_by_role("button", name="Download").filter(has_text="Download").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Trips as chosen").click()
    with download.value.path().open(encoding="utf-8-sig") as table:
        rows = {row["class"]: row for row in csv.DictReader(table)}
    # Trucks go by C, in two links of 6 minutes when empty and the turn, or take 25 minutes.
    driving = float(rows["truck"]["car_trips"])
    minutes = 12 * (1 + 0.15 * (2 * driving / 900) ** 4) + 0.5
    assert driving == pytest.approx(250 / (1 + exp((minutes - 25) / 30)), rel=1e-3)
    expect(page.locator("[data-figure=meanTrip]")).to_have_text(f"{minutes:.2f} min")
    share = page.locator("[data-figure=byCar]").inner_text().removesuffix("%")
    assert float(share) == pytest.approx(100 * driving / 250, abs=0.06)
