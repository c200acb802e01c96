"""A junction's turning flows, as a diagram and a table, and the button that bans a turn."""

import json
from collections.abc import Mapping
from math import inf
from typing import Any, NamedTuple

import streamlit as st

from eqcore.network import Network
from eqcore.scenarios.routes.turn_counts import TurnCounter
from eqcore.scenarios.routes.turning import count_turns
from eqcore.scenarios.whatif.edits import TurnEdit, is_banned
from eqcore.scenarios.whatif.sides import Side
from eqcore.ui.explore.whatif import choosing, parts, studies, words
from eqcore.ui.explore.whatif.arms import arms_of
from eqcore.ui.explore.whatif.plan import Plan
from eqcore.ui.map.component import mount
from eqcore.ui.shell import address
from eqcore.viz import theme
from eqcore.work import Work

Turn = tuple[int, int]  # its two links, as positions in the plan's `shown`

_DIAGRAM = "junction-diagram"
_SLIGHT = 0.005  # of the busiest turn: a U-turn with less is left out, and a change is not shown
_MAX_TURNS = 150  # in the diagram and the table


class Movement(NamedTuple):
    """One turn on one side."""

    flow: float  # in the unit of the links' flows
    by_class: Mapping[str, float]  # vehicles
    penalty: float

    def of(self, vehicle_class: str | None) -> float:
        return self.flow if vehicle_class is None else self.by_class[vehicle_class]


Movements = dict[Turn, Movement]  # without the turns from or into a link that the side lacks


class Choice(NamedTuple):
    junction: int | None
    turns: list[Turn]
    turn: Turn | None

    def pins(self, network: Network) -> dict[int, str]:
        node = self.junction
        return {} if node is None else {node: str(network.node_ids[node])[:12]}


def controls(plan: Plan) -> Choice:
    """The menus of the junction and of its turns, and the button."""
    network, turns = plan.shown, []
    junction = choosing.node_menu(network, "junction", "Junction", labelled=False)
    if junction is not None:
        counter = TurnCounter(network, junction)
        turns = list(zip(counter.from_link.tolist(), counter.to_link.tolist(), strict=True))
    by_word = {_spelled(turn): turn for turn in turns}
    # The turn of another junction is no mistake in the address: the menu has just moved on.
    turn = by_word.get(address.get("turn", str, ""))
    st.selectbox(
        "Turn",
        list(by_word),
        index=None,
        format_func=lambda word: words.turn(network, *by_word[word]),
        placeholder="Click an arrow, or choose a turn",
        label_visibility="collapsed",
        disabled=not turns,
        **address.bound("turn", turn and _spelled(turn)),
    )
    _ban_button(plan, turn)
    return Choice(junction, turns, turn)


def movements(plan: Plan, chosen: Choice, sides: Mapping[str, Side]) -> list[Movements] | None:
    """Those of each side that has an equilibrium. Until they are counted, this says why not."""
    junction, fitting = chosen.junction, [side for side in sides.values() if side.choices]
    if junction is None:
        st.info("Click a junction to see its turning flows.", icon=":material/ads_click:")
    elif not chosen.turns:
        st.info("No route passes through this node, so it has no turns. Choose another.")
    elif fitting:
        return studies.look(plan, ("turns", junction, *sides), lambda: _count(junction, fitting))
    return None


def diagram(plan: Plan, chosen: Choice, counted: list[Movements]) -> None:
    """The last of these sides, with the changes since the first."""
    network, vehicle_class = plan.shown, choosing.chosen_class(plan.network)
    assert chosen.junction is not None
    arms, drawn = arms_of(network, chosen.junction), _worth_showing(plan, chosen, counted)
    if len(drawn) > _MAX_TURNS:
        st.info(f"{len(drawn):,} turns are too many to draw. Download their flows instead.")
        return
    before, after = (_flows(each, drawn, vehicle_class) for each in (counted[0], counted[-1]))
    busiest = max(*before, *after, 1e-300)
    arrows: list[dict[str, Any]] = []
    for turn, was, now in zip(drawn, before, after, strict=True):
        state = _state(counted[-1].get(turn))
        label = state or words.count(now, busiest)
        if abs(now - was) >= _SLIGHT * busiest:
            label += f" ({'+' if now > was else '−'}{words.count(abs(now - was), busiest)})"
        arrows.append(
            {
                "id": _spelled(turn),
                "from": arms.arriving[turn[0]],
                "to": arms.leaving[turn[1]],
                "share": now / busiest,
                "label": label,
                "shut": bool(state),
                "about": f"{words.turn(network, *turn)}: {label}",
            }
        )
    data = {
        "title": f"Turning flows at {network.node_ids[chosen.junction]}",
        "legend": words.flow_unit(network, vehicle_class)
        + (" · in brackets, the change" if len(counted) > 1 else ""),
        "arms": [
            {"angle": angle, "name": str(network.node_ids[node])[:12]}
            for node, angle in zip(arms.neighbours, arms.angles, strict=True)
        ],
        "arrows": arrows,
        "chosen": chosen.turn and _spelled(chosen.turn),
        "colours": theme.SERIES,
    }

    def clicked() -> None:
        if (word := st.session_state.get(_DIAGRAM, {}).get("turn")) in map(_spelled, drawn):
            address.put(turn=word)

    sent = json.dumps(data, allow_nan=False).encode()
    mount("explore/whatif/junction.js", _DIAGRAM, sent, on_turn_change=clicked)


def about_turn(turn: Turn, counted: list[Movements]) -> str:
    """Text, not Markdown."""
    states = []
    for each in counted:
        movement = each.get(turn)
        if movement is None or movement.penalty == inf:
            states.append(_state(movement))
            continue
        by_class = [f"{name} {words.number(flow)}" for name, flow in movement.by_class.items()]
        flows = ", ".join(by_class) or f"{words.number(movement.flow)} trips"
        states.append(flows + (f", {movement.penalty:g} min to turn" if movement.penalty else ""))
    return words.before_and_after(states)


def table(plan: Plan, chosen: Choice, counted: Movements) -> None:
    network = plan.shown
    turns = [turn for turn in _worth_showing(plan, chosen, [counted]) if turn in counted]
    turns = sorted(turns, key=lambda turn: -counted[turn].flow)[:_MAX_TURNS]
    busiest = max((counted[turn].flow for turn in turns), default=0.0)
    columns = {"Turn": [words.turn(network, *turn, kind=False) for turn in turns]}
    names: list[str | None] = [own.name for own in network.classes]
    for name in names or [None]:
        flows = [_state(counted[t]) or words.count(counted[t].of(name), busiest) for t in turns]
        columns["Trips" if name is None else f"Class {name}"] = flows
    parts.table(columns)


def _count(junction: int, sides: list[Side]) -> Work[list[Movements]]:
    counted = []
    for side in sides:
        assert side.choices is not None
        found = yield from count_turns(side.choices, junction)
        ends = (side.positions(tuple(links)) for links in (found.from_link, found.to_link))
        counted.append(
            {
                turn: Movement(
                    float(found.flows[at]),
                    {name: float(flows[at]) for name, flows in found.class_flows.items()},
                    float(found.penalty[at]),
                )
                for at, turn in enumerate(zip(*ends, strict=True))
            }
        )
    return counted


def _worth_showing(plan: Plan, chosen: Choice, counted: list[Movements]) -> list[Turn]:
    """All but the U-turns that hardly anyone makes, and that the visitor has not touched."""
    network = plan.shown
    flows = [_flows(each, chosen.turns, None) for each in counted]
    least = _SLIGHT * max(map(max, flows))
    touched = {chosen.turn, *(edit[1:] for edit in plan.changes if isinstance(edit, TurnEdit))}
    shown = [
        turn
        for turn, *own in zip(chosen.turns, *flows, strict=True)
        if network.tail[turn[0]] != network.head[turn[1]] or max(own) > least or turn in touched
    ]
    return shown or chosen.turns  # a dead end has nothing else


def _flows(counted: Movements, turns: list[Turn], vehicle_class: str | None) -> list[float]:
    return [counted[turn].of(vehicle_class) if turn in counted else 0.0 for turn in turns]


def _state(movement: Movement | None) -> str:
    return "closed" if movement is None else "banned" if movement.penalty == inf else ""


def _spelled(turn: Turn) -> str:
    return f"{turn[0] + 1}-{turn[1] + 1}"


def _ban_button(plan: Plan, turn: Turn | None) -> None:
    style: dict[str, Any] = {"key": "whatif-ban", "width": "stretch"}
    if turn is None or max(turn) >= plan.network.link_count:
        help = turn and "The turns of a new road cannot be banned."
        st.button("Ban this turn", icon=":material/block:", disabled=True, help=help, **style)
        return
    own_ban = is_banned(plan.network, *turn)
    edit = TurnEdit("allow" if own_ban else "ban", *turn)
    made = edit in plan.changes
    label, icon = ("Ban this turn", "block") if made == own_ban else ("Lift the ban", "lock_open")
    st.button(
        label,
        icon=f":material/{icon}:",
        on_click=lambda: plan.remove(edit) if made else plan.add([edit]),
        **style,
    )
