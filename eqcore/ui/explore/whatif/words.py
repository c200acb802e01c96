"""Numbers, links, routes and scenarios in words. What may hold a name is text, not Markdown."""

from collections import Counter
from collections.abc import Sequence
from math import isnan
from typing import Any

from eqcore.network import Network
from eqcore.network.turn_kinds import turn_kind
from eqcore.scenarios.routes.listing import nodes_along
from eqcore.scenarios.whatif.edits import NewRoad, Scenario, TurnEdit
from eqcore.ui.explore.whatif.spelling import Change
from eqcore.viz import layers

_LONGEST_NAME = 40
_NODES_SPELLED, _STREETS_NAMED = 7, 3
_TURNS = {"left": "left", "right": "right", "thru": "straight on", "uturn": "U-turn"}


def number(value: float) -> str:
    """Three digits or so, and no exponent in the everyday range."""
    if isnan(value):
        return "–"
    if 100 <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value:.3g}" if abs(value) >= 0.001 or value == 0 else "< 0.001"


def minutes(value: float, *, signed: bool = False) -> str:
    if isnan(value):
        return "–"
    digits = f"{abs(value):,.2f}" if abs(value) < 1e6 else f"{abs(value):.2e}"
    return ("" if not signed or digits == "0.00" else "+" if value > 0 else "-") + digits


def minutes_change(before: float, after: float, *, changed: bool) -> str:
    """Both times, with more than two decimals where it takes more to show a change."""
    if changed and minutes(before) == minutes(after):
        for decimals in range(3, 6):
            first, second = (f"{time:,.{decimals}f}" for time in (before, after))
            if first != second:
                return f"{first} → {second}"
    return f"{minutes(before)} → {minutes(after)}"


def percent(share: float) -> str:
    if 0 < share < 0.001:
        return "< 0.1%"
    return f"{100 * share:.1f}%".replace(".0%", "%")


def count(value: float, largest: float) -> str:
    """One of several flows, all to the precision that suits the largest."""
    return f"{value:,.0f}" if largest >= 50 else f"{round(value / (largest or 1), 3) * largest:.3g}"


def balance(gain: float) -> str:
    """Of minutes."""
    if isnan(gain):
        return "unknown"
    if minutes(gain) == "0.00":
        return "breaks even"
    return f"{'gains' if gain > 0 else 'pays'} {minutes(gain)} min"


def delta(change: float, least: float) -> dict[str, Any]:
    """The arguments of a metric whose change is neither good nor bad."""
    if abs(change) <= least:
        return {"delta": "no change", "delta_color": "off", "delta_arrow": "off"}
    return {"delta": f"{'+' if change > 0 else '-'}{number(abs(change))}", "delta_color": "off"}


def before_and_after(states: Sequence[str]) -> str:
    return "Before: {}. After: {}.".format(*states) if len(states) == 2 else "".join(states)


def flow_unit(network: Network, vehicle_class: str | None) -> str:
    """What the flows of one class count, or those of all."""
    return layers.flow_unit(network) if vehicle_class is None else f"vehicles ({vehicle_class})"


def link(network: Network, position: int) -> str:
    ends = network.link_label(position).replace(" -> ", " → ")
    name = network.link_names[position][:_LONGEST_NAME]
    return f"{name}, {ends}" if name else ends


def node(network: Network, position: int) -> str:
    name, zone = str(network.node_ids[position]), network.zone_names.get(position)
    return name if zone is None or str(zone) == name else f"{name} (zone {zone})"


def turn(network: Network, from_link: int, to_link: int, *, kind: bool = True) -> str:
    """Its nodes and, where the map is no mere scheme, its `kind`."""
    nodes = " → ".join(map(str, nodes_along(network, [from_link, to_link])))
    if not kind or network.coordinates is None:
        return nodes
    return f"{nodes}, {_TURNS[turn_kind(network, network.coordinates, from_link, to_link)]}"


def change(network: Network, made: Change) -> str:
    if isinstance(made, str):
        return "System optimum"
    if isinstance(made, TurnEdit):
        done = "Banned" if made.kind == "ban" else "Ban lifted"
        return f"{done}: {turn(network, made.from_link, made.to_link, kind=False)}"
    if isinstance(made, NewRoad):
        ends = f"{network.node_ids[made.tail]} → {network.node_ids[made.head]}"
        return f"New road: {ends}, {made.time:g} min, capacity {made.capacity:,g}"
    amount = f"{made.amount:g}"
    verb = {"close": "Closed", "widen": f"Capacity × {amount}", "toll": f"{amount} min toll"}
    return f"{verb[made.kind]}: {link(network, made.link)}"


def route(network: Network, links: Sequence[int]) -> str:
    """By the streets where it spends longest, if it is long and they have names; else by nodes."""
    streets: Counter[str] = Counter()
    for each in links:
        if network.link_names[each] and (network.congestible[each] or len(links) == 1):
            streets[network.link_names[each][:_LONGEST_NAME]] += network.free_flow[each]
    nodes = [str(node) for node in nodes_along(network, links)]
    if streets and (len(links) == 1 or len(nodes) > _NODES_SPELLED):
        main = dict(streets.most_common(_STREETS_NAMED))
        return ", ".join(name for name in streets if name in main)
    if len(nodes) > _NODES_SPELLED:
        return " … ".join(nodes[place * len(links) // 4] for place in range(5))
    return " → ".join(nodes)


def scenario(pinned: Scenario) -> str:
    edits = len(pinned.edits)
    count = "1 edit" if edits == 1 else f"{edits or 'no'} edits"
    return ", ".join([*(pinned.model.labels() or ["γ = 0"]), count])
