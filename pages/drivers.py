"""Drivers: nobody solves for the equilibrium, and the traffic finds it all the same."""

from dataclasses import replace

import streamlit as st

from eqcore.dynamics import simulated_network
from eqcore.ui.drivers import days, sidebar, simulation, studies
from eqcore.ui.jobs import session
from eqcore.ui.widgets import glossary, notices, sliders

scene = sidebar.sidebar()
scene = replace(scene, network=notices.suited(scene.network, simulated_network))
st.html(days.STYLE)
with st.container(key="drivers-top", horizontal=True, vertical_alignment="center"):
    glossary.markdown(
        "Nobody here knows the [[equilibrium]]. Each driver now and then thinks again, and picks "
        "a route by [[logit]] at the times of that moment: the [[logit dynamics]]. "
        "Their flows jitter around the [[mean field]], which glides to the solver's answer."
    )
    views = {"days": "Day by day", "why": "Why it settles"}
    view = sliders.tab("tab", "View", views) if simulation.is_small(scene.network) else "days"

if view == "why":
    session.cancel("drivers")
    studies.show(scene)
else:
    session.cancel("drivers-study")
    days.show(scene)
