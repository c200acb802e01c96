import csv
import re
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from eqcore import load, solve
from tests.browser.explore_page import DELTA, DEMAND, ETA, GAMMA, MU, held, pixel_of, slider

LAPTOP = {"width": 1366, "height": 768}
MAPS = "() => [...document.querySelectorAll('.eq-map')].map((map) => map.toDataURL())"
POINTS = "document.querySelector('.eq-chart').data?.at(-1).x.length"

OVERFLOW = """() => {
  const main = document.querySelector("[data-testid=stMain]");
  return [main.scrollWidth - main.clientWidth, main.scrollHeight - main.clientHeight];
}"""
INKED_WIDTH = """() => {
  const map = document.querySelector(".eq-map");
  const { data } = map.getContext("2d").getImageData(0, 0, map.width, map.height / 2);
  const inked = [...data.keys()].filter((i) => i % 4 === 3 && data[i])
    .map((i) => (i >> 2) % map.width);
  return inked.reduce((a, b) => Math.max(a, b)) - inked.reduce((a, b) => Math.min(a, b));
}"""
# Counts what a viewer would see as flicker: a map that goes blank, or is replaced.
WATCH_MAP = """() => {
  const map = document.querySelector(".eq-map");
  const small = new OffscreenCanvas(8, 8).getContext("2d", { willReadFrequently: true });
  window.flickers = 0;
  const look = () => {
    small.clearRect(0, 0, 8, 8);
    small.drawImage(map, 0, 0, 8, 8);
    window.flickers += !map.isConnected || !small.getImageData(0, 0, 8, 8).data.some(Boolean);
  };
  small.imageSmoothingQuality = "high";
  setInterval(look, 30);
}"""

KEEP_SOCKETS = """window.sockets = [];
window.WebSocket = class extends WebSocket {
  constructor(...given) { super(...given); sockets.push(this); }
  // A dropped line loses what is sent on it. A socket that the test is closing would log an error.
  send(message) { if (this.readyState < this.CLOSING) super.send(message); }
};"""


def ended(page):
    live = page.locator(".eq-live")
    expect(live).to_have_attribute("data-ended", "true")
    return live


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def answered(page, stop=".+"):
    """Wait until the maps show the answer at a stop, spelled as γ_μ_demand."""
    live = page.locator(".eq-explore")
    expect(live).to_have_attribute("data-stop", re.compile(f"^{stop}$"))
    return live


def figure(page, name):
    return page.locator(f"[data-figure={name}]").inner_text()


def minutes(page):
    return float(figure(page, "meanTrip").removesuffix(" min"))


def saved(page, where, kind):
    with page.expect_download() as download:
        where.get_by_role("button", name=f"as {kind}").click()
    assert download.value.suggested_filename.endswith(f".{kind.lower()}")
    return download.value.path().read_bytes()


def moved(page, name, key):
    """Move a slider, and wait for the new solve's first frame."""
    live = page.locator(".eq-live")
    before = live.get_attribute("data-recording")
    slider(page, name).press(key)
    expect(live).not_to_have_attribute("data-recording", re.compile(f"^({before})?$"))


@pytest.mark.parametrize(
    ("sample", "routes"), [("manhattan-grid", "walks"), ("coquimbo", "acyclic")]
)
def test_the_equilibrium_follows_a_slider_that_is_held(visit, sample, routes):
    page, network = visit(viewport=LAPTOP), load(sample)
    page.goto(f"/?network={sample}#pace=latest")
    answered(page, "0_own_1")
    model = {"gamma": 0.0, "mu": 0.25, "demand_scale": 1.0}
    for name, field, places in (
        (GAMMA, "gamma", (6, 9)),
        (MU, "mu", (8,)),
        (DEMAND, "demand_scale", (7,)),
    ):
        address = page.url.partition("#")[0]
        with held(page, name) as move:
            for place in places:
                pictures, stop = page.evaluate(MAPS), answered(page).get_attribute("data-stop")
                move(place)
                expect(answered(page)).not_to_have_attribute(
                    "data-stop", re.compile(f"^({stop})?$")
                )
                assert all(a != b for a, b in zip(pictures, page.evaluate(MAPS), strict=True))
                model[field] = float(slider(page, name).get_attribute("aria-valuetext").strip("× "))
                direct = solve(network, routes=routes, gap=1e-8, **model)
                mean = direct.total_travel_time / direct.trips
                assert minutes(page) == pytest.approx(mean, abs=0.01)
            assert page.url.partition("#")[0] == address  # all of that was before the release
        expect(page).to_have_url(re.compile(f"={model[field]:g}[&#]"))
    assert ("routes=acyclic" in page.url) == (routes == "acyclic")
    expect(page.locator(".eq-footer")).to_contain_text(f"{1.2 * network.demand.total:,.0f} trips")
    assert page.evaluate(OVERFLOW) == [0, 0]
    if sample == "manhattan-grid":
        assert page.evaluate(INKED_WIDTH) >= 340
        expect(page.locator(".eq-chart").first).to_be_in_viewport(ratio=1)
    else:
        words = list(
            ElementTree.fromstring(saved(page, page.locator(".eq-panel").first, "SVG")).itertext()
        )
        assert {"Flows f", "2 km"} <= set(words) and len(set(words) & set(network.link_names)) >= 3
        assert "OpenStreetMap" in " ".join(words)
        expect(page.get_by_text("The demand is estimated")).to_contain_text("OpenStreetMap")


def test_the_plane_scenarios_and_comparisons(visit):
    page = visit(viewport=LAPTOP, reduced_motion="no-preference")
    page.goto("/?network=sioux-falls")
    live = page.locator(".eq-explore")
    expect(live).to_have_attribute("data-mode", "iterations")  # and then, unasked, the answer
    answered(page, "0_own_1")
    cars = "document.querySelector('.eq-cars').toDataURL()"
    page.wait_for_function(f"before => {cars} !== before", arg=page.evaluate(cars))
    page.get_by_label("Cars").uncheck()
    expect(page.locator(".eq-cars").first).to_be_hidden()

    button(page, "Drivers guess").click()
    expect(page.locator(".eq-sentence")).to_contain_text(re.compile(r"misjudge.*% \(was \d+%\)"))
    expect(page.get_by_role("img", name="one trip")).to_be_visible()
    button(page, "Roads have hard limits").click()  # which these trips fit only when thinned
    answered(page, r"0_0_0\.5\d*")
    assert (figure(page, "overloaded"), figure(page, "fullest")) == ("0", "100%")
    button(page, "Everyone knows the way").click()
    answered(page, "0_own_1")

    button(page, "Pin").click()
    button(page, "Side by side").click()
    box = page.locator(".eq-plane svg").bounding_box()
    page.mouse.move(box["x"] + 5, box["y"] + 60)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] + 50, box["y"] - 50)
    answered(page, "3_1_1")
    expect(page.get_by_role("img", name="Now: γ = 3, μ = 1")).to_be_visible()
    page.mouse.up()
    page.keyboard.press("ArrowDown")
    answered(page, "3_0.75_1")
    expect(page.get_by_role("img", name="Before: γ = 0, μ = 0.25")).to_be_visible()
    button(page, "Change").click()
    expect(page).to_have_url(re.compile("mu=0.75.*compare=change&pin=0_own_1"))
    page.reload()
    expect(page.get_by_role("img", name="Change in times t")).to_be_visible()

    button(page, "Fill the screen").last.click()
    assert page.locator(".eq-map").last.bounding_box()["width"] > 1300
    slider(page, DEMAND).press("ArrowLeft")  # the sliders have come along
    answered(page, "3_0.75_0.9")
    page.keyboard.press("Escape")
    expect(page.locator(".eq-controls").get_by_role("slider")).to_have_count(3)


def test_on_a_phone_a_finger_drags_a_slider_under_the_map(visit):
    page = visit(viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True)
    page.goto("/?network=grid:6x6#pace=latest")
    answered(page, "0_own_1")
    chart, sliders = (
        page.locator(part).first.bounding_box() for part in (".eq-map", ".eq-sliders")
    )
    assert 0 < chart["y"] < chart["y"] + chart["height"] <= sliders["y"] and chart["width"] > 340
    expect(slider(page, DEMAND)).to_be_in_viewport(ratio=1)
    finger, pixel = page.context.new_cdp_session(page), pixel_of(page, MU)
    for kind, place in ("touchStart", 5), ("touchMove", 6), ("touchMove", 8), ("touchMove", 9):
        point = dict(zip("xy", pixel(place), strict=True))
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    answered(page, "0_1_1")
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(page).to_have_url(re.compile("mu=1"))
    assert page.evaluate(OVERFLOW)[0] == 0


def test_a_method_that_falls_short_hides_no_answer(page):
    page.goto("/?network=braess&mu=0.01#pace=fast")
    answered(page, "0_0.01_1")
    direct = solve(load("braess"), mu=0.01, gap=1e-10)
    assert figure(page, "meanTrip") == f"{direct.total_travel_time / direct.trips:.2f} min"
    page.get_by_label("Method").select_option("frank-wolfe")
    expect(page).to_have_url(re.compile("method=frank-wolfe"))
    page.get_by_label("Play the iterations after every move").check()
    page.get_by_label("Pace").select_option("slow")
    slider(page, GAMMA).press("ArrowRight")
    expect(page.locator(".eq-explore")).to_have_attribute("data-mode", "iterations")
    expect(page.get_by_text("Frank–Wolfe cannot solve this model, so USTM does.")).to_be_visible()
    slider(page, GAMMA).press("Home")
    expect(page.get_by_label("Method")).to_have_value("frank-wolfe")


def test_every_page_saves_its_pictures(page):
    pictures = {
        "/?network=braess#show=all": (".eq-method .eq-panel", "iterations N"),
        "/?network=braess&tab=routes": (".eq-panel", "Routes"),
        "/lessons?town=1000": (".eq-lesson .eq-panel", "minutes"),
        "/drivers?tab=why": (".st-key-eq-saved-lyapunov", "objective"),
    }
    for address, (selector, words) in pictures.items():
        page.goto(address)
        where = page.locator(selector).first
        expect(where.locator(".trace, .eq-head:has-text('trips')").first).to_be_attached()
        assert words in " ".join(ElementTree.fromstring(saved(page, where, "SVG")).itertext())
        picture = saved(page, where, "PNG")
        assert picture.startswith(b"\x89PNG") and len(picture) > 20_000


def test_a_solve_plays_and_each_slider_starts_another(page):
    page.goto("/")
    live = page.locator(".eq-live")
    expect(live).to_have_attribute("data-links", "960")
    expect(live.get_by_role("status")).to_contain_text("USTM")
    page.wait_for_function("document.querySelector('.eq-scrubber').max >= 3")
    page.get_by_label("Frame").fill("0")
    expect(live).to_have_attribute("data-at", "0")
    page.wait_for_function(f"{POINTS} === 1")
    first = page.evaluate(MAPS)
    for at in "123":
        button(page, "Step").click()
        expect(live).to_have_attribute("data-at", at)
    page.wait_for_function(f"{POINTS} === 4")
    assert [a != b for a, b in zip(first, page.evaluate(MAPS), strict=True)] == [True, True]

    button(page, "Zoom in").first.click()
    expect(live).to_have_attribute("data-zoom", "1.60")
    page.evaluate(WATCH_MAP)
    moved(page, "Driver noise", "ArrowRight")
    expect(live.get_by_role("heading")).to_have_text("Stochastic Beckmann")
    expect(live.locator(".legend").first).to_contain_text("γ 0")
    moved(page, "Capacity softness", "Home")
    expect(live.get_by_role("heading")).to_have_text("Stochastic stable dynamics")
    expect(page.get_by_text("With hard limits the curves can cross")).to_be_visible()
    moved(page, "Driver noise", "Home")
    expect(live.get_by_role("heading")).to_have_text("Stable dynamics")
    moved(page, "Demand", "ArrowLeft")
    expect(page).to_have_url(re.compile(r"mu=0.*demand=0\.9.*#view=.*_1\.60"))
    expect(live).to_have_attribute("data-zoom", "1.60")
    for key in ["ArrowRight", "ArrowLeft"] * 3:  # while the page is still asking for frames
        moved(page, "Driver noise", key)
    assert page.evaluate("window.flickers") == 0


def test_hover_and_download_give_the_solvers_numbers(page):
    page.goto("/explore?network=braess&method=auto#pace=latest")
    live = ended(page)
    expect(live).to_contain_text("Mean trip80.00 min")
    live.locator(".eq-map").last.hover()  # the shortcut runs through the middle
    expect(live.locator(".eq-card")).to_contain_text(re.compile(r"A → B.*flow f4,000 trips"))
    page.get_by_role("button", name="Download").filter(has_text="Download").click()
    with page.expect_download() as download:
        page.get_by_text("Link table (CSV)").click()
    with download.value.path().open(encoding="utf-8-sig") as table:
        flows = [float(row["flow"]) for row in csv.DictReader(table)]
    assert flows == pytest.approx(solve(load("braess")).flows)


def test_bottlenecks_are_marked_until_one_click_mends_them(visit):
    page = visit(color_scheme="dark")
    page.goto("/?network=sioux-falls&mu=0&method=auto#pace=latest")
    live = page.locator(".eq-live")
    expect(live).to_have_attribute("data-marks", re.compile("[1-9]"))
    page.get_by_role("button", name="Set capacity to × 1.95").click()
    expect(live.get_by_role("status")).to_contain_text("Converged")
    expect(live).to_have_attribute("data-marks", "0")
    page.go_back()
    expect(live).to_contain_text("No equilibrium")


def test_a_dropped_connection_and_a_reload_in_mid_solve_end_in_a_working_page(page):
    page.add_init_script(KEEP_SOCKETS)
    page.goto("/?mu=0&gap=1e-12#view=0.1_0.1_2&pace=latest")
    live = page.locator(".eq-live")
    expect(live).to_have_attribute("data-at", re.compile(r"\d\d"))
    page.evaluate("sockets.at(-1).close()")
    slider(page, DEMAND).press("ArrowLeft")
    answered(page, "0_0_0.9")
    expect(page).to_have_url(re.compile(r"demand=0\.9.*#view"))
    page.reload()
    expect(live).to_have_attribute("data-at", re.compile(r"\d\d"))
    expect(live.get_by_role("heading")).to_have_text("Stable dynamics")
    expect(live).to_have_attribute("data-zoom", "2.00")


def test_a_paused_solve_keeps_its_place_when_the_server_starts_it_anew(page):
    run = "first"

    def never_ending(route):
        news = route.fetch(post_data=route.request.post_data_json | {"held": {"at": -1}}).json()
        news.get("recording", {}).update(id=run)
        route.fulfill(json=news | {"again": 0.3})

    page.route("**/explore/iterations", never_ending)
    page.goto("/?network=sioux-falls&gap=0.01#moved=mu")
    live = page.locator(".eq-live")
    page.wait_for_function("document.querySelector('.eq-scrubber')?.max >= 3")
    page.get_by_label("Frame").fill("2")
    expect(live).to_have_attribute("data-at", "2")
    run = "second"
    expect(live).to_have_attribute("data-recording", run)
    assert button(page, "Play").is_visible() and live.get_attribute("data-at") == "2"
    page.unroute_all(behavior="ignoreErrors")


def test_a_nonsense_address_ends_on_the_first_page_and_its_text_stays_text(page):
    page.goto("/no/such/page")
    expect(page.get_by_text("There is no page at that address")).to_be_visible()
    typed = "**a** :red[b] $c$ <i>d</i> :smile: a@b.cc"[:40]
    page.goto(f"/?network=braess&method={typed}&routes=![e](//x.invalid) www.x.invalid")
    toasts = page.get_by_test_id("stToast")
    expect(toasts).to_have_count(2)
    shown = " ".join(toasts.all_text_contents()).replace("\u2060", "")
    assert typed in shown and "![e](//x.invalid) www.x.invalid" in shown
    assert toasts.locator("a, img, strong, i").count() == 0
    expect(page.locator(".eq-live")).to_have_attribute("data-links", "5")


def test_one_class_can_be_shown_alone_and_linked_to(visit):
    page = visit(viewport=LAPTOP)
    page.goto("/?network=cars-and-trucks&gamma=0.2&gap=0.01#show=all")
    live, town = answered(page), solve(load("cars-and-trucks"), gamma=0.2, gap=1e-8)
    expect(live.locator(".eq-footer")).to_contain_text("5 turn bans and penalties")
    expect(live.locator(".eq-status")).to_contain_text("Converged")
    assert minutes(page) == pytest.approx(town.total_travel_time / town.trips, abs=0.011)

    page.get_by_label("Vehicle class").select_option("truck")
    expect(page).to_have_url(re.compile("#.*class=truck"))
    page.reload()
    left = answered(page).get_by_role("img", name="Map: Flows of the class truck")
    assert page.evaluate(OVERFLOW) == [0, 0]
    box = left.bounding_box()
    page.mouse.move(box["x"] + 0.15 * box["width"], box["y"] + 0.52 * box["height"])
    expect(live.locator(".eq-card")).to_contain_text("West Road")
    expect(live.locator(".eq-card")).to_contain_text(
        "flow f2,470 car equivalentscar1,870 vehiclestruck240 vehicles"
    )

    page.goto("/?network=braess#class=truck")
    answered(page)
    expect(page.get_by_label("Vehicle class")).to_have_count(0)


def test_destination_and_mode_choice_follow_the_drag_once_they_are_switched_on(visit):
    page = visit(viewport=LAPTOP)
    page.goto("/?network=sioux-falls&gap=0.01#moved=mu")
    live = answered(page, "0_own_1")
    for hidden in slider(page, DELTA), button(page, "Destinations"), page.get_by_text("By car"):
        expect(hidden).to_be_hidden()
    more, switch = page.get_by_role("button", name="More").last, page.get_by_label("mode choice")
    more.click()
    switch.check()
    page.keyboard.press("Escape")
    expect(switch).to_be_hidden()

    pictures = set()
    with held(page, DELTA) as to:
        for place, delta in (1, 2), (3, 5), (5, 10):
            to(place)
            answered(page, f"0_own_1_{delta}_0")
            pictures.add(page.evaluate(MAPS)[0])
    assert len(pictures) == 3
    assert minutes(page) == pytest.approx(4_617_687.8 / 360_600, abs=0.01)
    expect(live.locator(".eq-sentence")).to_contain_text(f"takes {minutes(page):.2f} min (was 20.7")
    title = live.locator(".eq-panel strong").first
    first = title.inner_text()
    live.locator(".eq-map").first.click(position={"x": 60, "y": 20})
    expect(title).to_have_text("Trips from 1")
    assert first != "Trips from 1"

    with held(page, ETA) as to:
        to(3)
        answered(page, "0_own_1_10_5")
        assert figure(page, "byCar") == "92.5%"  # 333,594 of 360,600
        assert minutes(page) == pytest.approx(4_064_097.9 / 333_593.58, abs=0.01)
    expect(live.locator(".eq-sentence")).to_contain_text("times are an estimate")
    expect(live.locator(".eq-status")).to_contain_text("Converged")
    expect(page).to_have_url(re.compile("destination_noise=10&mode_noise=5#.*from=1&"))
    assert page.evaluate(OVERFLOW) == [0, 0]
    button(page, "Iterations").click()
    expect(live.locator(".eq-caption")).to_contain_text(re.compile("mean car trip.*by car"))

    page.reload()
    answered(page, "0_own_1_10_5")
    more.click()
    switch.uncheck()
    answered(page, "0_own_1")
    expect(page).not_to_have_url(re.compile("noise"))
