"""`what_if`: the edits of the Explore page, from Python."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, Unpack

import numpy as np

from eqcore.errors import InputError
from eqcore.network import Network
from eqcore.network.network import Id
from eqcore.scenarios.routes.names import find_link, find_node
from eqcore.scenarios.whatif.comparison import Comparison
from eqcore.scenarios.whatif.edits import AnyEdit, Edit, Kind, NewRoad, Scenario, TurnEdit, in_force
from eqcore.scenarios.whatif.sides import solve_sides, tight_gap
from eqcore.solving import iterate
from eqcore.solving.interface import SolveOptions
from eqcore.work import finish


def what_if(
    network: Network,
    *,
    close: Iterable[Id] = (),
    widen: Mapping[Id, float] | None = None,
    toll: Mapping[Id, float] | None = None,
    ban: Iterable[Sequence[Id]] = (),
    allow: Iterable[Sequence[Id]] = (),
    add: Iterable[tuple[Id, Id, float, float]] = (),
    add_both_ways: Iterable[tuple[Id, Id, float, float]] = (),
    system_optimum: bool = False,
    **options: Unpack[SolveOptions],
) -> Comparison:
    """Solve a network as it is and with edits, and compare the two. Check `comparison.status`.

    Links go by their `link_id`, and each is one direction of a street.
    close: the links to close. Trips left with no route are named in the warnings and the tables.
    widen: for each link, a factor on its capacity. Under 1 narrows it.
    toll: for each link, a toll, as the minutes that drivers would give to avoid it.
    ban: turns to ban, each as (from link, to link) or as (from node, via node, to node).
    allow: turns that the network bans, whose bans to lift.
    add: new one-way roads, each as (from node, to node, minutes when empty, capacity).
    add_both_ways: the same, each with a second link back.
    system_optimum: after the edits, route everyone for the least total time.
    options: those of `solve`, for both sides, except `method` and `start`. The default `gap` is
        far tighter than `solve`'s, so that the difference is not noise.

    Raises InputError when an edit or an option cannot be used, or no trip is left.
    """
    if chosen := options.keys() & {"method", "start"}:
        raise TypeError(f"what_if chooses the {min(chosen)} itself")
    if isinstance(close, str) or not isinstance(close, Iterable):
        raise InputError(f"`close` takes a list of link ids, such as [{close!r}].")
    edits: list[AnyEdit] = [Edit("close", find_link(network, link)) for link in close]
    by_kind: dict[Kind, Mapping[Id, float] | None] = {"widen": widen, "toll": toll}
    for kind, amounts in by_kind.items():
        if not isinstance(amounts, Mapping | None):
            raise InputError(f"`{kind}` takes a number for each link id, such as {{7: 1.5}}.")
        edits += [Edit(kind, find_link(network, link), x) for link, x in (amounts or {}).items()]
    edits += _turn_edits(network, "ban", ban) + _turn_edits(network, "allow", allow)
    edits += _roads(network, "add", add)
    for road in _roads(network, "add_both_ways", add_both_ways):
        edits += [road, road._replace(tail=road.head, head=road.tail)]
    asked = iterate(network, **options)
    model = asked.model
    stop_rule = replace(asked.stop_rule, gap=options.get("gap", tight_gap(model)))
    wanted = replace(model, objective="system") if system_optimum else model
    changed = Scenario(wanted, in_force(edits))
    sides = finish(solve_sides(network, Scenario(model), changed, lambda _: stop_rule))
    return Comparison(network, *sides)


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
