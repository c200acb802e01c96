"""Explore: move a slider and watch the equilibrium form, look inside it, and ask what if."""

import streamlit as st

from eqcore.ui import downloads, glossary, history, live, solves, verdict
from eqcore.ui.request import sidebar
from eqcore.ui.whatif import plan, tabs
from eqcore.viz import progress
from eqcore.viz.film import Film

with plan.tied_to_network():
    request = sidebar()
asked = plan.read(request.network, request.model)
tab = tabs.choose(asked)

if tab == tabs.WATCH:
    job = solves.watch("explore", request)
    film = live.source(job)
    result = film.result if isinstance(film, Film) else None
    earlier = history.earlier_runs(request, job)
    with st.container():
        if job.error:
            verdict.failure(request, job.error)
        elif result is not None:
            verdict.warnings(request, result)
    live.live_map(
        "explore",
        request.network,
        film,
        charts=lambda film: progress.charts(film, earlier),
        marks=result.bottlenecks if result else (),
        on_click=tabs.open_users,
    )
    terms = ["objective", "lower bound", "relative accuracy", "USTM"]
else:
    result = tabs.show(tab, asked)
    terms = ["link", "toll", "system optimum", "gap"]
verdict.credits(request.network)

with st.sidebar:
    downloads.menu(result)
    glossary.words("equilibrium", "flow", "zone", *terms)
