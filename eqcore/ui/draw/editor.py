"""The page's side of js/editor.js: the address in both directions, Explore and Share."""

from pathlib import Path

import streamlit as st

from eqcore.builders import drawing
from eqcore.errors import InputError
from eqcore.ui.draw import keeping
from eqcore.ui.jobs import warmup
from eqcore.ui.map.browser import Place
from eqcore.ui.map.messenger import Message, exchange
from eqcore.ui.sharing.menu import share_menu
from eqcore.ui.shell import address, navigation
from eqcore.ui.storage import owner

STYLE = Path(__file__).with_name("draw.css")

_EXPLORE = "_draw_goes_to_explore"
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
    key = address.get("drawing", str, None)
    if st.session_state.pop(_EXPLORE, False) and key:
        view = {"network": key, "method": "auto"}
        st.switch_page(navigation.page("explore"), query_params=view)
    news = {
        "drawing": key,
        "sheet": _SHEET,
        "owner": None if owner.is_remembered() else owner.secret(),
        "waiting": warmup.MESSAGE if warmup.compiling() else "Solving…",
    }
    exchange("draw/js/editor.js", "draw-editor", news, _hear)
    share_menu(_new_link)


def _new_link(place: Place) -> str:
    if place.drawing is None:
        raise InputError("The drawing has not loaded yet. Open this menu again.")
    return keeping.share(owner.secret(), keeping.as_sent(place.drawing))


def _hear(changes: Message) -> None:
    address.put(drawing=str(changes.get("drawing") or "")[:60] or None)
    st.session_state[_EXPLORE] = changes.get("explore") is True
