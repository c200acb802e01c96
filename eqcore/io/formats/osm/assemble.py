"""The last step of every street reader: keep what can be driven, and report the rest."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from eqcore import limits
from eqcore.builders.roads import ESTIMATED_CAPACITY
from eqcore.builders.streets import Street, join_streets, street_network
from eqcore.builders.through_traffic import Passable, passable_streets
from eqcore.errors import InputError
from eqcore.io.formats.osm.access import Access, node_access
from eqcore.io.formats.osm.remarks import Remarks
from eqcore.io.formats.osm.restrictions import Restriction, banned_turns
from eqcore.io.parsing.options import ReadOptions
from eqcore.io.parsing.text import loose_spelling, parse_id, quoted
from eqcore.network import Id, Network, id_order

CREDIT = "Streets © OpenStreetMap contributors (ODbL)."

Places = Mapping[Id, Sequence[float]]  # two coordinates, by node


@dataclass
class ParsedStreets:
    """What a reader found."""

    places: Places
    trip_ends: Collection[Id] = ()
    streets: list[Street] = field(default_factory=list)
    keep: Collection[Id] = ()  # nodes that stay even where they offer no choice
    node_tags: Mapping[Id, Mapping[str, str]] = field(default_factory=dict)
    restrictions: Sequence[Restriction] = ()
    geographic: bool = True
    estimated_capacity: bool = True
    remarks: Remarks = field(default_factory=Remarks)
    not_for_cars: int = 0  # ways
    cut_short: int = 0  # ways that name a node which is not there
    closed_ends: dict[Id, str] = field(default_factory=dict)  # by trip end: why its way is closed
    absent: str = "is on no street of the map"  # what to say of any other trip end

    def add(self, piece: Street) -> None:
        limits.LINKS.check(len(self.streets) + 1, "The map")
        self.streets.append(piece)


def trip_ends(options: ReadOptions, places: Places) -> set[Id]:
    """The nodes that the demand names, as the map spells them."""
    ends = set()
    for zone in options.trip_ends:
        loose = parse_id(loose_spelling(zone))
        ends.add(loose if zone not in places and loose in places else zone)
    return ends


def assemble(
    parsed: ParsedStreets, name: str, options: ReadOptions, notes: Sequence[str] = ()
) -> Network:
    """The streets that cars can use, joined between junctions, with no demand yet."""
    barriers = _barriers(parsed)
    passable = passable_streets(
        parsed.streets,
        barriers=barriers[Access.CLOSED],
        local_gates=barriers[Access.LOCAL],
        trip_ends=parsed.trip_ends,
        keep=parsed.keep,
    )
    streets = join_streets(passable.streets, {*parsed.keep, *parsed.trip_ends})
    if not streets:
        causes = " ".join(_losses(parsed, passable)) or "The map has no way with a `highway` tag."
        raise InputError(
            f"{name} has no streets on which a car can go somewhere and come back. {causes} "
            "Choose a map or an area that has some."
        )
    if not options.skip_unknown_zones:
        _require_trip_ends(parsed, streets, name)
    network = street_network(
        streets,
        {**parsed.places, **{copy: parsed.places[node] for copy, node in passable.copies.items()}},
        name=name,
        geographic=parsed.geographic,
        credit=CREDIT,
        no_through=passable.no_through,
    )
    turns = network.turns
    if parsed.restrictions and options.own_turns:
        found = parsed.restrictions, network, streets, passable.copies, parsed.remarks
        turns = banned_turns(*found, classes=bool(options.classes))
    warnings = [ESTIMATED_CAPACITY] if parsed.estimated_capacity else []
    warnings += [*notes, *_losses(parsed, passable), *parsed.remarks.sentences()]
    return replace(network, turns=turns, warnings=warnings)


def _barriers(parsed: ParsedStreets) -> dict[Access, set[Id]]:
    """The tagged nodes of the streets, by who may pass them."""
    nodes: dict[Access, set[Id]] = {access: set() for access in Access}
    read = cache(lambda tags: node_access(dict(tags)))  # Most are alike.
    for node, tags in parsed.node_tags.items():
        access, remarks = read(tuple(tags.items()))
        nodes[access].add(node)
        parsed.remarks.add(remarks, ("node", node))
    return nodes


def _losses(parsed: ParsedStreets, passable: Passable) -> list[str]:
    """What became of the streets that are not in the network as they are on the map."""
    loops = sum(piece.tail == piece.head for piece in parsed.streets)
    dropped = [
        f"{count:,} {words.replace('(s)', 's' if count > 1 else '')}"
        for count, words in (
            (parsed.not_for_cars, "way(s) closed to cars or of a class not kept"),
            (passable.blocked, "link(s) at a barrier"),
            (passable.shortcuts, "link(s) closed to through traffic"),
            (passable.outside, "link(s) with no way to or back from the main part"),
            (loops, "link(s) from a junction to itself"),
        )
        if count
    ]
    sentences = []
    if dropped:
        lost = passable.lost_kilometres
        extent = f" ({lost:,.1f} km of drivable links)" if lost >= 0.05 else ""
        sentences.append(f"Dropped from the map: {', '.join(dropped)}{extent}.")
    if parsed.cut_short:
        sentences.append(
            f"Streets that name nodes missing from the file ({parsed.cut_short:,}) were cut there."
        )
    if passable.no_through:
        sentences.append(
            f"Some trips start or end where through traffic is barred, as at node "
            f"{min(passable.no_through, key=id_order)}. Only they use the links that lead there."
        )
    return sentences


def _require_trip_ends(parsed: ParsedStreets, streets: Sequence[Street], name: str) -> None:
    """Refuse trips at a node that the network lacks, and say why it does."""
    nodes = {node for piece in streets for node in (piece.tail, piece.head)}
    missing = sorted((node for node in parsed.trip_ends if node not in nodes), key=id_order)
    if not missing:
        return
    node = missing[0]
    if any(node in (piece.tail, piece.head) for piece in parsed.streets):
        why = "barriers, one-way streets or the edge of the map cut off from the other streets"
    elif node in parsed.closed_ends:
        why = f"is on a way that {parsed.closed_ends[node]}"
    else:
        why = parsed.absent
    advice = "Use the map's node ids"
    if node in parsed.places:
        near = sorted((other for other in nodes if other in parsed.places), key=id_order)
        away = np.array([parsed.places[other] for other in near]) - parsed.places[node]
        if parsed.geographic:
            away[:, 0] *= np.cos(np.radians(parsed.places[node][1]))
        advice = f"Move them to another node (the nearest is {near[np.hypot(*away.T).argmin()]})"
    others = f" The network lacks {len(missing):,} of their nodes in all." if missing[1:] else ""
    raise InputError(
        f"{name}: trips start or end at node {quoted(node)}, which {why}.{others} {advice}, or "
        "leave those trips out with --skip-unknown-zones."
    )
