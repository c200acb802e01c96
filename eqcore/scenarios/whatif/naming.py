"""Edits as people give them: by the ids of links and nodes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from eqcore.errors import InputError
from eqcore.network import Network
from eqcore.scenarios.routes.names import find_link, find_node
from eqcore.scenarios.whatif.edits import AnyEdit, Edit, NewRoad, TurnEdit


def named_edits(network: Network, given: Mapping[str, Any]) -> list[AnyEdit]:
    """`given` holds any of the arguments with which `what_if` edits a network."""
    close = given.get("close", ())
    if isinstance(close, str) or not isinstance(close, Iterable):
        raise InputError(f"`close` takes a list of link ids, such as [{close!r}].")
    edits: list[AnyEdit] = [Edit("close", find_link(network, link)) for link in close]
    for kind in ("widen", "toll"):
        if not isinstance(amounts := given.get(kind), Mapping | None):
            raise InputError(f"`{kind}` takes a number for each link id, such as {{7: 1.5}}.")
        edits += [Edit(kind, find_link(network, link), x) for link, x in (amounts or {}).items()]
    edits += _turn_edits(network, "ban", given.get("ban", ()))
    edits += _turn_edits(network, "allow", given.get("allow", ()))
    edits += _roads(network, "add", given.get("add", ()))
    for road in _roads(network, "add_both_ways", given.get("add_both_ways", ())):
        edits += [road, road.reversed()]
    return edits


def _turn_edits(network: Network, kind: Literal["ban", "allow"], given: object) -> list[TurnEdit]:
    form = "(from link, to link) or (from node, via node, to node)"
    edits = []
    for turn in _rows(kind, given, (2, 3), form):
        if len(turn) == 2:
            edits.append(TurnEdit(kind, *(find_link(network, link) for link in turn)))
            continue
        start, via, end = (find_node(network, node) for node in turn)
        arriving, leaving = _links(network, start, via), _links(network, via, end)
        edits += [TurnEdit(kind, before, after) for before in arriving for after in leaving]
    return edits


def _links(network: Network, tail: int, head: int) -> list[int]:
    links: list[int] = np.flatnonzero((network.tail == tail) & (network.head == head)).tolist()
    if not links:
        ids = network.node_ids
        raise InputError(f"{network.name} has no link from {ids[tail]} to {ids[head]} to turn on.")
    return links


def _roads(network: Network, name: str, given: object) -> list[NewRoad]:
    rows = _rows(name, given, (4,), "(from node, to node, minutes, capacity)")
    return [NewRoad(find_node(network, a), find_node(network, b), *rest) for a, b, *rest in rows]


def _rows(name: str, given: object, sizes: Sequence[int], form: str) -> list[Sequence[Any]]:
    rows: list[Any] = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(row, tuple | list) and len(row) in sizes for row in rows):
        raise InputError(f"`{name}` takes a list, in which each entry is {form}.")
    return rows
