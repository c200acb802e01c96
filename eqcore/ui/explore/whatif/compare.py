"""The what-if tab."""

import streamlit as st

from eqcore.solving import Result
from eqcore.ui.explore.whatif import editor, layers, outcome, parts, studies, words
from eqcore.ui.explore.whatif.plan import Plan
from eqcore.ui.explore.whatif.studies import Study
from eqcore.ui.shell import address
from eqcore.viz.layers import Layer

_MAPS = {"flow": layers.flow_change, "time": layers.time_change}


def show(plan: Plan) -> Result | None:
    places = parts.places("whatif")
    with places.panel:
        link = parts.link_menu(plan.shown)
        about_link = st.empty()
        about_link.caption("Each direction of a street is a link of its own.")
        editor.link_edits(plan, link)
        editor.optimum(plan)
        edits_made = st.container()
        editor.steps(plan)
    with places.below:
        study = studies.study(plan)
        if study is not None:
            _report(plan, study)
    edited = plan.edited_links()
    marks = sorted(edited if link is None else edited | {link})
    fits = study is None or study.comparison.status != "infeasible"
    with edits_made:
        editor.made(plan, ringed=fits)
    if study is not None:
        if link is not None and (about := _about(study, link)):
            about_link.caption(about)
        if not fits:
            side = study.after if study.after.choices is None else study.before
            marks = side.positions(side.result.bottlenecks)
    with places.map:
        parts.draw(plan.shown, _layer(study) if study else None, parts.choose_clicked, marks)
    return study.after.result if study else None


def map_switch(plan: Plan) -> None:
    if plan.baseline != plan.changed:
        parts.switch("map", "The map shows", {name: f"Change in {name}" for name in _MAPS}, "flow")


def _layer(study: Study) -> Layer | None:
    before, after = study.before, study.after
    if before.choices and after.choices and before is not after:
        return _MAPS[address.get("map", address.choice(list(_MAPS)), "flow")](before, after)
    if before.choices:
        return layers.loads("Flows in the baseline", before)
    return layers.loads("Flows with your changes", after) if after.choices else None


def _about(study: Study, link: int) -> str:
    states = [
        "closed"
        if not side.edited.is_open[link]
        else f"{words.number(side.flows[link])} trips, {words.minutes(side.times[link])} min"
        for side in dict.fromkeys((study.before, study.after))
        if side.choices
    ]
    return "Before: {}. After: {}.".format(*states) if len(states) == 2 else "".join(states)


def _report(plan: Plan, study: Study) -> None:
    before, after = study.before, study.after
    if before is after:
        parts.notices(plan, after, mendable=True)
        if after.choices:
            st.info(
                "Nothing differs from the baseline yet. Choose a link and close, widen or toll it, "
                "or switch to the system optimum.",
                icon=":material/ads_click:",
            )
        return
    if before.choices and not after.choices:
        st.markdown("**With these changes the demand no longer fits**, so there are no totals.")
    elif after.choices and not before.choices:
        st.markdown("**With these changes the demand fits.** In the baseline it does not.")
    if after.choices and not before.choices and not plan.pinned:
        parts.notices(plan, before, mendable=True)
        parts.notices(plan, after, mendable=False, name="With your changes")
    else:
        parts.notices(plan, after, mendable=True)
        parts.notices(plan, before, mendable=False, name="Baseline", said=after.result.warnings)
    if before.choices and after.choices and study.totals["trips"]:
        if not (parts.is_tight(before) and parts.is_tight(after)):
            st.markdown("**A solve fell short, so part of this difference may be noise.**")
        outcome.totals(study)
        outcome.cut_off(study)
        outcome.winners_and_losers(study)
        outcome.small_print(study)
    else:
        outcome.cut_off(study)
