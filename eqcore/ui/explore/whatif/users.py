"""The tab of a link's users."""

import streamlit as st

from eqcore.io.writing import csv_bytes
from eqcore.network.network import Id
from eqcore.scenarios.routes.names import zone_nodes
from eqcore.scenarios.routes.users import Users, trace_users
from eqcore.scenarios.whatif.sides import Side
from eqcore.solving import Result
from eqcore.ui.explore.whatif import choosing, layers, parts, studies, words
from eqcore.ui.explore.whatif.plan import Plan

_LISTED = 7
_GROUPS = {"From zone": ["origin"], "To zone": ["destination"], "Pair": ["origin", "destination"]}
_GROUPS["Class"] = ["class"]


def show(plan: Plan) -> Result | None:
    places, layer, side, pins = parts.places("inside"), None, None, {}
    with places.panel:
        link = choosing.link_menu(plan.shown)
        marks = [] if link is None else [link]
        if chosen := parts.side_to_look_into(plan):
            name, side = chosen
            parts.notices(plan, side, mendable=name == "after" or not plan.pinned)
            if side.choices is None:
                marks = side.positions(side.result.bottlenecks)
            elif link is not None and (users := _users(plan, name, side, link)):
                zones = _describe(side, link, users)
                pins = {zone_nodes(plan.network, zone)[0]: str(zone)[:12] for zone in zones}
                title, legend = "Where its users drive", "% of the ringed link's trips"
                layer = layers.shares(title, legend, side.by_link(users.flows), users.cars)
            else:
                layer = layers.loads(
                    "Flows at equilibrium", side, choosing.chosen_class(plan.network)
                )
        if link is None:
            st.info("Choose a link to see whose trips use it, and where else they drive.")
    with places.map:
        parts.draw(plan.shown, layer, choosing.click_link, marks, pins)
    return side.result if side else None


def _users(plan: Plan, name: str, side: Side, link: int) -> Users | None:
    choices, is_open, whose = side.choices, side.edited.is_open, choosing.chosen_class(plan.network)
    if not is_open[link]:
        built = link < plan.network.link_count
        st.info("This link is closed on this side." if built else "This side lacks this new road.")
    elif side.flows_of(whose)[link] < 1e-9 * side.result.trips:
        nobody = "Nobody" if whose is None else "Nobody of this class"
        st.info(f"{nobody} uses this link. The other direction is a link of its own.")
    elif choices is not None:
        position = int(is_open[:link].sum())
        return studies.look(
            plan, (name, link, whose), lambda: trace_users(choices, position, whose)
        )
    return None


def _describe(side: Side, link: int, users: Users) -> list[Id]:
    """Show the largest users, and return their zones."""
    table, flow = users.table, float(users.table.trips.sum())
    time = words.minutes(side.times[link])
    st.markdown(f"**{words.number(flow)} trips** use it, and take {time} min.")
    headings = [heading for heading, keys in _GROUPS.items() if keys[0] in table]
    heading = st.radio("Group", headings, horizontal=True, label_visibility="collapsed")
    ends = _GROUPS[heading]
    groups = table.groupby(ends, sort=False, as_index=False).trips.sum()
    groups = groups.sort_values("trips", ascending=False, kind="stable")
    zones = groups[ends][:_LISTED].to_numpy(object)
    names, trips = [" → ".join(map(str, row)) for row in zones], list(groups.trips[:_LISTED])
    if len(groups) > _LISTED:
        names.append("All others")
        trips.append(groups.trips[_LISTED:].sum())
    counts, shares = [words.number(n) for n in trips], [words.percent(n / flow) for n in trips]
    parts.table({heading: names, "Trips": counts, "Share": shares})
    if side.choices and side.choices.routes is not None:
        st.caption(
            "With no noise, route flows are **not unique**: drivers whose routes tie could swap "
            "places. This is one way to make up the link's flow."
        )
    elif side.result.max_links is not None:
        st.caption("A driver who loops over the link counts each time.")
    if notes := parts.quiet_notes(side):
        st.caption(" ".join(notes))
    columns = {name: table[name].to_numpy() for name in table}
    parts.download("Every pair (CSV)", lambda: csv_bytes(columns), f"link_{link + 1}_users.csv")
    return [] if heading == "Class" else list(zones.flat)
