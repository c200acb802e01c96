"""The drivers day by day: on the map, by route, and in two charts."""

from pathlib import Path

import streamlit as st

from eqcore.dynamics import studies
from eqcore.ui.drivers import figures, simulation
from eqcore.ui.map import live
from eqcore.ui.shell import address
from eqcore.ui.widgets import notices
from eqcore.viz.layers import FLOWS, TIMES

STYLE = Path(__file__).with_name("drivers.css")


def show(scene: simulation.Scene) -> None:
    job, network = simulation.watch(scene), scene.network
    recording = live.source(job)
    latest = None if job.error else job.latest
    with st.container(key="drivers-notices"):
        if job.error:
            notices.failure(scene.model, job.error)
        elif latest is not None and (answer := latest.result) is not None:
            notices.warnings(answer)
            if studies.distance(studies.first_flows(answer), answer) < 1e-4:
                st.info(
                    "The choices made on empty roads are already the equilibrium here. Raise γ."
                )
    with st.container(key="learning"):
        live.live_map(
            "drivers",
            network,
            recording,
            layers=[FLOWS, TIMES],
            charts=figures.charts,
            marks=[latest.link] if isinstance(latest, figures.DriversRecording) else [],
            on_click=lambda click: None if click.link is None else address.put(link=click.link + 1),
            module="drivers/js/drivers.js",
        )
    notices.credits(network if latest is None or latest.result is None else latest.result.network)
