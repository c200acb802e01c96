"""Induced demand: how a what-if changes the trips themselves, where people choose them."""

import streamlit as st

from eqcore.ui.explore.whatif import words
from eqcore.ui.explore.whatif.studies import Study

_UNCHANGED = 1e-5  # of all trips, or of their total time: a smaller change could be the solver's
_SURPLUS = (
    "What the change is worth to all travellers, in minutes: time and tolls, and the worth of "
    "having a choice. It counts those who now go elsewhere or by another mode."
)


def totals(study: Study) -> None:
    """In place of the totals of a fixed demand, in which less time on the road is always a gain."""
    sums = study.totals
    count = 2 + study.mode_choice + study.destination_choice
    columns = iter(st.container(key="eq-totals").columns(count))
    if study.mode_choice:
        before, after = sums["car_trips_before"], sums["car_trips_after"]
        shares = " → ".join(words.percent(sums[f"car_share_{w}"]) for w in ("before", "after"))
        next(columns).metric(
            "Trips by car",
            words.number(after),
            **words.delta(after - before, _UNCHANGED * sums["trips"]),
            delta_description=f"{shares} of all trips",
            help="The others take the other mode, whose times no edit to a road changes.",
        )
    if study.destination_choice:
        pairs = study.pairs[~study.pairs.cut_off]
        moved = float((pairs.trips_after - pairs.trips_before).clip(lower=0).sum())
        moved = moved if moved > _UNCHANGED * sums["trips"] else 0.0
        next(columns).metric(
            "Trips to new destinations",
            words.number(moved),
            f"{words.percent(moved / sums['trips'])} of all {words.number(sums['trips'])}",
            delta_color="off",
            delta_arrow="off",
            help="The trips gained by the pairs of zones that gain any.",
        )
    before, after = sums["mean_time_before"], sums["mean_time_after"]
    next(columns).metric(
        "Mean trip by car",
        f"{words.minutes(after)} min",
        f"{words.minutes(before)} min before",
        delta_color="off",
        delta_arrow="off",
        help="It can rise though every road is quicker, if people now go further.",
    )
    surplus = sums["surplus_change"]
    if surplus is None:
        value, each = "unknown", "the two sides' travellers differ"
    else:
        surplus = surplus if abs(surplus) > _UNCHANGED * sums["total_time_before"] else 0.0
        value = f"{'+' if surplus > 0 else ''}{words.number(surplus)} min"
        each = f"a trip {words.balance(surplus / sums['trips'])}"
    next(columns).metric(
        "Change in travellers' surplus",
        value,
        each,
        delta_color="off",
        delta_arrow="off",
        help=_SURPLUS,
    )


def tolls(study: Study) -> None:
    sums = study.totals
    if sums["total_toll_before"] or sums["total_toll_after"]:
        paid = " → ".join(words.number(sums[f"total_toll_{w}"]) for w in ("before", "after"))
        st.caption(
            f"Tolls paid, valued as time: {paid} min. The surplus counts them as lost, before any "
            "of the money is given back."
        )
