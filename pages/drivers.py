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
        "Nobody here knows the [[equilibrium]]. Now and then a driver thinks again, and takes the "
        "route that seems quickest: the [[logit dynamics]]. Does the traffic settle? Do you? Try a "
        "few drivers, then thousands. An endless crowd would follow the [[mean field]]."
    )
    views = {"days": "Day by day", "why": "Why it settles"}
    view = sliders.tab("tab", "View", views) if simulation.is_small(scene.network) else "days"

if view == "why":
    session.cancel("drivers")
    studies.show(scene)
else:
    session.cancel("drivers-study")
    days.show(scene)
