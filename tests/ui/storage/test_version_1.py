"""A store in version 1 of its format. It must always open, so the file is never written again."""

import shutil
from pathlib import Path

import pytest
from starlette.requests import Request

from eqcore import InputError
from eqcore.ui.server.links import follow
from eqcore.ui.storage.opened import stored_drawing, stored_project
from tests.projects import NAME, exactly, full_project

ANN = "a" * 64
TOWN, SAMPLE, SKETCH, WITHDRAWN, REMOVED = (digit * 32 for digit in "12345")


@pytest.fixture
def old(store):
    store.path.parent.mkdir()
    shutil.copy(Path(__file__).with_name("version_1.sqlite3"), store.path)
    return store


def test_its_networks_and_drawings_are_still_their_owners(old):
    town, sketch = old.own(ANN)
    assert (town.name, town.drawn, town.finished) == (NAME, False, True)
    assert exactly(stored_project(town.digest)) == exactly(full_project())
    assert (sketch.drawn, sketch.finished) == (True, False)
    assert stored_drawing(sketch.digest).roads[1].time == "15 +"
    assert old.own("b" * 64) == []


def test_its_links_lead_where_they_led_once_the_host_turns_sharing_on(old):
    def reply(link):
        return follow("/", Request({"type": "http", "path_params": {"id": link}}))

    assert b"turned sharing off" in reply(TOWN).body
    old.allow_sharing(True)
    assert [reply(link).headers["location"] for link in (TOWN, SAMPLE, SKETCH)] == [
        f"/?network=shared-{TOWN}&edits=ban-3-5&mode_noise=5#class=trucks&stages=on",
        "/?gamma=0.5&network=braess",
        f"/draw?drawing=shared-{SKETCH}",
    ]
    assert [old.link(link).digest for link in (TOWN, SKETCH)] == [e.digest for e in old.own(ANN)]
    assert b"owner has withdrawn" in reply(WITHDRAWN).body
    assert b"host of this server has removed" in reply(REMOVED).body
    old.withdraw(ANN, TOWN)
    with pytest.raises(InputError, match="withdrawn"):
        old.link(TOWN)
