"""Drivers: nobody solves for the equilibrium, and the traffic finds it all the same."""

import streamlit as st

from eqcore.dynamics import studies
from eqcore.ui.drivers import figures, sidebar, simulation
from eqcore.ui.map import live
from eqcore.ui.shell import address
from eqcore.ui.widgets import glossary, notices

scene = sidebar.sidebar()
job = simulation.watch(scene)
recording = live.source(job)
latest = None if job.error else job.latest

glossary.markdown(
    "Nobody here knows the [[equilibrium]]. Drivers think again one at a time, and pick a route by "
    "[[logit]] at the times of that moment: the [[logit dynamics]]. Their flows jitter around the "
    "[[mean field]], which glides to the solver's answer. Click a road to chart its flow."
)
with st.container():
    if job.error:
        notices.failure(scene.model, job.error)
    elif latest is not None and latest.result is not None:
        notices.warnings(latest.result)
        if studies.distance(studies.first_flows(latest.result), latest.result) < 1e-4:
            st.info("The choices made on empty roads are already the equilibrium here. Raise γ.")

st.html(sidebar.STYLE)
with st.container(key="learning"):
    live.live_map(
        "drivers",
        scene.network,
        recording,
        charts=figures.charts,
        marks=[latest.link] if isinstance(latest, figures.DriversRecording) else [],
        on_click=lambda click: None if click.link is None else address.put(link=click.link + 1),
    )
sidebar.small_network(scene)
notices.credits(scene.network if latest is None or latest.result is None else latest.result.network)
