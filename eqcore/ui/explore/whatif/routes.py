"""The tab of a pair's routes."""

from collections.abc import Mapping

import streamlit as st

from eqcore.network import Network
from eqcore.network.network import Id
from eqcore.scenarios.routes.choices import RouteChoice
from eqcore.scenarios.routes.listing import PairRoutes, list_routes
from eqcore.scenarios.routes.names import zone_nodes
from eqcore.scenarios.whatif.sides import Side
from eqcore.solving import Result
from eqcore.ui.explore.profile import profile_of
from eqcore.ui.explore.whatif import layers, parts, studies, words
from eqcore.ui.explore.whatif.plan import Plan
from eqcore.ui.map import live
from eqcore.ui.shell import address
from eqcore.ui.widgets import glossary
from eqcore.work import Work

_LISTED = 6
_NEXT_END = "_whatif_next_end"
_OTHER_END = {"from": "to", "to": "from"}


def show(plan: Plan) -> Result | None:
    network, places = plan.network, parts.places("inside")
    zone_at = dict(zip(network.zones.tolist(), network.zone_ids, strict=True))
    layer, marks, side = None, [], None
    with places.panel:
        origin, destination = _ends(network, zone_at)
        if chosen := parts.side_to_look_into(plan):
            name, side = chosen
            parts.notices(plan, side, mendable=name == "after" or not plan.pinned)
            marks = side.positions(side.result.bottlenecks)
            if found := _routes(plan, name, side, origin, destination):
                marks = _describe(side, found)
                legend = "% of the pair's trips"
                layer = layers.shares("Routes", legend, side.by_link(found.flows), found.trips)

    def choose(click: live.Click) -> None:
        if click.zone in zone_at:
            end = st.session_state.get(_NEXT_END, "from")
            address.put(**{"from": origin, "to": destination} | {end: zone_at[click.zone]})
            st.session_state[_NEXT_END] = _OTHER_END[end]

    pins = {zone_nodes(network, origin)[0]: "From", zone_nodes(network, destination)[0]: "To"}
    with places.map:
        parts.draw(plan.shown, layer, choose, marks, pins)
    return side.result if side else None


def _ends(network: Network, zone_at: Mapping[int, Id]) -> tuple[Id, Id]:
    zones = {str(zone): zone for zone in network.zone_ids}

    def parse(text: str) -> str:
        if text not in zones:
            raise ValueError("This network has no such zone.")
        return text

    ends = []
    for column, end, node in zip(st.columns(2), _OTHER_END, profile_of(network).pair, strict=True):
        ends.append(address.get(end, parse, str(zone_at[node])))
        column.selectbox(f"{end.title()} zone", list(zones), **address.bound(end, ends[-1]))
    next_end = st.session_state.get(_NEXT_END, "from")
    st.caption(f"Or click the map: the next click moves “{next_end.title()}” to the nearest zone.")
    return zones[ends[0]], zones[ends[1]]


def _routes(plan: Plan, name: str, side: Side, origin: Id, destination: Id) -> PairRoutes | None:
    def work(choices: RouteChoice) -> Work[PairRoutes]:
        yield
        return list_routes(choices, origin, destination, _LISTED)

    choices = side.choices
    served, lost = (
        pairs.trips[pairs.between(plan.network, origin, destination)].sum()
        for pairs in (side.pairs, side.edited.cut_off)
    )
    if not (served or lost):
        st.info("No trips go between these two zones. Choose another pair.")
    elif not served:
        st.info(f"This pair is cut off: its {words.number(lost)} trips have no route.")
    elif choices is not None:
        return studies.look(plan, (name, origin, destination), lambda: work(choices))
    return None


def _describe(side: Side, found: PairRoutes) -> list[int]:
    """Show the routes, and return the links of the one to ring."""
    network, routes = side.result.network, found.routes
    listed = [route for route in routes if route.links]
    columns = {
        "By way of": [
            f"{number}. {words.route(network, route.links)}"
            if route.links
            else "All other routes (mean)"
            for number, route in enumerate(routes, 1)
        ],
        "Minutes": [words.minutes(route.time) for route in routes],
        "Toll": [words.minutes(route.toll) for route in routes],
        "Trips": [words.number(route.trips) for route in routes],
        "Share": [words.percent(route.trips / found.trips) for route in routes],
    }
    if set(columns["Toll"]) <= {"0.00", "–"}:
        del columns["Toll"]
    st.markdown(f"**{words.number(found.trips)} trips** go between these zones.")
    parts.table(columns)
    ringed = None
    if len(listed) > 1:
        numbers = range(1, len(listed) + 1)
        ringed = st.pills("Ring a route on the map", numbers, key=f"ring-{hash(tuple(listed))}")
    if side.choices and side.choices.routes is not None:
        glossary.markdown(
            "With no noise to speak of, the routes in use tie, [[toll|tolls]] counted. Route flows "
            "are **not unique**: other splits can give the same link flows, and this is one. "
            "Raise γ, and there is only one split."
        )
    else:
        glossary.markdown(
            "Shares follow the [[logit]] rule: each γ minutes more, tolls counted, divides a "
            "route's trips by 2.7. The map shows every route, listed or not."
        )
    return side.positions(listed[ringed - 1].links) if ringed else []
