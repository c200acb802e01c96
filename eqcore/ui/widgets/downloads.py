"""The download menu. A file is made only when somebody asks for it."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from eqcore.io.writing import file_stem
from eqcore.solving import Result
from eqcore.ui.shell import address
from eqcore.ui.shell.text import plain
from eqcore.viz import exports

MAX_ZONES = 1000  # for the times between zones

# By the end of its name: a file's label and its writer.
Files = dict[str, tuple[str, Callable[[Result], bytes]]]

_FILES: Files = {
    "links.csv": ("Link table (CSV)", partial(exports.links, ".csv")),
    "links.geojson": ("Links with their shapes (GeoJSON)", partial(exports.links, ".geojson")),
    "flow.tntp": ("Link flows (TNTP)", partial(exports.links, ".tntp")),
    "times.csv": ("Times between zones (CSV)", partial(exports.times, ".csv")),
    "times.omx": ("Times between zones (OMX)", partial(exports.times, ".omx")),
    "trace.csv": ("Convergence trace (CSV)", exports.trace),
    "report.html": ("Report (HTML)", exports.report),
}


def menu(find: Callable[[], Result | None], more: Callable[[], None] = lambda: None) -> None:
    """The files of the result that `find` gives, and below them whatever `more` draws.

    Neither is called until the menu is open.
    """
    opened = st.popover(
        "Download",
        icon=":material/download:",
        width="stretch",
        key="downloads",
        on_change=address.keep,
    )
    if not opened.open:
        return
    with opened:
        with st.container():  # so that what follows keeps its place while the files are made
            _files(find())
        more()


def _files(result: Result | None) -> None:
    if result is None:
        st.caption("The files are ready when the solve has ended.")
        return
    if result.status != "converged":
        st.caption("This solve did not converge: these files hold no equilibrium.")
    network = result.network
    status = "" if result.status == "converged" else f"_{result.status}"
    for ending, (label, write) in (_FILES | _further_files(result)).items():
        obstacle = None
        if ending.endswith("geojson") and network.coordinates is None:
            obstacle = "This network has no coordinates."
        elif ending.startswith("times") and len(network.zones) > MAX_ZONES:
            obstacle = f"For more than {MAX_ZONES:,} zones, use `eqcore solve --times`."
        st.download_button(
            label,
            partial(write, result),
            f"{file_stem(network.name)}{status}_{ending}",
            on_click="ignore",
            type="tertiary",
            disabled=obstacle is not None,
            help=obstacle,
        )


def _further_files(result: Result) -> Files:
    """Those that only some networks have."""
    files: Files = {}
    for number, own in enumerate(result.network.classes, 1):
        if len(own.barred):  # any other class has the times of all vehicles
            label = plain(f"Times between zones for the class {own.name} (CSV)")
            write = partial(exports.times, ".csv", vehicles=own)
            files[f"times_{number}_{file_stem(own.name)}.csv"] = label, write
    return files
