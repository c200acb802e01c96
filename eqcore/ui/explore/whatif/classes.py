"""Who gains and who pays in a what-if, class by class."""

from typing import Any

import streamlit as st

from eqcore.ui.explore.whatif import parts, words
from eqcore.ui.explore.whatif.studies import Study


def table(study: Study) -> None:
    """A class's minutes are its own: it weighs a toll by what its time is worth."""
    by_class = {name: own for name, own in study.totals.get("classes", {}).items() if own["trips"]}
    if not by_class:
        return
    rows = [_row(study, name, own) for name, own in by_class.items()]
    columns = {heading: [row[heading] for row in rows] for heading in rows[0]}
    if set(columns["Toll (min)"]) == {"0.00 → 0.00"}:
        del columns["Toll (min)"]
    with st.container(key="eq-classes"):
        parts.table(columns)


def _row(study: Study, name: str, totals: dict[str, Any]) -> dict[str, str]:
    cars = study.car_trips(totals)
    time, toll = (
        [totals[f"total_{what}_{when}"] / cars[when] for when in cars] for what in ("time", "toll")
    )
    row = {"Class": name, "Trips": words.number(totals["trips"])}
    if study.mode_choice:
        row["By car"] = " → ".join(words.percent(totals[f"car_share_{when}"]) for when in cars)
    row["Minutes a trip"] = " → ".join(map(words.minutes, time))
    row["Toll (min)"] = " → ".join(map(words.minutes, toll))
    gain = time[0] + toll[0] - time[1] - toll[1]
    if "surplus_change" in totals:  # a mean over other trips says nothing of who gains
        surplus = totals["surplus_change"]
        gain = float("nan") if surplus is None else surplus / totals["trips"]
    row["On balance, a trip"] = words.balance(gain)
    for change in ("better", "worse"):
        heading = f"Drivers {change} off" if study.mode_choice else f"{change.title()} off"
        row[heading] = words.percent(totals[f"trips_{change}_off"] / cars["after"])
    return row
