"""OpenStreetMap's turn restrictions, as bans on the links that its ways were joined into.

The tags are those of the OpenStreetMap wiki's page Relation:restriction.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import inf
from typing import NamedTuple

from eqcore import limits
from eqcore.builders.streets import Street
from eqcore.io.formats.osm.access import CAR_KEYS
from eqcore.io.formats.osm.remarks import Remarks
from eqcore.io.formats.osm.tags import Remark, Topic
from eqcore.network import Id, Network, Turns
from eqcore.network.turn_kinds import turn_kind
from eqcore.network.turn_rows import Links, turns_with

_VALUE = re.compile(r"(no|only)_(left_turn|right_turn|straight_on|u_turn)|no_(entry|exit)")
_KINDS = {"left_turn": "left", "right_turn": "right", "straight_on": "thru", "u_turn": "uturn"}
_TRUCK_KEYS = ("hgv", "goods")
_MAX_STEPS = 300  # of the search along one restriction's ways, far more than a real one needs
_MAX_MEMBERS = 40

_UNFIT = Remark(Topic.UNUSED, "turn restrictions that do not fit the streets")
_UNCLEAR = Remark(Topic.UNUSED, "turn restrictions that are conditional or of an unknown kind")
_BY_VEHICLE = Remark(Topic.ASSUMED, "turn restrictions are the cars' for every class")


class Restriction(NamedTuple):
    """A relation that bans or prescribes a turn."""

    members: Sequence[tuple[str, int, str]]  # "n" for a node or "w" for a way, its id, its role
    tags: Mapping[str, str]

    def binds_cars(self) -> bool:
        """False for one such as `restriction:hgv`, and for one that excepts cars."""
        return self._exempt().isdisjoint(CAR_KEYS) and not self._bound().isdisjoint({"", *CAR_KEYS})

    def tells_trucks_from_cars(self) -> bool:
        named = self._exempt() | self._bound()
        return not named.isdisjoint({*_TRUCK_KEYS, "motorcar"})

    def value(self) -> str:
        """What it says to cars at all hours, such as "no_left_turn"; "" if nothing."""
        keys = [*(f"restriction:{vehicle}" for vehicle in CAR_KEYS), "restriction"]
        timed = any(key in self.tags for key in ("day_on", "hour_on", "date_on", "time"))
        stated = next((self.tags[key] for key in keys if key in self.tags), "")
        return "" if timed else stated.strip().lower()

    def with_role(self, role: str, kind: str = "w") -> list[int]:
        found = (number for own, number, name in self.members if (own, name) == (kind, role))
        return list(dict.fromkeys(found))

    def _bound(self) -> set[str]:
        kind = self.tags.get("type", "")
        keys = [key for key in self.tags if key.startswith("restriction")]
        keys = keys if keys and kind == "restriction" else [kind]
        return {key.removesuffix(":conditional").partition(":")[2] for key in keys}

    def _exempt(self) -> set[str]:
        return {vehicle.strip() for vehicle in re.split("[;,]", self.tags.get("except", ""))}


class _StreetIndex:
    """The links by the ways that they follow. `copies` gives the map's node for a copy of one."""

    def __init__(self, network: Network, streets: Sequence[Street], copies: Mapping[Id, Id]):
        self.network, self.streets, self._copies = network, streets, copies
        self.along: dict[Id, list[int]] = defaultdict(list)
        self.leaving: dict[Id, list[int]] = defaultdict(list)
        for link, piece in enumerate(streets):
            self.leaving[piece.tail].append(link)
            for way in set(piece.ways):
                self.along[way].append(link)

    def bans(self, restriction: Restriction, value: str) -> list[Links] | None:
        """None if it does not fit. One that bans what cannot be driven anyway has no bans."""
        starts, ends, ways = map(restriction.with_role, ("from", "to", "via"))
        nodes, only = restriction.with_role("via", "n"), value.startswith("only_")
        if not (starts and ends and len(nodes) + bool(ways) == 1):
            return None
        if len(restriction.members) > _MAX_MEMBERS:
            return None
        named: list[Links] = []
        for start, end in product(starts, ends):
            needed = [start] if only else [start, *ways, end]
            if not all(way in self.along for way in needed):
                continue
            found = (
                self._via_node(start, nodes[0], end, value)
                if nodes
                else self._via_ways(start, ways, end)
            )
            if found is None:
                return None
            named += found
        return list(self._departures(named)) if only else named

    def _via_node(self, start: int, via: int, end: int, value: str) -> list[Links] | None:
        streets, only = self.streets, value.startswith("only_")
        arriving = [k for k in self.along[start] if self._end_of(k, -1) == (start, via)]
        turns = [
            (link, onward)
            for link in arriving
            for onward in self.leaving[streets[link].head]
            if streets[onward].ways[0] == end
        ]
        if not turns:
            return [] if self._is_moot(start, via, end, only, bool(arriving)) else None
        if start == end and value.endswith("u_turn"):
            return [turn for turn in turns if streets[turn[0]].tail == streets[turn[1]].head]
        # A way should end at the junction. Where one runs through it, only the shape can tell.
        if self._is_ambiguous(turns):
            points, kind = self.network.coordinates, _KINDS.get(value.partition("_")[2])
            assert points is not None
            turns = [turn for turn in turns if turn_kind(self.network, points, *turn) == kind]
        return list(turns) if turns and not self._is_ambiguous(turns) else None

    def _is_moot(self, start: int, via: int, end: int, only: bool, arriving: bool) -> bool:
        """Do one-way streets, or the lack of any other street, already see to it?"""
        meet = [
            any(
                self._end_of(k, side) == (way, via)
                for k in self.along.get(way, ())
                for side in (0, -1)
            )
            for way in (start, end)
        ]
        if any(meet):
            return (meet[0] and not arriving) if only else all(meet)
        # The node offered no choice, so one link now runs through it.
        onward = any(end in self.streets[link].ways for link in self.along[start])
        return onward and (only or start == end)

    def _end_of(self, link: int, side: int) -> tuple[Id, Id]:
        """The way and the map's node at a link's start (0) or its end (-1)."""
        piece = self.streets[link]
        node = piece.head if side else piece.tail
        return piece.ways[side], self._copies.get(node, node)

    def _is_ambiguous(self, turns: Sequence[tuple[int, int]]) -> bool:
        junctions = [self.streets[before].head for before, _ in turns]
        return len(set(junctions)) < len(junctions)

    def _via_ways(self, start: int, via: Sequence[int], end: int) -> list[Links] | None:
        """The chains of links that leave the first way, follow all of `via`, and join the last."""
        # Each entry: the links so far, the ways of the last still to pass, and the ways passed.
        waiting: list[tuple[Links, Sequence[Id], tuple[Id, ...]]] = [
            ((link,), self.streets[link].ways[at + 1 :], (start,))
            for link in self.along[start]
            for at, way in enumerate(self.streets[link].ways)
            if way == start
        ]
        found: list[Links] = []
        for _ in range(_MAX_STEPS):
            if not waiting:
                return found if found and min(map(len, found)) > 1 else None
            links, ahead, passed = waiting.pop()
            last = self.streets[links[-1]]
            if not ahead:
                waiting += [
                    ((*links, link), self.streets[link].ways, passed)
                    for link in self.leaving[last.head]
                    if link not in links and not _is_way_back(last, self.streets[link])
                ]
            elif ahead[0] == end and len(passed) > len(via):
                found.append(links)
            elif ahead[0] == passed[-1] != start:
                waiting.append((links, ahead[1:], passed))
            elif ahead[0] in via and ahead[0] not in passed:
                waiting.append((links, ahead[1:], (*passed, ahead[0])))
        return None

    def _departures(self, prescribed: Sequence[Links]) -> Iterator[Links]:
        """Every way to begin as prescribed, and then go elsewhere."""
        begun = {links[:size] for links in prescribed for size in range(1, len(links) + 1)}
        for links in begun - set(prescribed):
            onward = ((*links, link) for link in self.leaving[self.streets[links[-1]].head])
            yield from (taken for taken in onward if taken not in begun)


def _is_way_back(last: Street, piece: Street) -> bool:
    return piece.head == last.tail and piece.ways[::-1] == last.ways


def banned_turns(
    restrictions: Sequence[Restriction],
    network: Network,
    streets: Sequence[Street],
    copies: Mapping[Id, Id],
    remarks: Remarks,
    *,
    classes: bool,
) -> Turns:
    """The bans that bind cars. `streets` are the network's links; `remarks` gets what is left."""
    index = _StreetIndex(network, streets, copies)
    banned: set[Links] = set()
    for number, restriction in enumerate(restrictions):
        if not any(kind == "w" and way in index.along for kind, way, _ in restriction.members):
            continue
        if classes and restriction.tells_trucks_from_cars():
            remarks.add([_BY_VEHICLE], number)
        if not restriction.binds_cars():
            continue
        if not _VALUE.fullmatch(value := restriction.value()):
            remarks.add([_UNCLEAR], number)
        elif (bans := index.bans(restriction, value)) is None:
            remarks.add([_UNFIT], number)
        else:
            banned.update(bans)
            limits.TURNS.check(len(banned), network.name)
    return turns_with(dict.fromkeys(banned, inf), from_network_file=True)
