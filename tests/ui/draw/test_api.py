"""The Draw page's requests, with no browser."""

import asyncio
import json
from base64 import b64encode
from dataclasses import asdict, replace

import pytest
from starlette.requests import Request

from eqcore import load
from eqcore.builders.drawing import DrawnRoad, DrawnTrips
from eqcore.io.formats.project.file import Project, project_bytes
from eqcore.ui.draw import answer, api, keeping
from eqcore.ui.storage.projects import SHARED
from tests.builders.test_drawing import BRAESS, one_road

ME, OTHER, KEY = "a" * 64, "b" * 64, "own-" + "0" * 16


def ask(what, owner=ME, kind="application/json", **body):
    content = json.dumps(body, default=asdict).encode()
    headers = {"content-type": kind, "content-length": len(content)}
    headers["cookie"] = f"eqcore_owner={owner}"
    listed = [(name.encode(), str(value).encode()) for name, value in headers.items()]

    async def receive():
        return {"type": "http.request", "body": content}

    scope = {"type": "http", "headers": listed, "path_params": {"what": what}}
    response = asyncio.run(api.respond(Request(scope, receive)))
    return json.loads(response.body) if response.status_code == 200 else response.status_code


def save(drawing, seen="", tab="first", **more):
    return ask("save", **{"key": KEY, "drawing": drawing, "seen": seen, "tab": tab} | more)


def test_the_answer_has_each_way_of_a_road_and_each_trips_minutes():
    roads = [DrawnRoad(0, 1, "f", "2", two_way=True), DrawnRoad(0, 1, "6"), DrawnRoad(1, 2, "0")]
    drawing = replace(BRAESS, roads=roads, trips=[DrawnTrips(0, 2, "10"), DrawnTrips(1, 0, "2")])
    reply = ask("solve", drawing=drawing)
    ways = [way for road in reply["roads"] for way in road]
    assert [way["flow"] for way in ways] == pytest.approx([6, 2, 4, 10])
    assert [way["over"] for way in ways] == [True, False, False, False]
    assert [*reply["trips"], reply["meanTrip"]] == pytest.approx([6, 2, 64 / 12])


def test_flows_that_are_not_proved_are_not_shown(monkeypatch):
    monkeypatch.setattr(answer, "MAX_SECONDS", 1e-9)
    reply = ask("solve", drawing=replace(BRAESS, trips=[DrawnTrips(0, 3, "6000")]))
    assert "could not prove" in reply["unsolved"] and "roads" not in reply


def test_a_time_too_steep_to_compute_is_an_answer_and_no_failure():
    assert "A -> B" in ask("solve", drawing=one_road(0, 1, "f^10", "1e7"))["unsolved"]


def test_a_saved_drawing_opens_as_it_was_typed_and_only_for_its_owner(store):
    unfinished = one_road(0, 1, "3 + ")
    seen = save(unfinished)["seen"]
    assert not store.own(ME)[0].finished
    assert ask("open", key=KEY)["drawing"] == json.loads(json.dumps(asdict(unfinished)))
    assert "another browser's" in ask("open", OTHER, key=KEY)["refused"]
    assert save(BRAESS, seen, "second")["drawings"] == [{"key": KEY, "name": "mine"}]
    assert store.own(ME)[0].finished


def test_two_tabs_never_overwrite_each_other(store):
    seen = save(BRAESS)["seen"]
    save(replace(BRAESS, name="first's"), seen)
    reply = save(replace(BRAESS, name="second's"), seen, "second")
    assert reply["key"] != KEY
    assert [each["name"] for each in reply["drawings"]] == ["second's", "first's"]


def test_a_shared_drawing_or_one_with_a_saved_view_opens_as_a_copy(store):
    content = project_bytes(replace(keeping.project_of(BRAESS), view={"tab": "routes"}))
    link = store.share(OTHER, "mine", content, "", "")
    for key in (store.keep(ME, "mine", content, drawn=True), SHARED + link):
        reply = ask("open", key=key)
        assert "copy" in reply["note"] and "key" not in reply and reply["drawing"]["name"] == "mine"


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"a,b", "not an eqcore project"), (project_bytes(Project(network=load("braess"))), "drawn")],
    ids=["table", "project"],
)
def test_a_file_that_holds_no_drawing_is_refused(content, words):
    assert words in ask("upload", name="x.eqcore", content=b64encode(content).decode())["refused"]


def test_what_the_page_would_not_ask_is_refused(store):
    assert save(BRAESS, key="braess") == ask("solve", drawing={"name": 3}) == 400
    assert ask("list", kind="text/plain") == ask("what") == 404
    assert ask("solve", drawing="x" * api.MAX_REQUEST_BYTES) == 413
    assert "cookie" in save(BRAESS, owner="")["refused"]
    assert not store.everything()
