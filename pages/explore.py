"""Explore: drag a slider and see the equilibrium follow, look inside it, and ask what if."""

import streamlit as st

from eqcore.ui.explore import explorer, keeping, settings
from eqcore.ui.explore.answers.question import effective
from eqcore.ui.explore.publish import button
from eqcore.ui.explore.whatif import plan, tabs
from eqcore.ui.widgets import glossary, networks, notices

st.html(explorer.STYLE)
with st.container(key="eq-page", horizontal=True):
    left, right = st.container(key="eq-left"), st.container(key="eq-right")

with left, plan.tied_to_network():
    key, network = networks.picker(compact=True)
with right:
    profile = explorer.prepared(network)
settings.suit_routes(key, profile)
model = settings.read_model(profile)

with right:
    asked = plan.read(network, effective(model))
    tab = tabs.choose(asked)
    if tab == tabs.WATCH:
        explorer.place("stage")
    else:
        result = tabs.show(tab, asked)
        notices.credits(network, model.demand_scale)

with left:
    explorer.place("controls")
    with st.container(horizontal=True, key="eq-menus"):
        settings.more(model, lambda: explorer.place("switch"))
        if tab == tabs.WATCH:
            keeping.download_menu(
                key,
                network,
                model,
                lambda: explorer.result_in_view(key, network, profile),
                lambda: button.offer(key, network, model),
            )
        else:
            keeping.download_menu(key, network, model, lambda: result)
    keeping.share_menu(key, network, model)
    glossary.words(*explorer.WORDS)
    explorer.feed(key, network, profile, alone=tab == tabs.WATCH)
