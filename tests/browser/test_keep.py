import re
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

import eqcore
from eqcore.io.formats.project.file import Project, project_bytes
from eqcore.model import Model
from eqcore.ui.storage.projects import ProjectStore
from tests.browser.explore_page import GAMMA, slider
from tests.browser.test_network import SECRET, prepare_upload
from tests.projects import exactly, opened
from tests.serving import serve

TABLE = "from,to,free_flow_time,capacity\na,b,1,100\nb,c,2,100\na,c,4,100\nc,a,1,100\n"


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
        owner.wait_for_url(re.compile("#.*view="))
        link, view = shared(owner), view_of(owner)
        button(owner, "Copy").click()
        assert owner.evaluate("navigator.clipboard.readText()") == link != earlier
        owner.goto("about:blank")

    # That server is killed. Another one has only its store.
    student, path = visit(), urlsplit(link).path
    student.goto(path)
    expect_solved(student, "Shared: _town_")
    assert view_of(student) == view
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


def test_a_project_opens_with_its_view_and_is_saved_as_it_came(page):
    project = Project(
        network=replace(eqcore.load("braess"), name=SECRET),
        model=Model(gamma=1 / 3, routes="acyclic", capacity_scale=1 / 7),
        edits="toll-3-2",
        view={"method": "auto", "tab": "whatif"},
        fragment="view=0.1_0.2_3",
    )
    content = project_bytes(project)
    prepare_upload(page, {"name": "a.eqcore", "mimeType": "x/y", "buffer": content})
    expect(page.get_by_text(re.compile("^1: <img src=x> \\*\\*secret"))).to_be_visible()
    button(page, "Solve it on Explore").click()
    expect(page.locator(".st-key-eq-totals")).to_be_visible()
    button(page, "Download$").click()
    with page.expect_download() as download:
        button(page, "Project").click()
    saved = opened(download.value.path().read_bytes())
    assert exactly(replace(saved, fragment="")) == exactly(replace(project, fragment=""))
    assert parse_qs(saved.fragment)["view"] == ["0.1_0.2_3"]

    page.keyboard.press("Escape")
    link = shared(page)
    button(page, "Withdraw the link").click()
    expect(page.get_by_text("The link is withdrawn")).to_be_visible()
    assert page.request.get(link).status == 404
