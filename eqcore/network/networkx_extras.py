"""Vehicle classes, turns and the other mode's times, to and from a NetworkX graph."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import Any

import networkx as nx
import numpy as np

from eqcore.errors import InputError
from eqcore.network.class_rows import given_classes, use_name
from eqcore.network.class_uses import ClassUses
from eqcore.network.classes import VehicleClass
from eqcore.network.demand import given_demand, given_pairs, unread_columns
from eqcore.network.records import is_empty
from eqcore.network.restrictions import turn_fields
from eqcore.network.transit import Transit
from eqcore.network.turn_rows import (
    NODE_KEYS,
    Links,
    TurnFinder,
    given_turns,
    means_no_turns,
    penalties_of,
    turns_with,
)

Edge = tuple[Hashable, Hashable, Mapping[str, Any]]


def by_pair(ids: Sequence[Any], table: Any, values: np.ndarray) -> dict[tuple[Any, Any], float]:
    """The numbers of a demand or of the other mode, by the ids of their two nodes."""
    pairs = zip(table.origin, table.destination, values.tolist(), strict=True)
    return {(ids[origin], ids[end]): value for origin, end, value in pairs}


def graph_extras(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The attributes of the graph, for those that the network has."""
    ids, turns, transit = fields["node_ids"], fields["turns"], fields["transit"]
    classes = [
        {"class": each.name, "trips": by_pair(ids, each.demand, each.demand.trips)}
        | {name: getattr(each, name) for name in ("pce", "toll_factor", "distance_factor")}
        for each in fields["classes"]
    ]
    extras = {
        "classes": classes,
        "turns": _turn_rows(fields),
        "no_u_turns": turns.no_u_turns,
        "turns_from_file": bool(turns) and turns.from_network_file,
    }
    extras = {name: value for name, value in extras.items() if value}
    return extras | ({} if transit is None else {"transit": by_pair(ids, transit, transit.minutes)})


def _turn_rows(fields: Mapping[str, Any]) -> list[dict[str, Any]]:
    """By nodes, which outlast edits of the graph; and by links too where nodes do not tell."""
    ids, link_ids = fields["node_ids"], fields["link_ids"]
    ends = list(zip(fields["tail"].tolist(), fields["head"].tolist(), strict=True))
    parallel, rows = Counter(ends), []
    for turn, penalty in penalties_of(fields["turns"]).items():
        first, *via, last = turn
        nodes = (ids[node] for node in (*ends[first], ends[last][1]))
        row: dict[str, Any] = dict(zip(NODE_KEYS, nodes, strict=True))
        if via or max(parallel[ends[link]] for link in turn) > 1:
            row |= {"from_link": link_ids[first], "to_link": link_ids[last]}
        if via:
            row["via_links"] = [link_ids[link] for link in via]
        rows.append(row | {"penalty": "banned" if penalty == inf else penalty})
    return rows


def class_fields(
    given: Any, edges: Sequence[Edge], position: Mapping[Hashable, int], *, estimated: bool
) -> tuple[list[VehicleClass], list[str]]:
    """The classes, each barred from the edges whose `allowed_uses` leave it out; and warnings."""
    rows = given_classes(given)
    uses = ClassUses([row.name for row in rows], {})
    cells = [_uses_text(data.get("allowed_uses")) for _, _, data in edges]
    for cell, (tail, head, _) in dict(zip(cells[::-1], edges[::-1], strict=True)).items():
        if unknown := uses.unknown(cell):
            raise InputError(
                f"The edge {tail} -> {head} allows {unknown[0]!r}, which is an unknown class. "
                "Correct the name, or add that class."
            )
    verdicts = {cell: uses.allowed(cell) for cell in set(cells)}
    classes, warnings = [], []
    for number, row in enumerate(rows):
        try:
            if row.matrix is not None:
                raise InputError("`matrix` chooses within a file, which only `eqcore.load` reads.")
            demand = replace(given_demand(row.trips, position), estimated=estimated)
        except InputError as error:
            raise InputError(f"{row.where} (class {row.name}): {error}") from None
        barred = [link for link, cell in enumerate(cells) if not verdicts[cell][number]]
        classes.append(row.vehicle_class(demand, barred))
        warnings += unread_columns(row.trips)
    return classes, warnings


def _uses_text(uses: Any) -> str:
    if isinstance(uses, list | tuple | set | frozenset):
        return ",".join(use_name(str(name)) for name in uses) or "none"
    return "" if is_empty(uses) else str(uses)


def given_transit(given: Any, position: Mapping[Hashable, int]) -> Transit:
    """An infinite time is no other mode."""
    origin, destination, minutes = given_pairs(given, position, "`transit`")
    served = (origin != destination) & (minutes != inf)
    return Transit(origin[served], destination[served], minutes[served])


def graph_turn_fields(
    graph: nx.Graph, fields: Mapping[str, Any], turns: Any, no_u_turns: bool
) -> dict[str, Any]:
    """`turns` and `warnings`: the graph's own turns, with those given added to them."""
    if means_no_turns(turns):
        return turn_fields(fields, (), no_u_turns=no_u_turns)
    own = dict(fields) | _own_turns(graph, fields)
    return turn_fields(own, () if turns is None else given_turns(turns), no_u_turns=no_u_turns)


def _own_turns(graph: nx.Graph, fields: Mapping[str, Any]) -> dict[str, Any]:
    """Turns that came with a file give way to edits of the graph."""
    rows, no_u_turns = (
        given_turns(graph.graph.get("turns", ())),
        bool(graph.graph.get("no_u_turns")),
    )
    if not graph.graph.get("turns_from_file"):
        return turn_fields(fields, rows, no_u_turns=no_u_turns)
    finder, penalties, lost = TurnFinder(fields), dict[Links, float](), 0
    for row in rows:
        try:
            penalties |= dict.fromkeys(finder.find(row), row.penalty)
        except InputError:
            lost += 1
    turns = turns_with(penalties, no_u_turns=no_u_turns, from_network_file=not no_u_turns)
    left_out = (
        [f"Turns were left out, because the graph lacks their links: {lost:,}."] if lost else []
    )
    return {"turns": turns, "warnings": [*fields["warnings"], *left_out]}
