"""A small network's two further charts: the objective's fall, and the long-run histogram."""

import streamlit as st

from eqcore.ui.drivers import figures, simulation
from eqcore.ui.jobs import session
from eqcore.ui.map.component import chart
from eqcore.ui.shell.text import plain
from eqcore.ui.widgets import glossary


def show(scene: simulation.Scene) -> None:
    session.follow(simulation.study(scene), lambda job: _charts(job, scene.rate))


def _charts(job: session.Job[simulation.Findings], rate: float) -> None:
    study = job.latest
    assert study is not None
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown("##### Why it settles: the objective only falls", anchors=False)
        figure = figures.lyapunov(study.descent, study.least, rate)
        chart(figure, "lyapunov", "The objective only falls")
        words = (
            "No driver aims at the [[objective]], yet along the mean field it falls until the "
            "equilibrium is reached. It is a [[Lyapunov function]]."
        )
        if not study.descent.exact:
            words += " With too many routes to list, this is an upper bound on it, which falls too."
        glossary.markdown(words)
    with right:
        st.markdown("##### In the long run: more drivers, less noise", anchors=False)
        figure = figures.histograms(study.runs, study.rest)
        chart(figure, "histograms", "More drivers, less noise")
        st.markdown(
            f"How often {plain(study.link_name)} has each flow, with the standard deviation in "
            "trips. When γ is above 0, four times the drivers give about half the spread. The "
            "dashed line is the equilibrium."
        )
