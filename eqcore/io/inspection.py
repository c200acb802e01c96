"""A look at a network before it is solved: counts, units and problems."""

from collections.abc import Callable
from typing import Any

import numpy as np

from eqcore.arrays import Flags
from eqcore.io.parsing.plausibility import likely_length_unit
from eqcore.loading.shortest.skims import unrouted_pairs
from eqcore.network import Network, VehicleClass
from eqcore.network.connectivity import no_route_advice
from eqcore.network.curves import CURVES, curve_counts
from eqcore.network.graphs import largest_strong_component
from eqcore.notices import Kind, kind_of


def describe(network: Network) -> dict[str, Any]:
    """The object of `eqcore info --json`. The network's `warnings` are also in `conventions`, if
    they only say how a file was read, and else in `problems`."""
    unrouted = unrouted_pairs(network)
    problems = [_unrouted(network, unrouted)] if len(unrouted) else []
    conventions = [text for text in network.warnings if kind_of(text) == Kind.CONVENTIONS]
    problems += [text for text in network.warnings if text not in conventions]
    turns, transit = network.turns, network.transit
    drawn = "geographic" if network.geographic else "planar"
    return {
        "name": network.name,
        "nodes": network.node_count,
        "links": network.link_count,
        "zones": network.zone_count,
        "pairs": len(network.demand.trips),
        "trips": network.demand.total,
        "estimated_demand": network.demand.estimated,
        "congestible_links": int(network.congestible.sum()),
        "curves": curve_counts(network.curve),
        "units": {"time": "min", "length": network.length_unit or likely_length_unit(network)},
        "coordinates": None if network.coordinates is None else drawn,
        "toll_factor": network.toll_factor,
        "distance_factor": network.distance_factor,
        "classes": [_class(network, each) for each in network.classes],
        "turns": {
            "penalties": int(np.isfinite(turns.penalty).sum()),
            "bans": turns.count - int(np.isfinite(turns.penalty).sum()),
            "no_u_turns": turns.no_u_turns,
            "from_network_file": bool(turns) and turns.from_network_file,
        },
        "transit_pairs": None if transit is None else len(transit.minutes),
        "credit": network.credit,
        "unrouted_trips": float(network.demand.trips[unrouted].sum()),
        "warnings": list(network.warnings),
        "conventions": conventions,
        "problems": [*problems, *_oddities(network)],
    }


def facts(described: dict[str, Any]) -> dict[str, str]:
    """A description in words, without its problems."""
    links, trips, pairs = described["links"], described["trips"], described["pairs"]
    fixed = links - described["congestible_links"]
    amount = f"{trips:,.0f}" if trips > 1000 else f"{trips:.4g}"
    estimated = ", estimated" if described["estimated_demand"] else ""
    shown = {
        "Nodes": f"{described['nodes']:,}",
        "Links": f"{links:,}, {fixed:,} of them with a fixed time" if fixed else f"{links:,}",
        "Curves": _curves(described["curves"]),
        "Zones": f"{described['zones']:,}",
        "Trips": f"{amount} in {_counted(pairs, 'pair', 'pairs')}{estimated}",
        "Time unit": "minutes",
        "Length unit": described["units"]["length"] or "not stated",
        "Coordinates": described["coordinates"] or "none, so maps are schematic",
    }
    for kind in ("toll", "distance"):
        if factor := described[f"{kind}_factor"]:
            shown[f"{kind.title()} factor"] = f"{factor:g} minutes a unit"
    shown |= {f"Class {each['class']}": _class_in_words(each) for each in described["classes"]}
    if turns := _turns_in_words(described["turns"]):
        shown["Turns"] = turns
    if described["transit_pairs"] is not None:
        shown["Other mode"] = f"times for {_counted(described['transit_pairs'], 'pair', 'pairs')}"
    return shown | ({"Source": described["credit"]} if described["credit"] else {})


def _class(network: Network, own: VehicleClass) -> dict[str, Any]:
    toll, distance = own.toll_factor, own.distance_factor
    return {
        "class": own.name,
        "trips": own.demand.total,
        "pce": float(own.pce),
        "toll_factor": float(network.toll_factor if toll is None else toll),
        "distance_factor": float(network.distance_factor if distance is None else distance),
        "barred_links": len(own.barred),
    }


def _class_in_words(own: dict[str, Any]) -> str:
    words = [f"{own['trips']:,.8g} trips", f"pce {own['pce']:g}"]
    words += [
        f"{k} factor {own[f'{k}_factor']:g}" for k in ("toll", "distance") if own[f"{k}_factor"]
    ]
    if own["barred_links"]:
        words.append(f"barred from {_counted(own['barred_links'], 'link', 'links')}")
    return ", ".join(words)


def _turns_in_words(turns: dict[str, Any]) -> str:
    counts = (turns["bans"], "ban", "bans"), (turns["penalties"], "penalty", "penalties")
    words = [_counted(*count) for count in counts if count[0]]
    if turns["no_u_turns"]:
        words.append("no U-turns")
    if turns["from_network_file"]:
        words.append("from the network's file")
    return ", ".join(words)


def _counted(count: int, one: str, several: str) -> str:
    return f"{count:,} {one if count == 1 else several}"


def _curves(counts: dict[str, int]) -> str:
    if len(counts) == 1:
        return CURVES[next(iter(counts))]
    return ", ".join(f"{count:,} {CURVES[name]}" for name, count in counts.items())


def _unrouted(network: Network, pairs: np.ndarray) -> str:
    demand, ids, first = network.demand, network.node_ids, pairs[0]
    return (
        f"{demand.trips[pairs].sum():,.8g} trips have no route, such as those from "
        f"{ids[demand.origin[first]]} to {ids[demand.destination[first]]}, so the network cannot "
        f"be solved. {no_route_advice(network, first)}"
    )


def _oddities(network: Network) -> list[str]:
    """What does not stop a solve, but often shows a slip in the input."""
    tail, head = network.tail, network.head
    linked = np.isin(np.arange(network.node_count), np.concatenate([tail, head]))
    outside = linked & ~largest_strong_component(tail, head, network.node_count)
    # In a textbook network all roads lead one way, and that is no slip.
    outside &= 2 * outside.sum() < linked.sum()
    factors = [_class(network, each)["toll_factor"] for each in network.classes]
    ignored = (network.toll != 0) & (max(factors, default=network.toll_factor) == 0)
    link, node = network.link_label, network.node_ids.__getitem__
    findings: list[tuple[str, Flags, Callable[[int], object]]] = [
        ("Links that end where they start", tail == head, link),
        ("Links that have a toll, which a toll factor of 0 ignores", ignored, link),
        ("Nodes that have no link", ~linked, node),
        ("Nodes that have no way to, or back from, the main part", outside, node),
    ]
    return [
        f"{words}: {marked.sum():,}, such as {label(int(marked.argmax()))}."
        for words, marked, label in findings
        if marked.any()
    ]
