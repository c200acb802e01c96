"""The page's side of browser.js."""

import json
from typing import Any, NamedTuple
from uuid import uuid4

import streamlit as st

from eqcore.ui.map.component import mount
from eqcore.ui.shell import address


class Place(NamedTuple):
    home: str  # the app's first page, as this browser reaches it
    fragment: str  # what follows the address's #
    drawing: object  # what the Draw page shows, as the browser sent it; elsewhere None


def place(name: str) -> Place | None:
    """Where the browser is, once it has said so. It is asked anew if a run has not called this."""
    slot = f"_place_{name}"
    if slot not in st.session_state or st.session_state[slot] not in st.session_state:
        st.session_state[slot] = f"place-{uuid4().hex}"
    key = st.session_state[slot]
    told = _send("tell", key, key, on_place_change=address.keep).get("place")
    if not isinstance(told, dict):
        return None
    return Place(str(told.get("home")), str(told.get("fragment")), told.get("drawing"))


def go(target: str) -> None:
    """Load the first page afresh, with this query and fragment."""
    _send("go", target, "go")


def offer(link: str) -> None:
    """Show a link, with a button that copies it."""
    _send("offer", link, "offered-link")


def _send(errand: str, text: str, key: str, **callbacks: Any) -> Any:
    return mount("map/browser.js", key, json.dumps([errand, text]).encode(), **callbacks)
