"""The controls that add a road between two nodes."""

from typing import Any

import numpy as np
import streamlit as st

from eqcore.network import Network
from eqcore.scenarios.whatif.edits import NewRoad
from eqcore.scenarios.whatif.roads import usual_road
from eqcore.ui.explore.whatif import choosing
from eqcore.ui.explore.whatif.plan import Plan
from eqcore.ui.explore.whatif.spelling import ROAD_CAPACITIES, ROAD_TIMES
from eqcore.ui.map import live
from eqcore.ui.shell import address

ENDS = {"road_from": "From", "road_to": "To"}  # by their names in the address


def controls(plan: Plan) -> dict[int, str]:
    """Returns the chosen ends, as pins for the map."""
    network, ends = plan.network, []
    for column, (field, label) in zip(st.columns(2), ENDS.items(), strict=True):
        with column:
            ends.append(choosing.node_menu(network, field, f"{label} node"))
    tail, head = ends
    road = None if tail is None or head is None or tail == head else _suggested(network, tail, head)
    # The keys hold the ends, so that each new pair of them starts from its own suggestion.
    time, capacity = (f"whatif-road-{name}-{tail}-{head}" for name in ("time", "capacity"))

    def add(road: NewRoad) -> None:
        state = st.session_state
        road = road._replace(time=_as_spelled(state[time]), capacity=_as_spelled(state[capacity]))
        plan.add([road, road.reversed()] if state["whatif-two-way"] else [road])

    left, right = st.columns(2)
    shown = road or NewRoad(0, 0, 1.0, 1000.0)
    style: dict[str, Any] = {"format": "%g", "disabled": road is None}
    left.number_input("Minutes when empty", *ROAD_TIMES, shown.time, 0.5, key=time, **style)
    right.number_input("Capacity", *ROAD_CAPACITIES, shown.capacity, 100.0, key=capacity, **style)
    left, right = st.columns(2, vertical_alignment="center")
    left.checkbox("Both directions", True, key="whatif-two-way")
    right.button(
        "Add the road",
        icon=":material/add_road:",
        on_click=add,
        args=(road,),
        disabled=road is None,
        help=None if road else "Choose two different nodes first.",
        width="stretch",
    )
    pins = zip(ends, ENDS.values(), strict=True)
    return {node: label for node, label in pins if node is not None}


def click(clicked: live.Click) -> None:
    """The first click sets the start, the second the end, and a third starts another road."""
    if clicked.node is None:
        return
    start, end = (address.get(field, str, None) for field in ENDS)
    if start is None or end is not None:
        address.put(road_from=clicked.node + 1, road_to=None)
    else:
        address.put(road_to=clicked.node + 1)


def _suggested(network: Network, tail: int, head: int) -> NewRoad:
    road = usual_road(network, tail, head)
    time, capacity = np.clip(road.time, *ROAD_TIMES), np.clip(road.capacity, *ROAD_CAPACITIES)
    return road._replace(time=float(f"{time:.2g}"), capacity=float(f"{capacity:.2g}"))


def _as_spelled(number: float) -> float:
    return float(address.spell(number))
