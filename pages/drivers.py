"""Drivers: nobody solves for the equilibrium, and the traffic finds it all the same."""

import streamlit as st

from eqcore.analysis.dynamics import studies
from eqcore.ui import address, crowd, glossary, learning, live, navigation, solves, verdict
from eqcore.viz import dynamics

scene = crowd.sidebar()
job = learning.watch(scene)
film = live.source(job)
latest = None if job.error else job.latest

glossary.markdown(
    "Nobody here knows the [[equilibrium]]. Drivers think again one at a time, and pick a route by "
    "[[logit]] at the times of that moment: the [[logit dynamics]]. Their flows jitter around the "
    "[[mean field]], which glides to the solver's answer. Click a road to chart its flow."
)
request = solves.Request(scene.network, scene.model, "auto", learning.GAP)
with st.container():
    if job.error:
        verdict.failure(request, job.error)
    elif latest is not None and latest.result is not None:
        verdict.warnings(request, latest.result)
        if studies.distance(latest.result.problem.first.flows, latest.result) < 1e-4:
            st.info("The choices made on empty roads are already the equilibrium here. Raise γ.")

st.html(navigation.STATIC / "drivers.css")
with st.container(key="learning"):
    live.live_map(
        "drivers",
        scene.network,
        film,
        charts=dynamics.charts,
        marks=[latest.link] if isinstance(latest, dynamics.DriversFilm) else [],
        on_click=lambda click: None if click.link is None else address.put(link=click.link + 1),
    )
crowd.small_network(scene)
verdict.credits(scene.network)
