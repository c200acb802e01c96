"""Turns as a user lists them, by the ids of nodes or links, and their match to a network."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from math import inf, nan
from typing import Any, NamedTuple

import numpy as np

from eqcore import limits
from eqcore.errors import InputError
from eqcore.network.records import filled_cells, given_id, is_empty, records
from eqcore.network.turns import Turns

Links = tuple[int, ...]  # positions of the links that a turn takes, one after the other

NODE_KEYS = ("from_node", "via_node", "to_node")
LINK_KEYS = ("from_link", "to_link")
BANNED = frozenset(("banned", "ban", "prohibited", "forbidden", "inf", "infinity"))
REVERSE = " reverse"  # ends the id of a two-way row's way back
_KEYS = (*NODE_KEYS, *LINK_KEYS, "via_links", "penalty")
_FORMS = (
    "Give the turns as {(from_node, via_node, to_node): penalty}, as rows of those four, or as "
    "dicts or a DataFrame with those names or with from_link, to_link and penalty. A penalty is "
    'minutes, or "banned".'
)


class TurnRow(NamedTuple):
    """A turn by three nodes, by its links, or by both. An id that is not given is ""."""

    where: str  # as messages name the row
    penalty: float  # minutes; infinite for a ban
    nodes: tuple[int | str, ...] = ("", "", "")
    links: tuple[int | str, ...] = ("", "")


class TurnFinder:
    """Finds the links of a row, among the fields of a `Network`."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._ids: list[str] = [str(node) for node in fields["node_ids"]]
        self._known = set(self._ids)
        self._tail, self._head = (
            [self._ids[node] for node in fields[end].tolist()] for end in ("tail", "head")
        )
        self._between: dict[tuple[str, str], list[int]] = {}
        self._named: dict[str, list[int]] = {}
        for link, ends in enumerate(zip(self._tail, self._head, strict=True)):
            self._between.setdefault(ends, []).append(link)
        for link, name in enumerate(fields.get("link_ids") or range(1, len(self._tail) + 1)):
            self._named.setdefault(str(name), []).append(link)

    def find(self, row: TurnRow) -> list[Links]:
        """Nodes stand for all the parallel links between them."""
        nodes, links = [str(node) for node in row.nodes], [str(link) for link in row.links]
        if missing := [node for node in nodes if node and node not in self._known]:
            raise InputError(f"{row.where}: the network has no node {missing[0]}. Correct the id.")
        if all(links):
            return self._by_links(row.where, links, nodes)
        if any(links) or not all(nodes):
            raise InputError(
                f"{row.where}: a turn needs from_node, via_node and to_node, or else from_link "
                "and to_link. Fill in the empty cell."
            )
        for ends in pairwise(nodes):
            if ends not in self._between:
                raise InputError(
                    f"{row.where}: no link leads from node {ends[0]} to node {ends[1]}, so there "
                    f"is no turn {' -> '.join(nodes)}. Correct the ids, or remove the row."
                )
        return _chained(row.where, [self._between[ends] for ends in pairwise(nodes)], self)

    def links_named(self, name: int | str) -> list[int]:
        """Both ways of a two-way row."""
        return [*self._named.get(str(name), ()), *self._named.get(f"{name}{REVERSE}", ())]

    def meet(self, before: int, after: int) -> bool:
        return bool(self._head[before] == self._tail[after])

    def _by_links(self, where: str, links: list[str], nodes: list[str]) -> list[Links]:
        if missing := [link for link in links if link not in self._named]:
            raise InputError(
                f"{where}: the network has no link {missing[0]}, or it was left out as closed. "
                "Correct the id, or remove the row."
            )
        # The id of a two-way row stands for whichever of its ways leads through the junction.
        own = [self._named[link] for link in links]
        either = [self.links_named(link) for link in links]
        for choices in (own, either):
            found = [turn for turn in _chained(where, choices, self) if self._fits(turn, nodes)]
            if found:
                return found
        ends = [f"{self._tail[first]} -> {self._head[first]}" for first, *_ in own]
        named = " and ".join(f"{link} ({way})" for link, way in zip(links, ends, strict=True))
        there = f" at the nodes given ({', '.join(filter(None, nodes))})" if any(nodes) else ""
        raise InputError(
            f"{where}: the links {named} do not meet{there}. A turn leads from the end of one "
            "link to the start of the next."
        )

    def _fits(self, turn: Links, nodes: list[str]) -> bool:
        passed = self._tail[turn[0]], self._head[turn[0]], self._head[turn[-1]]
        return all(given in ("", node) for given, node in zip(nodes, passed, strict=True))


def _chained(where: str, choices: Sequence[Sequence[int]], finder: TurnFinder) -> list[Links]:
    """Every way to take one link of each choice in turn."""
    found: list[Links] = [(link,) for link in choices[0]]
    for links in choices[1:]:
        limits.TURNS.check(len(found) * len(links), where)
        found = [(*way, link) for way in found for link in links if finder.meet(way[-1], link)]
    return found


def match_turns(fields: Mapping[str, Any], rows: Iterable[TurnRow]) -> dict[Links, TurnRow]:
    """The row of each turn. No turn may have two."""
    finder, matched = TurnFinder(fields), dict[Links, TurnRow]()
    for row in rows:
        for turn in finder.find(row):
            if len(turn) > 2 and row.penalty < inf:
                raise InputError(f"{row.where}: a turn with `via_links` can only be banned.")
            if (earlier := matched.setdefault(turn, row)) is not row:
                place = earlier.where.rpartition(", ")[2]
                raise InputError(
                    f"{row.where}: this turn is already listed, in {place}. Give each turn one row."
                )
        limits.TURNS.check(len(matched), row.where)
    return matched


def penalties_of(turns: Turns) -> dict[Links, float]:
    """Each listed turn and sequence, with its penalty."""
    pairs = zip(turns.from_link.tolist(), turns.to_link.tolist(), strict=True)
    listed: dict[Links, float] = dict(zip(pairs, turns.penalty.tolist(), strict=True))
    return listed | dict.fromkeys(turns.banned_sequences, inf)


def turns_with(
    penalties: Mapping[Links, float], *, no_u_turns: bool = False, from_network_file: bool = False
) -> Turns:
    """The reverse of `penalties_of`."""
    simple = {turn: penalty for turn, penalty in penalties.items() if len(turn) == 2}
    before, after = np.array(list(simple), np.int32).reshape(-1, 2).T
    sequences = [turn for turn, penalty in penalties.items() if len(turn) > 2 and penalty == inf]
    minutes = np.array(list(simple.values()), float)
    return Turns(before, after, minutes, sequences, no_u_turns, from_network_file)


def means_no_turns(given: Any) -> bool:
    """Is this how a user leaves out the network's own turns?"""
    return given is False or (isinstance(given, str) and given.lower() == "none")


def given_turns(given: Any) -> list[TurnRow]:
    """The rows of a table of turns that a program gives."""
    if isinstance(given, Mapping):
        if not all(isinstance(nodes, tuple) for nodes in given):
            raise InputError(_FORMS)
        given = [(*nodes, penalty) for nodes, penalty in given.items()]
    listed = enumerate(records(given, _FORMS), 1)
    return [_given_row(record, f"`turns`, row {number}") for number, record in listed]


def _given_row(record: Any, where: str) -> TurnRow:
    if not isinstance(record, Mapping):
        values = records(record, _FORMS)
        if len(values) != len(NODE_KEYS) + 1:
            raise InputError(f"{where} has {len(values)} values. {_FORMS}")
        record = dict(zip((*NODE_KEYS, "penalty"), values, strict=True))
    cells = filled_cells(record, _KEYS, where)
    first, last = (cells.get(key, "") for key in LINK_KEYS)
    links = first, *records(cells.get("via_links", ()), _FORMS), last
    nodes = (cells.get(key, "") for key in NODE_KEYS)
    penalty = _given_penalty(cells.get("penalty"), where)
    return TurnRow(where, penalty, tuple(map(given_id, nodes)), tuple(map(given_id, links)))


def _given_penalty(value: Any, where: str) -> float:
    if isinstance(value, str) and value.strip().lower() in BANNED:
        return inf
    try:
        minutes = nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        minutes = nan
    if not minutes >= 0:
        found = "no penalty" if is_empty(value) else f"the penalty {value!r}"
        raise InputError(f'{where}: the turn has {found}. Give minutes, 0 or more, or "banned".')
    return minutes
