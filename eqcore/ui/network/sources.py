"""The ways to bring a network, each a form that returns how to read it.

What a visitor types or sends reaches only `load_upload`, `load_sample` and `read_place`, none of
which takes a path or an address.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from eqcore.io import SAMPLES, load_sample, load_upload
from eqcore.io.catalogue import collection
from eqcore.io.formats.osm.download_request import MAX_NAME_LENGTH, POINT_RADIUS, RADIUS_RANGE
from eqcore.io.loader import load_place
from eqcore.io.parsing.conventions import TOOLS
from eqcore.io.parsing.options import UNITS
from eqcore.network import Network
from eqcore.ui.network import editors, side_inputs
from eqcore.ui.shell.text import plain

# A loader with its arguments. The pool calls it, and adds `progress`, `cancel` and `admit`.
Reader = partial[Network]

MAX_UPLOAD_MB = 100

_PLAIN = {"gmns": "The GMNS standard", "table": "A plain table"}
_KEPT: dict[str, Any] = {"persist_state": "session"}


def place() -> Reader | None:
    name = st.text_input(
        "Town or district, or a point as latitude, longitude",
        placeholder="Delft, Netherlands",
        max_chars=MAX_NAME_LENGTH,
        key="place",
        **_KEPT,
    )
    radius = st.number_input(
        "Radius in metres (optional)",
        int(RADIUS_RANGE[0]),
        int(RADIUS_RANGE[1]),
        value=None,
        step=500,
        placeholder=f"The whole town, or {POINT_RADIUS:,g} m around a point",
        key="radius",
        **_KEPT,
    )
    st.caption(
        "Needs the internet. Search by Nominatim, streets © "
        "[OpenStreetMap contributors](https://www.openstreetmap.org/copyright)."
    )
    trips, demand = _demand_file()
    roads = editors.road_defaults()
    return partial(load_place, name, trips, radius=radius, roads=roads, **demand) if roads else None


def files() -> Reader | None:
    sent = st.file_uploader(
        "Network: one file, several that belong together, or a zip",
        accept_multiple_files=True,
        max_upload_size=MAX_UPLOAD_MB,
    )
    st.caption(
        "OpenStreetMap (.osm, .gz, .bz2, .pbf), osmnx's GraphML, TNTP, GMNS, or a table of links "
        "(CSV, xlsx) with `from`, `to`, `free_flow_time` and `capacity`; or a project (.eqcore). "
        "Other visitors do not see them."
    )
    trips, demand = _demand_file()
    with st.expander("Units and conventions"):
        reading = _units() | _conventions()
    roads = editors.road_defaults()
    contents = {file.name: file.getvalue() for file in sent}
    if len(contents) < len(sent):
        st.error("Two of the files have the same name. Remove one.", icon=":material/error:")
        return None
    return (
        partial(load_upload, contents, trips, roads=roads, **reading, **demand)
        if sent and roads
        else None
    )


def by_name() -> Reader:
    titles = {name: f"{sample.title} (bundled)" for name, sample in SAMPLES.items()}
    names = [*(name for name in collection.ENTRIES if name not in SAMPLES), *SAMPLES]
    name = st.selectbox(
        "Network", names, format_func=lambda name: titles.get(name, name), key="named", **_KEPT
    )
    if name not in SAMPLES:
        download = "" if collection.is_available(name) else " Preparing it downloads it."
        st.caption(plain(collection.TERMS + download))
    trips, demand = _demand_file()
    return partial(load_sample, name, trips, **demand)


def typed() -> Reader:
    return partial(load_upload, *editors.typed_network(), **side_inputs.uploads(MAX_UPLOAD_MB))


# A form returns None while there is nothing to read.
SOURCES: dict[str, Callable[[], Reader | None]] = {
    "A place": place,
    "Files": files,
    "By name": by_name,
    "Type it in": typed,
}


def _demand_file() -> tuple[dict[str, bytes] | None, dict[str, Any]]:
    """The file; and the options for reading it or the network's own, with the side inputs."""
    with st.expander("Demand file (optional)"):
        sent = st.file_uploader(
            "Trips, in place of the network's own or the estimated ones",
            max_upload_size=MAX_UPLOAD_MB,
        )
        st.caption(
            "A table with `origin`, `destination` and `trips`, a matrix, OMX or TNTP. "
            "Zones are matched by id."
        )
        matrix = st.text_input("Matrix, sheet, column or period", placeholder="The only one")
        options = {
            "matrix": matrix.strip() or None,
            "transpose": _choice("Its rows are", {False: "Origins", True: "Destinations"}),
            "skip_unknown_zones": st.checkbox("Skip unknown zones"),
        }
    options |= side_inputs.uploads(MAX_UPLOAD_MB)
    return {sent.name: sent.getvalue()} if sent else None, options


def _choice(label: str, titles: dict[Any, str]) -> Any:
    """None leaves the choice to the file."""
    return st.selectbox(
        label, list(titles), index=None, format_func=titles.__getitem__, placeholder="As given"
    )


def _conventions() -> dict[str, Any]:
    left, right = st.columns(2)
    with left:
        tool = _choice(
            "Conventions of", {name: t.title or _PLAIN[name] for name, t in TOOLS.items()}
        )
        cross = _choice("Routes cross zones", {True: "Yes", False: "No"})
    with right:
        per = _choice("Capacity per", {"lane": "Lane", "link": "Link"})
        use = st.text_input("Use", placeholder="Cars", help="Whose links to keep, or `all`.")
    return {
        "conventions": tool,
        "cross_zones": cross,
        "capacity_per": per,
        "use": use.strip() or None,
        "one_way_rows": st.checkbox("One-way rows", help="Each row is one link, from → to."),
    }


def _units() -> dict[str, Any]:
    st.caption("For tables, GMNS and TNTP, where the files give no unit or the wrong one.")
    kinds = {kind.title(): units for kind, units in UNITS.items()}
    return {
        f"{kind.lower()}_unit": column.selectbox(
            kind, list(units), index=None, placeholder="As given"
        )
        for column, (kind, units) in zip(st.columns(len(kinds)), kinds.items(), strict=True)
    }
