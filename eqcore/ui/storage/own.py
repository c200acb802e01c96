"""This visitor's own networks. What the store cannot take lasts as long as the tab, and says so."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import streamlit as st

from eqcore.errors import InputError
from eqcore.io.formats.project.file import Project, project_bytes
from eqcore.network import Network
from eqcore.ui.storage import owner
from eqcore.ui.storage.database import StoreError
from eqcore.ui.storage.opened import stored_network, stored_project
from eqcore.ui.storage.projects import OwnNetwork, ProjectStore, digest_of, new_key

MAX_UNSTORED = 4

_UNSTORED, _REASON, _DRAFT = "_own_networks", "_why_unstored", "_draft"
_NO_COOKIE = "Your browser refuses this site's cookie, by which the server knows whose it is."

_drafts: set[str] = set()  # the keys of those that no page has opened yet


def listed() -> dict[str, OwnNetwork]:
    """By key, the latest last. One that is not in the store has no digest."""
    stored: list[OwnNetwork] = []
    with suppress(StoreError):  # the samples still work, and `keep` reports it
        stored = ProjectStore().own(owner.secret())
    others = [OwnNetwork(key, n.name, "", False, True) for key, n in _unstored().items()]
    return {each.id: each for each in (*stored, *others)}


def keep(project: Project) -> str:
    """The key under which this visitor has the project from now on."""
    network = project.network
    assert network is not None  # only the Draw page keeps unfinished drawings
    try:
        content, drawn = project_bytes(project), project.drawing is not None
        key = ProjectStore().keep(owner.secret(), project.name, content, drawn=drawn)
    except InputError as error:
        return _hold(network, error)
    stored_network(digest_of(content), network)
    return key


def keep_draft(project: Project) -> str:
    """Like `keep`, but it replaces this tab's last draft of that name, unless that was opened."""
    before, last = listed(), st.session_state.get(_DRAFT)
    if (key := keep(project)) == last:
        return key
    if last in _drafts and last in before and before[last].name == listed()[key].name:
        forget(last)
    _drafts.discard(last)
    if key not in before:
        _drafts.add(key)
    st.session_state[_DRAFT] = key
    return key


def forget(key: str) -> None:
    if _unstored().pop(key, None) is None:
        ProjectStore().forget(owner.secret(), key)


def network_of(entry: OwnNetwork) -> Network:
    _drafts.discard(entry.id)
    return stored_network(entry.digest) if entry.digest else _unstored()[entry.id]


def project_of(entry: OwnNetwork) -> Project:
    return stored_project(entry.digest) if entry.digest else Project(network=network_of(entry))


def content_later(entry: OwnNetwork) -> Callable[[], bytes]:
    """A function that gives the project's file, and needs no session."""
    if entry.digest:
        return partial(ProjectStore().content, entry.digest)
    return partial(project_bytes, project_of(entry))


def risk(key: str) -> str:
    """A warning if a reload would lose this network, or else ""."""
    if key in _unstored():
        why = st.session_state.get(_REASON, "")
    elif key.startswith("own-") and not owner.is_remembered():
        why = _NO_COOKIE
    else:
        return ""
    return f"A reload will lose this network, so download it as a project. {why}"


def _unstored() -> dict[str, Network]:
    unstored: dict[str, Network] = st.session_state.setdefault(_UNSTORED, {})
    return unstored


def _hold(network: Network, reason: InputError) -> str:
    unstored = _unstored()
    key = next((key for key in unstored if unstored[key] is network), None)
    if key is None and len(unstored) >= MAX_UNSTORED:
        raise reason
    unstored[key := key or new_key()] = network
    st.session_state[_REASON] = str(reason)
    return key
