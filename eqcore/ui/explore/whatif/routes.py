"""The tab of a pair's routes, or of a junction's turning flows."""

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
from eqcore.ui.explore.whatif import choosing, junction, layers, parts, studies, words
from eqcore.ui.explore.whatif.choosing import JUNCTION
from eqcore.ui.explore.whatif.plan import Plan
from eqcore.ui.map import live
from eqcore.ui.shell import address
from eqcore.ui.widgets import glossary
from eqcore.work import Work

_LISTED = 6
_SUBJECTS = {"pair": "Pair of zones", JUNCTION: "Junction"}
_NEXT_END = "_whatif_next_end"
_OTHER_END = {"from": "to", "to": "from"}


def show(plan: Plan) -> Result | None:
    subject = choosing.subject("look", _SUBJECTS)
    places = parts.places("inside", diagram=subject == JUNCTION)
    with places.panel:
        choosing.subject_switch("look", _SUBJECTS)
    side = (_junction if subject == JUNCTION else _pair)(plan, places)
    return side.result if side else None


def _junction(plan: Plan, places: parts.Places) -> Side | None:
    layer, side = None, None
    with places.panel:
        turning = junction.controls(plan)
        marks = list(turning.turn or ())
        if chosen := parts.side_to_look_into(plan):
            name, side = chosen
            parts.notices(plan, side, mendable=name == "after" or not plan.pinned)
            marks += side.positions(side.result.bottlenecks)
            if side.choices:
                layer = layers.loads("Flows", side, choosing.chosen_class(plan.network))
            with places.diagram:
                if counted := junction.movements(plan, turning, {name: side}):
                    junction.diagram(plan, turning, counted)
                    st.caption(_about_turning(side))
            if counted:
                junction.table(plan, turning, counted[0])
    with places.map:
        pins = turning.pins(plan.network)
        parts.draw(plan.shown, layer, choosing.click_junction, marks, pins, "all")
    return side


def _about_turning(side: Side) -> str:
    notes = [
        "An arrow has the colour of the street that it comes from. A trip that starts or ends "
        "here makes no turn, and U-turns are drawn only where people make them."
    ]
    if side.choices and side.choices.routes is not None:
        notes.append("With no noise, other turning flows may give the same link flows.")
    return " ".join([*notes, *parts.quiet_notes(side)])


def _pair(plan: Plan, places: parts.Places) -> Side | None:
    network = plan.network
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
        if click.on_junction:
            choosing.click_junction(click, look=JUNCTION)
        elif click.zone in zone_at:
            end = st.session_state.get(_NEXT_END, "from")
            address.put(**{"from": origin, "to": destination} | {end: zone_at[click.zone]})
            st.session_state[_NEXT_END] = _OTHER_END[end]

    pins = {zone_nodes(network, origin)[0]: "From", zone_nodes(network, destination)[0]: "To"}
    with places.map:
        parts.draw(plan.shown, layer, choose, marks, pins, "not zones")
    return side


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
    network, whose = plan.network, choosing.chosen_class(plan.network)

    def work(choices: RouteChoice) -> Work[PairRoutes]:
        yield
        return list_routes(choices, origin, destination, _LISTED, whose)

    choices = side.choices
    served, lost = (
        pairs.trips[
            pairs.between(network, origin, destination) & pairs.of_class(network, whose)
        ].sum()
        for pairs in (side.pairs, side.edited.cut_off)
    )
    if not (served or lost):
        which = "" if whose is None else " of this class"
        st.info(f"No trips{which} go between these two zones. Choose another pair.")
    elif not served:
        st.info(f"This pair is cut off: its {words.number(lost)} trips have no route.")
    elif choices is not None:
        return studies.look(plan, (name, origin, destination, whose), lambda: work(choices))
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
    if len({route.vehicle_class for route in routes}) > 1:
        columns["By way of"] = [
            way if route.vehicle_class is None else f"{way} ({route.vehicle_class})"
            for way, route in zip(columns["By way of"], routes, strict=True)
        ]
    mode = " by car" if side.result.model.mode_noise else ""
    st.markdown(f"**{words.number(found.trips)} trips** go between these zones{mode}.")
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
    if notes := parts.quiet_notes(side):
        st.caption(" ".join(notes))
    return side.positions(listed[ringed - 1].links) if ringed else []
