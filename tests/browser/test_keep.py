import re
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from eqcore.ui.storage.projects import ProjectStore
from eqcore.ui.storage.views import for_the_app
from tests.browser.explore_page import GAMMA, slider
from tests.browser.test_network import prepare_upload
from tests.projects import VERSION_1, exactly, full_project, opened
from tests.serving import serve

pytestmark = pytest.mark.journey

TABLE = "from,to,free_flow_time,capacity\na,b,1,100\nb,c,2,100\na,c,4,100\nc,a,1,100\n"
ZOOM = "0.1000_0.2000_3.00"  # the full project's, as a map spells it


def button(page, name):
    return page.get_by_role("button", name=re.compile(name)).filter(visible=True)


def view_of(page):
    url = urlsplit(page.url)
    return parse_qs(url.query) | {"network": None}, parse_qs(url.fragment)


def shared(page):
    button(page, "Share").click()
    return page.get_by_label("The link").input_value()


def expect_solved(page, title):
    expect(page.locator(".eq-status")).to_contain_text("Converged")
    expect(page.get_by_role("combobox", name="Network")).to_have_value(re.compile(title))


def test_an_upload_outlives_a_reload_and_its_link_outlives_the_server(visit, server, tmp_path):
    store = ProjectStore(server.log_file.with_name("projects"))
    owner = visit(permissions=["clipboard-read", "clipboard-write"])
    with serve(tmp_path, EQCORE_PROJECTS=str(store.path)) as first:
        upload = {"name": "_town_.csv", "mimeType": "text/csv", "buffer": TABLE.encode()}
        prepare_upload(owner, upload, first.url)
        expect(owner.get_by_text("1: _town_")).to_be_visible()
        owner.reload()
        button(owner, "Open").click()
        expect_solved(owner, "Yours 1: _town_")
        slider(owner, GAMMA).press("End")
        owner.wait_for_url(re.compile("gamma=.*#.*moved=gamma"))
        owner.reload()
        expect_solved(owner, "Yours 1: _town_")
        assert "shared" not in [each.kind for each in store.everything() if each.name == "_town_"]

        earlier = shared(owner)
        owner.keyboard.press("Escape")
        owner.locator("canvas.eq-map").first.hover()
        owner.keyboard.down("Control")
        owner.mouse.wheel(0, -300)
        owner.keyboard.up("Control")
        link, view = shared(owner), view_of(owner)
        button(owner, "Copy").click()
        assert owner.evaluate("navigator.clipboard.readText()") == link != earlier
        owner.goto("about:blank")

    # That server is killed. Another one has only its store.
    student, path = visit(), urlsplit(link).path
    student.goto(path)
    expect_solved(student, "Shared: _town_")
    assert view_of(student) == view and "view" in view[1]
    passed_on = shared(student)

    owner.goto("/network")
    row = owner.locator(f".st-key-row-{path.rpartition('/')[2]}")
    button(row, "Withdraw").click()
    button(owner, "Withdraw it").click()
    expect(row).to_have_count(0)
    assert "owner has withdrawn" in student.request.get(path).text()
    student.goto(passed_on)
    expect(student.get_by_text("Its owner has withdrawn this link")).to_be_visible()
    assert "_town_" not in student.content()


def test_a_project_keeps_all_of_its_view_through_a_reload_a_link_and_a_download(visit):
    owner, student, project = visit(), visit(), for_the_app(full_project())
    prepare_upload(owner, VERSION_1)
    expect(owner.get_by_text(re.compile(r"^1: <img src=x> \*\*Ünï"))).to_be_visible()
    button(owner, "Solve it on Explore").click()
    owner.wait_for_url(re.compile(ZOOM))
    owner.reload()
    expect(owner.locator(".st-key-eq-totals")).to_be_visible()
    link = shared(owner)

    student.goto(link)
    student.wait_for_url(re.compile(ZOOM))
    expect(student.locator(".eq-controls")).to_contain_text(re.compile(r"3\.333.*0\.7143"))
    button(student, "Download$").click()
    with student.expect_download() as download:
        button(student, "Project").click()
    saved = opened(download.value.path().read_bytes())
    assert exactly(replace(saved, fragment="")) == exactly(replace(project, fragment=""))
    assert parse_qs(saved.fragment) == parse_qs(project.fragment) | {"view": [ZOOM]}
    student.keyboard.press("Escape")
    student.get_by_text("Equilibrium", exact=True).first.click()
    expect(student.get_by_label("Vehicle class")).to_have_value("trucks")
    expect(button(student, "Destinations")).to_have_attribute("aria-pressed", "true")
    student.wait_for_url(re.compile(ZOOM))
    expect(student.locator("img[src=x]")).to_have_count(0)

    button(owner, "Withdraw the link").click()
    expect(owner.get_by_text("The link is withdrawn")).to_be_visible()
    assert owner.request.get(link).status == 404
