"""Convergence: repeat the paper's experiments on any network."""

import streamlit as st

from eqcore.experiments.smoothing.measure import smoothed_network
from eqcore.ui.convergence import ustm_views, wide_views
from eqcore.ui.widgets import glossary, networks, notices, sliders

EXPERIMENTS = {
    "rates": ("Cost of accuracy", ustm_views.rates),
    "inside": ("Inside USTM", ustm_views.inside),
    "smoothing": ("Smoothing", ustm_views.smoothing),
    "race": ("The race", wide_views.race),
    "plane": ("The (γ, μ) plane", wide_views.plane),
}

with st.sidebar:
    _, network = networks.picker()

titles = {name: title for name, (title, _) in EXPERIMENTS.items()}
chosen = sliders.tab("experiment", "Experiment", titles)
if chosen == "smoothing":
    network = notices.suited(network, smoothed_network)
EXPERIMENTS[chosen][1](network)

notices.credits(network)
st.caption(
    "The paper is Baimurzina and others, “Universal method of searching for equilibria and "
    "stochastic equilibria in transportation networks”, arXiv 1701.02473."
)
with st.sidebar:
    glossary.words("USTM", "relative accuracy", "gap", "dual problem", "loading", "Frank–Wolfe")
