"""Who gains and who loses: the totals under the map, the pairs behind them, and the small print."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import streamlit as st

from eqcore.io.writing import frame_csv
from eqcore.scenarios.whatif.comparison import NOTICED
from eqcore.solving.result import proven_error
from eqcore.ui.explore.whatif import parts, words
from eqcore.ui.explore.whatif.studies import Study
from eqcore.ui.jobs.solves import upper_bound
from eqcore.ui.shell import address

if TYPE_CHECKING:  # the first page opens sooner without pandas
    import pandas as pd

_LISTED = 5
_HOURS_FROM = 6000  # minutes
_UNCHANGED = 1e-5  # of the total time: a smaller change could be the solver's
_TOTALS = {
    "time": ("Total travel time", "On the road and in queues. Tolls are not in it."),
    "toll": ("Tolls paid, valued as time", "Not time lost: somebody receives the money."),
}


def totals(study: Study) -> None:
    sums, pairs = study.totals, study.pairs[~study.pairs.cut_off]
    trips_before, trips = study.car_trips(sums).values()
    slower = pairs.time_after - pairs.time_before
    unit, size = ("hours", 60) if sums["total_time_before"] >= _HOURS_FROM else ("min", 1)
    time, tolls, gain, lose = st.container(key="eq-totals").columns([6, 6, 5, 5])
    for column, name, (label, help) in zip((time, tolls), _TOTALS, _TOTALS.values(), strict=True):
        before, after = sums[f"total_{name}_before"], sums[f"total_{name}_after"]
        changed = abs(after - before) > _UNCHANGED * sums["total_time_before"]
        change = f"{'+' if after > before else '-'}{words.number(abs(after - before) / size)}"
        means = words.minutes_change(before / trips_before, after / trips, changed=changed)
        column.metric(
            label,
            f"{words.number(after / size)} {unit}",
            change if changed else "no change",
            delta_color="inverse" if name == "time" and changed else "off",
            delta_arrow="auto" if changed else "off",
            delta_description=None if means == "0.00 → 0.00" else f"{means} min a trip",
            help=help,
        )
    for column, name, change in (gain, "faster", -slower), (lose, "slower", slower):
        count, counted = sums[f"trips_{name}"], (change * pairs.trips)[change >= NOTICED].sum()
        column.metric(
            f"Trips that get {name}",
            words.percent(count / trips),
            f"by {words.minutes(counted / count)} min on average" if count else None,
            delta_color="off",
            delta_arrow="off",
            help=f"Their pair's mean time changes by {NOTICED:g} minutes or more.",
        )
    if (sums["total_toll_before"] or sums["total_toll_after"]) and "classes" not in sums:
        better, worse = (words.percent(sums[f"trips_{n}_off"] / trips) for n in ("better", "worse"))
        st.markdown(
            f"Counting tolls as drivers do, **{better}** of trips are better off and **{worse}** "
            "worse off, before any of the money is given back."
        )


def winners_and_losers(study: Study) -> None:
    pairs = study.pairs
    slower = pairs.time_after - pairs.time_before
    pairs = pairs.assign(lost=slower * pairs.get("car_trips_after", pairs.trips))
    gains = pairs[slower <= -NOTICED].nsmallest(_LISTED, "lost")
    losses = pairs[slower >= NOTICED].nlargest(_LISTED, "lost")
    left, right = st.columns(2, gap="medium")
    for column, verb, chosen in (left, "gains", gains), (right, "loses", losses):
        with column:
            st.markdown(f"**Who {verb} the most time in all**")
            if len(chosen):
                _pair_table(chosen)
                ends = {
                    "from": chosen.origin.iloc[0],
                    "to": chosen.destination.iloc[0],
                    "look": None,
                }
                ends["class"] = chosen["class"].iloc[0] if "class" in chosen else None
                st.button(
                    "See the first pair's routes",
                    key=f"routes-of-who-{verb}",
                    type="tertiary",
                    icon=":material/route:",
                    on_click=address.put,
                    kwargs={"tab": "routes", **ends},
                )
            else:
                st.caption(f"No pair of zones {verb} time.")


def cut_off(study: Study) -> None:
    pairs = study.pairs.query("cut_off and trips > 0").sort_values("trips", ascending=False)
    if len(pairs):
        with st.expander(f"Every pair that is cut off ({len(pairs):,})"):
            ends = {"From zone": pairs.origin.astype(str), "To zone": pairs.destination.astype(str)}
            whose = {"Class": pairs["class"]} if "class" in pairs else {}
            st.dataframe(ends | whose | {"Trips": pairs.trips}, hide_index=True)


def small_print(study: Study) -> None:
    """How far the difference can be trusted, and the tables to take away."""
    results = study.before.result, study.after.result
    gap = upper_bound(max(proven_error(result, result.model) for result in results))
    notes = [
        f"The fastest method solved both sides, to a gap of {gap}; the gap under More "
        "does not apply here."
    ]
    models = [result.model for result in results]
    if results[0].max_links is not None and results[0].max_links == results[1].max_links:
        notes.append(f"Both allow walks of up to H = {results[0].max_links} links.")
    if all(model.stochastic and model.routes == "acyclic" for model in models):
        notes.append("The baseline's routes are kept, except where the changes call for others.")
    if any(model.stable for model in models):
        notes.append(
            "With hard capacities, a queue may stand on any of several full links in a row."
        )
    tolled = study.totals["total_toll_before"] or study.totals["total_toll_after"]
    if tolled and not all(model.stochastic for model in models):
        notes.append(
            "At γ = 0, which of the drivers pay a toll and which go round is not unique: "
            "so neither is who gets faster, though who is better off is."
        )
    st.caption(" ".join([*notes, *parts.quiet_notes(study.before, study.after)]))
    with st.container(horizontal=True):
        for name, table in ("links", study.comparison.to_frame), ("pairs", lambda: study.pairs):
            label = f"All {name}, before and after (CSV)"
            parts.download(label, partial(_csv, table), f"what_if_{name}.csv")


def _csv(make: Callable[[], "pd.DataFrame"]) -> bytes:
    return frame_csv(make())


def _pair_table(pairs: "pd.DataFrame") -> None:
    columns = {
        "Zones": [f"{pair.origin} → {pair.destination}" for pair in pairs.itertuples()],
        "Trips": [words.number(trips) for trips in pairs.trips],
        "Minutes before": [words.minutes(time) for time in pairs.time_before],
        "After": [words.minutes(time) for time in pairs.time_after],
    }
    if "class" in pairs:
        columns = {"Class": list(pairs["class"])} | columns
    if "car_trips_after" in pairs:
        cars = zip(pairs.car_trips_before, pairs.car_trips_after, strict=True)
        columns["Trips"] = [" → ".join(map(words.number, both)) for both in cars]
        columns = {"Car trips" if name == "Trips" else name: c for name, c in columns.items()}
    if ((tolls := pairs.toll_after - pairs.toll_before).abs() >= NOTICED).any():
        columns["Change in toll"] = [words.minutes(toll, signed=True) for toll in tolls]
    parts.table(columns)
