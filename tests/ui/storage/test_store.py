import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from random import Random

import pytest

from eqcore import InputError
from eqcore.ui.storage import projects
from eqcore.ui.storage.database import StoreError, store_path
from eqcore.ui.storage.projects import digest_of
from tests.projects import NAME

WRITER = """
import sys
from eqcore.ui.storage.projects import ProjectStore
print("ready", flush=True)
sys.stdin.readline()
for count in range(40):
    content = f"{sys.argv[1]} {count}".encode() * 500
    print(ProjectStore().share(sys.argv[1], "town", content, "", ""))
"""
# It stops once the file's pages are in the store, and before the link's row and the commit.
HALTING_WRITER = """
import os, sys
from eqcore.ui.storage import projects
def halt(count):
    print("ready", flush=True)
    sys.stdin.readline()
projects.token_hex = halt
projects.ProjectStore().share("bob", "large", os.urandom(8_000_000), "", "")
"""


def started(program, *arguments):
    command = [sys.executable, "-c", program, *arguments]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def test_the_store_is_in_the_users_data_folder_and_reading_does_not_make_it(store, monkeypatch):
    assert (store.everything(), store.path.exists()) == ([], False)
    monkeypatch.delenv("EQCORE_PROJECTS")
    monkeypatch.setenv("XDG_DATA_HOME", str(store.path.parent))
    if sys.platform == "linux":
        assert store_path() == store.path.parent / "eqcore" / "projects.sqlite3"


def test_a_kept_network_is_its_owners_alone(store):
    key = store.keep("ann's secret", NAME, b"town")
    assert store.keep("ann's secret", NAME, b"town") == key
    assert (store.own("bob"), store.links("ann's secret")) == ([], [])
    for name in (key, digest_of(b"town")):
        with pytest.raises(InputError, match="no such link"):
            store.link(name)
    store.forget("bob", key)
    [kept] = store.own("ann's secret")
    assert (kept.name, store.content(kept.digest)) == (NAME, b"town")
    assert b"ann's secret" not in store.path.read_bytes()


def test_two_tabs_do_not_overwrite_each_others_drawing(store):
    key = store.revise("ann", "own-1", "a", b"1", finished=False, seen="", by="left")
    first = digest_of(b"1")
    assert store.revise("ann", key, "a", b"2", finished=True, seen=first, by="left") == key
    assert store.revise("ann", key, "a", b"3", finished=True, seen=first, by="right") != key
    assert store.revise("bob", key, "a", b"4", finished=True, seen="", by="left") != key
    assert [store.content(each.digest) for each in store.own("ann")] == [b"2", b"3"]


def test_only_its_owner_withdraws_a_link_and_then_it_leaves_the_disk(store):
    link = store.share("ann", "town", b"private streets", "gamma=1", "zoom=2")
    assert re.fullmatch("[0-9a-f]{32}", link)
    assert store.share("ann", "town", b"private streets", "gamma=1", "zoom=2") == link
    with pytest.raises(InputError, match="Only the browser that made"):
        store.withdraw("bob", link)
    assert store.link(link)[2:5] == (digest_of(b"private streets"), "gamma=1", "zoom=2")
    store.withdraw("ann", link)
    with pytest.raises(InputError, match="owner has withdrawn"):
        store.link(link)
    assert b"private streets" not in store.path.read_bytes()
    assert store.share("ann", "town", b"private streets", "gamma=1", "zoom=2") != link


def test_a_link_and_an_own_network_outlive_each_other(store):
    key = store.keep("ann", "town", b"town")
    store.withdraw("ann", store.share("ann", "town", b"town", "", ""))
    link = store.share("ann", "town", store.content(digest_of(b"town")), "", "")
    store.forget("ann", key)
    assert store.content(store.link(link).digest) == b"town"


def test_with_sharing_off_links_are_neither_made_nor_opened_nor_lost(store):
    link = store.share("ann", "town", b"town", "", "")
    store.allow_sharing(False)
    for attempt in (lambda: store.link(link), lambda: store.share("ann", "b", b"b", "", "")):
        with pytest.raises(InputError, match="turned sharing off"):
            attempt()
    store.keep("ann", "b", b"b")
    store.allow_sharing(True)
    assert store.link(link).name == "town"


def test_a_full_store_refuses_new_projects_and_drops_none(store, monkeypatch):
    monkeypatch.setenv("EQCORE_PROJECTS_MB", "0.4")
    contents = [Random(seed).randbytes(100_000) for seed in range(4)]
    links = [store.share("ann", "town", content, "", "") for content in contents[:3]]
    with pytest.raises(StoreError, match="is full"):
        store.share("bob", "town", contents[3], "", "")
    with pytest.raises(StoreError, match="is full"):
        store.keep("bob", "town", contents[3])
    assert [store.content(store.link(link).digest) for link in links] == contents[:3]
    store.withdraw("ann", links[0])
    store.keep("bob", "town", contents[3])


def test_an_owner_with_too_many_is_refused_and_loses_none(store, monkeypatch):
    monkeypatch.setattr(projects, "MAX_OWN", 1)
    monkeypatch.setattr(projects, "MAX_SHARED", 1)
    before = store.keep("ann", "a", b"a"), store.share("ann", "a", b"a", "", "")
    with pytest.raises(StoreError, match="Delete one"):
        store.keep("ann", "b", b"b")
    with pytest.raises(StoreError, match="Withdraw one"):
        store.share("ann", "b", b"b", "", "")
    assert tuple(each.id for each in store.everything()) == before


def test_two_writers_at_once_on_a_new_store_lose_nothing(store):
    with started(WRITER, "ann") as ann, started(WRITER, "bob") as bob:
        assert ann.stdout.readline() == bob.stdout.readline() == "ready\n"
        for writer in (ann, bob):
            writer.stdin.close()
        links = {"ann": ann.stdout.read().split(), "bob": bob.stdout.read().split()}
    for owner, made in links.items():
        contents = [store.content(store.link(link).digest) for link in made]
        assert contents == [f"{owner} {count}".encode() * 500 for count in range(40)]


def test_a_kill_in_mid_write_leaves_the_store_as_it_was(store):
    link = store.share("ann", "town", b"town", "", "")
    with started(HALTING_WRITER) as writer:
        assert writer.stdout.readline() == "ready\n"
        written = store.path.stat().st_size
        writer.kill()
    assert written > 4_000_000
    assert [each.id for each in store.everything()] == [link]
    assert store.content(store.link(link).digest) == b"town"
    assert store.used_bytes() < 100_000
    store.share("bob", "next", b"next", "", "")
    with closing(sqlite3.connect(store.path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("PRAGMA user_version = 2", "newer eqcore"),
        ("CREATE TABLE notes (text)", "another program's"),
        (None, "not a database"),
    ],
)
def test_a_file_that_is_not_ours_is_refused_and_left_alone(store, statement, words):
    store.path.parent.mkdir()
    if statement is None:
        store.path.write_text("notes " * 100)
    else:
        with closing(sqlite3.connect(store.path)) as database:
            database.execute(statement)
    before = store.path.read_bytes()
    with pytest.raises(StoreError, match=words):
        store.keep("ann", "town", b"town")
    assert store.path.read_bytes() == before
