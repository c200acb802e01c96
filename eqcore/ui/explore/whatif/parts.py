"""What these tabs share: their layout, the map, tables, and a side's warnings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from eqcore.demand.pairs import ESTIMATED_TIMES
from eqcore.network import Network
from eqcore.notices import Kind, kind_of
from eqcore.scenarios.whatif.sides import Side
from eqcore.solving.result import proven_error
from eqcore.ui.explore.whatif import layers, studies
from eqcore.ui.explore.whatif.plan import Plan
from eqcore.ui.map import live
from eqcore.ui.shell.text import plain
from eqcore.ui.widgets import notices as shared_notices
from eqcore.ui.widgets import sliders
from eqcore.viz.layers import Layer

MAP = "explore"  # one map for all of Explore's tabs, so that its zoom carries over

# Under the page, or in its small print: a banner on every view would push the totals out of sight.
_SAID_ELSEWHERE = (Kind.OWN_TURNS, Kind.CLASS_SPLIT, Kind.ESTIMATED_TRANSIT, Kind.UNUSED_TRANSIT)
# In the page's words, which name no flag.
_TRANSIT_NOTES = {
    Kind.ESTIMATED_TRANSIT: ESTIMATED_TIMES,
    Kind.UNUSED_TRANSIT: "The other mode's times are not used while mode noise η is off.",
}
_CLOSE_ENOUGH = 1e-7  # a gap that is short of the one asked for, and still moves no figure shown


class Places(NamedTuple):
    map: DeltaGenerator
    diagram: DeltaGenerator
    panel: DeltaGenerator
    below: DeltaGenerator


def places(name: str, *, diagram: bool = False) -> Places:
    """Without room for a `diagram`, its place is the panel."""
    left, *middle, right = st.columns(3) if diagram else st.columns([3, 2], gap="medium")
    stage, panel = left.container(key=f"eq-still-{name}"), right.container(key="eq-panel")
    return Places(stage, middle[0].container() if diagram else panel, panel, st.container())


def draw(
    network: Network,
    layer: Layer | None,
    on_click: Callable[[live.Click], object],
    marks: Sequence[int] = (),
    pins: Mapping[int, str] | None = None,
    junctions: live.Junctions = "none",
) -> None:
    live.live_map(
        MAP,
        network,
        None,
        layers=[layer or layers.bare("The network")],
        marks=marks,
        pins=pins,
        on_click=on_click,
        junctions=junctions,
    )


def switch(name: str, label: str, options: Mapping[str, str], default: str) -> str:
    style: dict[str, Any] = {"horizontal": True, "label_visibility": "collapsed"}
    return sliders.pick(st.radio, name, label, options, default, **style)


def download(label: str, make: Callable[[], bytes], name: str) -> None:
    icon = ":material/download:"
    st.download_button(label, make, name, on_click="ignore", type="tertiary", icon=icon)


def table(columns: Mapping[str, Sequence[object]]) -> None:
    """A few rows of text, which a screen reader can read."""
    cells = {plain(name): [plain(cell) for cell in column] for name, column in columns.items()}
    st.table(cells, border="horizontal", hide_index=True)


def is_tight(side: Side) -> bool:
    return proven_error(side.result, side.result.model) <= _CLOSE_ENOUGH


def notices(
    plan: Plan, side: Side, *, mendable: bool, name: str = "", said: Sequence[str] = ()
) -> None:
    """A side's warnings, but for those `said`. If the controls set its model, it is `mendable`."""
    result = side.result
    own = [
        sentence
        for sentence in result.warnings
        if sentence not in (*plan.network.warnings, *said)
        and kind_of(sentence) not in _SAID_ELSEWHERE
        and not (is_tight(side) and kind_of(sentence) == Kind.NOT_CONVERGED)
    ]
    for sentence in own:
        if not mendable or sentence in side.edited.notes:
            st.warning(plain(f"{name}: {sentence}" if name else sentence))
    if mendable:
        shared_notices.warnings(replace(result, model=plan.model, warnings=tuple(own)))


def quiet_notes(*sides: Side) -> list[str]:
    """The warnings that `notices` leaves to a tab's small print."""
    by_kind = {kind_of(each): each for side in sides for each in side.result.warnings}
    notes = [by_kind[Kind.CLASS_SPLIT]] if Kind.CLASS_SPLIT in by_kind else []
    return notes + [note for kind, note in _TRANSIT_NOTES.items() if kind in by_kind]


def side_to_look_into(plan: Plan) -> tuple[str, Side] | None:
    """The solved side that the visitor chose, with its name."""
    name = "after"
    if plan.baseline != plan.changed:
        sides = {"before": "The baseline", "after": "With your changes"}
        name = switch("side", "Look into", sides, name)
    study = studies.study(plan)
    return None if study is None else (name, getattr(study, name))
