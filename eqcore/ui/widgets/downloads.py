"""A result's files, to download. A file is made only when somebody asks for it."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from eqcore.io.writing import file_stem
from eqcore.scenarios.routes.turn_file import turns_csv
from eqcore.solving import Result
from eqcore.viz import exports

MAX_ZONES = 1000  # for the times between zones

# By the end of its name: a file's label and its writer.
_FILES: dict[str, tuple[str, Callable[[Result], bytes]]] = {
    "links.csv": ("Link table (CSV)", partial(exports.links, ".csv")),
    "links.geojson": ("Links with their shapes (GeoJSON)", partial(exports.links, ".geojson")),
    "flow.tntp": ("Link flows (TNTP)", partial(exports.links, ".tntp")),
    "times.csv": ("Times between zones (CSV)", partial(exports.times, ".csv")),
    "times.omx": ("Times between zones (OMX)", partial(exports.times, ".omx")),
    "turns.csv": ("Turning flows (CSV)", turns_csv),
    "trips.csv": ("Trips as chosen (CSV)", partial(exports.demand, ".csv")),
    "trace.csv": ("Convergence trace (CSV)", exports.trace),
    "report.html": ("Report (HTML)", exports.report),
}


def files(result: Result | None) -> None:
    if result is None:
        st.caption("The files are ready when the solve has ended.")
        return
    if result.status != "converged":
        st.caption("This solve did not converge: these files hold no equilibrium.")
    network = result.network
    status = "" if result.status == "converged" else f"_{result.status}"
    for ending, (label, write) in _FILES.items():
        if ending == "trips.csv" and not result.model.multistage:
            continue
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
