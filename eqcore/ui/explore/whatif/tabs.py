"""The switch between Explore's tabs."""

from pathlib import Path

import streamlit as st

from eqcore.solving import Result
from eqcore.ui.explore.whatif import choosing, compare, routes, studies, users
from eqcore.ui.explore.whatif.plan import Plan
from eqcore.ui.jobs import session
from eqcore.ui.widgets import sliders

WATCH = "watch"

_STYLE = Path(__file__).with_name("whatif.css")
_TITLES = {WATCH: "Equilibrium", "routes": "Routes", "users": "Link users", "whatif": "What if"}
_TABS = {"routes": routes.show, "users": users.show, "whatif": compare.show}


def choose(plan: Plan) -> str:
    """Draw the switch, and stop the work of the tabs that are not in view."""
    st.html(_STYLE)
    with st.container(horizontal=True, vertical_alignment="center", key="eq-tabs"):
        tab = sliders.tab("tab", "Tab", _TITLES)
        if tab != WATCH:
            choosing.class_menu(plan.network)
        if tab == "whatif":
            compare.map_switch(plan)
        elif tab == WATCH and plan.changes:
            st.caption("This tab shows the network without your edits.")
    for slot in studies.SLOTS if tab == WATCH else ():
        if (job := session.current(slot)) is not None and job.active:
            session.cancel(slot)
    return tab


def show(tab: str, plan: Plan) -> Result | None:
    """Any tab but the first. Returns the result in view, once there is one."""
    return _TABS[tab](plan)
