"""The what-if tab."""

import streamlit as st

from eqcore.solving import Result
from eqcore.ui.explore.whatif import (
    choosing,
    classes,
    editor,
    induced,
    junction,
    layers,
    new_road,
    outcome,
    parts,
    studies,
    words,
)
from eqcore.ui.explore.whatif.choosing import JUNCTION
from eqcore.ui.explore.whatif.plan import Plan
from eqcore.ui.explore.whatif.studies import Study
from eqcore.ui.map import live
from eqcore.ui.shell import address
from eqcore.ui.shell.text import plain
from eqcore.viz.layers import Layer

_MAPS = ("flow", "time")
_SUBJECTS = {"link": "Link", JUNCTION: "Junction", "road": "New road"}


def show(plan: Plan) -> Result | None:
    subject = choosing.subject("edit", _SUBJECTS)
    places = parts.places("whatif", diagram=subject == JUNCTION)
    link, turning, pins, ringed = None, None, {}, list[int]()
    with places.panel:
        choosing.subject_switch("edit", _SUBJECTS)
        with st.container():
            if subject == JUNCTION:
                turning = junction.controls(plan)
                about, pins = st.empty(), turning.pins(plan.network)
                ringed += turning.turn or ()
            elif subject == "road":
                pins = new_road.controls(plan)
            else:
                link = choosing.link_menu(plan.shown, labelled=False)
                about, ringed = st.empty(), [] if link is None else [link]
                about.caption("Each direction of a street is a link of its own.")
                editor.link_edits(plan, link)
        editor.optimum(plan)
        edits_made = st.container()
        editor.steps(plan)
    with places.below:
        study = studies.study(plan)
        if study is not None:
            _report(plan, study)
    marks = sorted(plan.edited_links() | {*ringed})
    fits = study is None or study.comparison.status != "infeasible"
    with edits_made:
        editor.made(plan, ringed=fits)
    if study is not None:
        if link is not None and (said := _about(plan, study, link)):
            about.caption(plain(said))
        with places.diagram:
            if turning and (said := _turning_flows(plan, study, turning)):
                about.caption(plain(said))
        if not fits:
            side = study.after if study.after.choices is None else study.before
            marks = side.positions(side.result.bottlenecks)
    click = {"link": _click_link, JUNCTION: choosing.click_junction, "road": new_road.click}
    with places.map:
        layer = _layer(plan, study) if study else None
        junctions: live.Junctions = "none" if subject == "road" else "all"
        parts.draw(plan.shown, layer, click[subject], marks, pins, junctions)
    return study.after.result if study else None


def map_switch(plan: Plan) -> None:
    if plan.baseline != plan.changed:
        parts.switch("map", "The map shows", {name: f"Change in {name}" for name in _MAPS}, "flow")


def _click_link(click: live.Click) -> None:
    if click.on_junction:
        choosing.click_junction(click, edit=JUNCTION)
    else:
        choosing.click_link(click)


def _layer(plan: Plan, study: Study) -> Layer | None:
    before, after, whose = study.before, study.after, choosing.chosen_class(plan.network)
    if before.choices and after.choices and before is not after:
        if address.get("map", address.choice(_MAPS), "flow") == "time":
            return layers.time_change(before, after)
        return layers.flow_change(before, after, whose)
    if before.choices:
        return layers.loads("Flows in the baseline", before, whose)
    return layers.loads("Flows with your changes", after, whose) if after.choices else None


def _about(plan: Plan, study: Study, link: int) -> str:
    unit, states = words.flow_unit(plan.network, None), []
    for side in dict.fromkeys((study.before, study.after)):
        if side.choices and side.edited.is_open[link]:
            time = words.minutes(side.times[link])
            states.append(f"{words.number(side.flows[link])} {unit}, {time} min")
        elif side.choices:
            states.append("not built" if link >= plan.network.link_count else "closed")
    return words.before_and_after(states)


def _turning_flows(plan: Plan, study: Study, chosen: junction.Choice) -> str:
    """Draw them, and return what there is to say of the chosen turn."""
    sides = {"before": study.before, "after": study.after}
    sides = {"after": study.after} if study.before is study.after else sides
    if not (counted := junction.movements(plan, chosen, sides)):
        return ""
    junction.diagram(plan, chosen, counted)
    return junction.about_turn(chosen.turn, counted) if chosen.turn else ""


def _report(plan: Plan, study: Study) -> None:
    before, after = study.before, study.after
    if before is after:
        parts.notices(plan, after, mendable=True)
        if after.choices:
            st.info(
                "Nothing differs from the baseline yet. Close, widen or toll a link, ban a turn at "
                "a junction, add a road, or switch to the system optimum.",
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
        if study.mode_choice or study.destination_choice:
            induced.totals(study)
            classes.table(study)
            induced.tolls(study)
        else:
            outcome.totals(study)
            classes.table(study)
        outcome.cut_off(study)
        outcome.winners_and_losers(study)
        outcome.small_print(study)
    else:
        outcome.cut_off(study)
