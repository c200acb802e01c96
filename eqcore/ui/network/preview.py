"""A look at a network before it is solved, and the ways on from there."""

import os
import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import streamlit as st

from eqcore.builders.gravity import make_busier
from eqcore.errors import InputError
from eqcore.io.formats.project.file import Project
from eqcore.io.formats.registry import NETWORK_WRITERS, WRITTEN_FORMATS
from eqcore.io.inspection import facts
from eqcore.io.writing import zip_bytes
from eqcore.network import Network
from eqcore.notices import Kind, kind_of
from eqcore.ui.map.component import chart
from eqcore.ui.network import side_inputs, yours
from eqcore.ui.network.preparing import Prepared
from eqcore.ui.shell.text import plain
from eqcore.ui.storage import own
from eqcore.viz.still_map import MapGeometry, zones_figure

STYLE = Path(__file__).with_name("network.css")
_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_NAME_FLAGS = (Kind.UNITS, Kind.CONVENTIONS, Kind.LINKS_LEFT_OUT)
_KEPT = "_kept_draft"
_BUSY_STOPS = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0)


def show(prepared: Prepared) -> None:
    """The name, the ways on, the map, the counts and the problems."""
    heading = st.container(horizontal=True, vertical_alignment="center")
    picture, numbers = st.columns([3, 2], gap="medium")
    with numbers:
        network = _as_busy_as_chosen(prepared.network)
        # The credit stands under the map.
        shown = facts(prepared.described | {"trips": network.demand.total, "credit": ""})
        st.markdown("  \n".join(f":gray[{plain(k)}] &nbsp;{plain(v)}" for k, v in shown.items()))
        _problems(prepared.described["problems"], prepared.described["conventions"])
        side_inputs.tables(network)
    with heading:
        st.subheader(plain(network.name[:80]), anchor=False)
        _downloads(network)
        project = replace(prepared.project, network=network)
        if st.button("Solve it on Explore", type="primary", icon=":material/play_arrow:"):
            yours.explore(project, own.keep(project))
    with numbers:
        _keep(prepared, project, network.demand.total)
    with picture:
        _map(prepared.geometry, network)


def _keep(prepared: Prepared, project: Project, trips: float) -> None:
    """As soon as it is seen, so that a reload does not lose it."""
    kept, kept_trips, key = st.session_state.get(_KEPT, (None, 0, ""))
    if kept is not prepared or kept_trips != trips:
        st.session_state[_KEPT] = prepared, trips, (key := own.keep_draft(project))
    if risk := own.risk(key):
        st.warning(plain(risk))


def _as_busy_as_chosen(network: Network) -> Network:
    if not network.demand.estimated:
        return network
    busy = st.select_slider(
        "How busy",
        _BUSY_STOPS,
        1.0,
        format_func=lambda busy: "rush hour" if busy == 1 else f"{busy:g} × rush hour",
        help="Scales the estimated trips. Up to a rush hour they fit within the capacities; "
        "beyond it, hard capacities (μ = 0) may leave no answer.",
        key="busy",
        persist_state="session",
    )
    return make_busier(network, busy)


def _problems(problems: list[str], conventions: list[str]) -> None:
    if problems:
        st.warning("**Before you solve**\n" + "".join(f"\n- {plain(each)}" for each in problems))
    else:
        st.success("No problems found.", icon=":material/check:")
    for sentence in conventions:
        st.caption(plain(sentence))
    if any(kind_of(each) in _NAME_FLAGS for each in (*problems, *conventions)):
        st.caption(
            "The flags are those of the command line. Here, choose the same under "
            "**Units and conventions** or **Demand file**, and prepare again."
        )


def _map(geometry: MapGeometry, network: Network) -> None:
    place = st.container()
    tiles = None
    if network.geographic and st.toggle(
        "Street map behind the links", help="Your browser fetches its pictures from the internet."
    ):
        tiles = os.environ.get("EQCORE_TILES_URL") or _TILES
    figure = zones_figure(geometry, network.demand, tiles=tiles, height=560)
    with place:
        chart(figure, "zones", "Links and zones", scrollZoom=True, displayModeBar="hover")
    if network.coordinates is None:
        st.caption("The map is schematic: the network has no coordinates.")
    if network.credit:
        st.caption(plain(network.credit))


def _downloads(network: Network) -> None:
    stem = re.sub(r"[^\w-]+", "-", network.name).strip("-")[:40] or "network"
    with st.popover("Download", icon=":material/download:"):
        for kind, entry in WRITTEN_FORMATS.items():
            try:
                notes, refused = entry.omissions(network), False
            except InputError as error:
                notes, refused = [str(error)], True
            st.download_button(
                f"As {kind.upper()} (zip)",
                partial(_zipped, network, kind),
                file_name=f"{stem}-{kind}.zip",
                mime="application/zip",
                on_click="ignore",
                disabled=refused,
                width="stretch",
            )
            for note in notes:
                st.caption(plain(note))


def _zipped(network: Network, kind: str) -> bytes:
    return zip_bytes(NETWORK_WRITERS[kind](network))
