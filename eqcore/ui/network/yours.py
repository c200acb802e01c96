"""What the server keeps for this visitor: their networks and their links."""

from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
from urllib.parse import parse_qsl, quote, urlencode

import streamlit as st

from eqcore.errors import InputError
from eqcore.io.formats.project.file import SUFFIX, Project
from eqcore.io.writing import file_stem
from eqcore.ui.map import browser
from eqcore.ui.shell import navigation
from eqcore.ui.shell.text import plain
from eqcore.ui.storage import own, owner, views
from eqcore.ui.storage.projects import OwnNetwork, ProjectStore, SharedLink


def explore(project: Project, key: str) -> None:
    """Go to Explore, with the project's view."""
    # The universal method, on which Explore opens, can take very long to converge.
    view = {"method": "auto"} | views.address_of(project, key)
    if project.fragment and not own.risk(key):
        # The maps read what follows the # as the page loads, and Streamlit cannot write it.
        browser.go(f"?{urlencode(view)}#{quote(project.fragment, safe='=&%+')}")
    else:
        st.switch_page(navigation.page("explore"), query_params=view)


def show() -> None:
    """Nothing, for a visitor who has neither."""
    try:
        links = ProjectStore().links(owner.secret())
    except InputError as error:
        st.warning(plain(error))
        links = []
    if entries := list(own.listed().values()):
        st.subheader("Your networks", anchor=False)
        st.caption("The server keeps them for this browser. Nobody else can open them.")
        for count, entry in reversed(list(enumerate(entries, start=1))):
            _network_row(count, entry)
    if links:
        st.subheader("Your shared links", anchor=False)
        for link in reversed(links):
            _link_row(link)


def _network_row(count: int, entry: OwnNetwork) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key=f"row-{entry.id}"):
        state = "" if entry.finished else " :gray[(an unfinished drawing)]"
        st.markdown(f"{plain(f'{count}: {entry.name}')}{state}", width="stretch")
        edited = entry.drawn and st.button("Edit", key=f"edit-{entry.id}")
        opened = entry.finished and st.button("Open", key=f"open-{entry.id}")
        st.download_button(
            "Download project",
            own.content_later(entry),
            file_stem(entry.name) + SUFFIX,
            key=f"save-{entry.id}",
            on_click="ignore",
        )
        with st.popover("Delete", key=f"ask-{entry.id}"):
            st.caption("This cannot be undone. Links that you have shared go on working.")
            forget = partial(own.forget, entry.id)
            st.button("Delete it", key=f"delete-{entry.id}", on_click=_attempt, args=(forget,))
    if edited:
        st.switch_page(navigation.page("draw"), query_params={"drawing": entry.id})
    if opened:
        explore(own.project_of(entry), entry.id)


def _link_row(link: SharedLink) -> None:
    settings = [f"{name} {text[:24]}" for name, text in parse_qsl(link.query) if name != "network"]
    view = ", ".join([f"on {navigation.PAGES[link.page][0]}", *settings])
    about = f"{datetime.fromtimestamp(link.saved, UTC):%Y-%m-%d %H:%M} UTC · {view[:200]}"
    with st.container(
        horizontal=True, wrap=False, vertical_alignment="center", key=f"row-{link.id}"
    ):
        name = f"[{plain(link.name)}](shared/{link.id})"
        st.markdown(f"{name} &nbsp;:gray[{plain(about)}]", width="stretch")
        with st.popover("Withdraw", key=f"ask-{link.id}"):
            st.caption("The link then opens for nobody. This cannot be undone.")
            withdraw = partial(ProjectStore().withdraw, owner.secret(), link.id)
            st.button("Withdraw it", key=f"end-{link.id}", on_click=_attempt, args=(withdraw,))


def _attempt(change: Callable[[], None]) -> None:
    try:
        change()
    except InputError as error:
        st.toast(plain(error))
