"""A published page, from the command and from the button, opened with no server."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from eqcore import load, solve
from eqcore.cli import main
from eqcore.cli.flags import NetworkFlags
from eqcore.ui.explore.publish import edition
from tests.browser.explore_page import DEMAND, GAMMA, MU, held, slider
from tests.networks import by_hand

pytestmark = pytest.mark.journey

MARKUP = "</script><img src=x onerror=alert(1)>$name<!--"
LAST_POINT = "document.querySelectorAll('.eq-chart')[1].data?.[0].y.at(-1)"
PAPER = "getComputedStyle(document.body).backgroundColor"


def answered(page, stop):
    live = page.locator(".eq-explore")
    expect(live).to_have_attribute("data-stop", re.compile(f"^{stop}(_|$)"))
    return live


def move(page, name, place):
    with held(page, name) as to:
        to(place)
    return float(slider(page, name).get_attribute("aria-valuetext"))


def assert_shows(page, network, **model):
    live = answered(page, "{gamma:g}_{mu:g}".format(**model))
    result = solve(network, gap=1e-8, **model)
    shown = live.locator("[data-figure=meanTrip]").inner_text().removesuffix(" min")
    assert float(shown) == pytest.approx(result.total_travel_time / result.trips, abs=0.011)
    return live, result


def test_the_commands_page_works_offline_and_in_a_frame(visit, tmp_path, monkeypatch):
    network = by_hand(
        [(0, 1, 10, 6), (0, 2, 6, 3), (2, 1, 6, 3), (2, 0, 0.1, 50), (0, 2, 0.1, 0.5)],
        {(0, 1): 10},
        coordinates=[(0, 0), (2, 0), (1, 1)],
        link_names=[MARKUP] * 5,
        name=MARKUP,
        credit=f"Counted by {MARKUP}",
    )
    network = replace(network, node_ids=["</script>", "B", "C"])
    monkeypatch.setattr(NetworkFlags, "load", lambda _: network)
    monkeypatch.setattr(edition, "MAX_LINK_STOPS", 1)
    monkeypatch.setenv("EQCORE_ANSWERS", str(tmp_path / "answers"))
    file = tmp_path / "page.html"
    with pytest.raises(SystemExit, match="0"):
        main(["publish", "mine", "--routes=walks", "--max-iterations=5", f"--out={file}"])

    page, requests = visit(offline=True, color_scheme="dark"), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(file.as_uri())
    live = answered(page, "0_own")
    expect(page).to_have_title(f"{MARKUP} · eqcore")
    expect(page.locator("h1")).to_have_text(MARKUP)
    expect(live.locator(".eq-footer")).to_contain_text(network.credit)
    expect(page.locator("#eq-contents")).to_contain_text("budget at each is 5 iterations")
    assert page.evaluate(PAPER) == "rgb(16, 21, 28)"
    assert page.evaluate("[...document.fonts].map((font) => font.status)") == ["loaded"] * 2
    expect(page.get_by_role("slider")).to_have_count(2)
    for absent in ("More traffic", "Iterations", "Play", "Pause"):
        expect(page.get_by_role("button", name=absent, exact=True)).to_have_count(0)
    expect(page.locator("select, img")).to_have_count(0)

    model = {"gamma": move(page, GAMMA, 2), "mu": move(page, MU, 3)}
    _, result = assert_shows(page, network, **model)
    ustm = solve(network, method="ustm", max_iterations=5, **model)
    page.wait_for_function(f"() => Math.abs({LAST_POINT} / {ustm.objective} - 1) < 1e-9")
    box = live.locator(".eq-map").last.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2 + box["width"] / 4.6)
    expect(live.locator(".eq-card")).to_contain_text(f"{MARKUP} (</script> → B)")
    shown = re.search(r"flow f([\d.]+) trips", live.locator(".eq-card").text_content())
    assert float(shown[1]) == pytest.approx(result.flows[0], rel=0.01)  # it has three digits
    expect(page).to_have_url(re.compile("#gamma={gamma:g}&mu={mu:g}&".format(**model)))
    fragment = page.url.partition("#")[2]

    move(page, GAMMA, 4)
    expect(live.locator(".eq-notices")).to_contain_text("loop")
    page.get_by_role("button", name="Roads have hard limits").click()
    expect(live.locator(".eq-fatal")).to_contain_text("bottleneck")
    expect(live.locator(".eq-notice button")).to_have_count(0)
    assert requests == [file.as_uri()]

    # A static host's folder, and a frame that allows nothing but scripts.
    page, requests = visit(viewport={"width": 390, "height": 800}), []
    source = f"week-3/page.html#{fragment}&pin=77_own_1&at=2&replay=on"
    frame = f'<iframe sandbox="allow-scripts" src="{source}" width="370" height="760"></iframe>'
    page.route("**/course/", lambda route: route.fulfill(body=frame, content_type="text/html"))
    page.route("**/course/week-3/page.html", lambda route: route.fulfill(path=file))
    page.on("request", lambda request: requests.append(request.url))
    page.goto("/course/")
    inner = page.frame_locator("iframe")
    assert_shows(inner, network, **model)
    inner.get_by_role("button", name="Everyone knows the way").click()
    answered(inner, "0_own")
    page.frames[1].wait_for_function("() => location.hash.startsWith('#gamma=0&mu=own')")
    assert page.frames[1].evaluate(PAPER) == "rgb(255, 255, 255)"
    assert len(requests) == 2


def test_the_button_can_be_cancelled_and_then_gives_the_page(visit, tmp_path):
    page = visit(viewport={"width": 1366, "height": 768})
    page.goto("/?network=braess&demand=0.5&gap=0.01&mu=0.5#show=all")
    answered(page, "0_0.5_0.5")
    page.get_by_role("button", name="Download").filter(has_text="Download").click()
    publish = page.get_by_role("button", name="Publish as a web page")
    for entry in page.get_by_role("button", name="Link table"), publish:
        expect(entry).to_be_in_viewport()  # the whole menu shows without scrolling
    publish.click()
    expect(page.get_by_text(re.compile(r"of 140 stops"))).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    publish.click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Published page").click()
    assert download.value.suggested_filename == "braess.html"
    download.value.save_as(file := tmp_path / "braess.html")

    page = visit(offline=True)
    page.goto(file.as_uri())
    answered(page, "0_0.5_0.5")
    expect(slider(page, DEMAND)).to_have_count(0)
    model = {"gamma": move(page, GAMMA, 11), "mu": move(page, MU, 4)}
    assert_shows(page, load("braess"), demand_scale=0.5, **model)
