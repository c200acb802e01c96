"""The page's side of js/editor.js: the address in both directions, and the way to Explore."""

import json
from pathlib import Path
from uuid import uuid4

import streamlit as st

from eqcore.builders import drawing
from eqcore.ui.jobs import warmup
from eqcore.ui.map.component import mount
from eqcore.ui.shell import address, navigation
from eqcore.ui.storage import owner

STYLE = Path(__file__).with_name("draw.css")

_KEY, _STATE = "draw-editor", "_draw_editor"
_SHEET = {
    "width": drawing.WIDTH,
    "height": drawing.HEIGHT,
    "bow": drawing.BOW,
    "text": drawing.MAX_TEXT,
    "junctions": drawing.MAX_JUNCTIONS,
    "roads": drawing.MAX_ROADS,
    "trips": drawing.MAX_TRIPS,
}


def show() -> None:
    state = st.session_state.setdefault(_STATE, {"session": uuid4().hex, "serial": 0})

    def hear() -> None:
        told = st.session_state.get(_KEY, {}).get("set")
        if isinstance(told, dict) and isinstance(changes := told.get("changes"), dict):
            state["heard"] = str(told.get("number"))[:40]
            address.put(drawing=str(changes.get("drawing") or "")[:60] or None)
            state["explore"] = changes.get("explore") is True

    key = address.get("drawing", str, None)
    if state.pop("explore", False) and key:
        view = {"network": key, "method": "auto"}
        st.switch_page(navigation.page("explore"), query_params=view)
    state["serial"] += 1
    news = state | {
        "drawing": key,
        "sheet": _SHEET,
        "owner": None if owner.is_remembered() else owner.secret(),
        "waiting": warmup.MESSAGE if warmup.compiling() else "Solving…",
    }
    mount("draw/js/editor.js", _KEY, json.dumps(news).encode(), on_set_change=hear)
