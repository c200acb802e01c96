"""Trips between zones as a file gives them, and their match to a network's zones by id."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from eqcore import limits
from eqcore.arrays import Flags, Floats, Ints
from eqcore.errors import InputError
from eqcore.io.parsing.columns import Columns
from eqcore.io.parsing.options import MINUTES, require_unit
from eqcore.io.parsing.text import listed, loose_spelling, quoted
from eqcore.network import Demand, Id, Network
from eqcore.network.demand import pair_rows, unread_columns
from eqcore.network.records import given_id
from eqcore.notices import Kind, Notice

NO_TRIPS = ("", "-", "–", "—")
AS_CLASSES = "If they are vehicle classes, list them in a file for --classes."


@dataclass(frozen=True)
class ZoneTrips:
    """One entry a pair, as positions in `zones`."""

    label: str
    zones: Sequence[Id]
    origin: Ints
    destination: Ints
    counts: Floats
    lines: Sequence[int] = ()  # by entry, for a text file
    warnings: Sequence[str] = ()
    estimated: bool = False
    toll_factor: float | None = None  # where the file has factors of its own
    distance_factor: float | None = None
    is_matrix: bool = False  # it has a cell for every pair, and those of 0 are not entries
    parts: Sequence[str] = ()  # the names of the matrix, sheet, column or period that was read

    def transposed(self) -> "ZoneTrips":
        return replace(self, origin=self.destination, destination=self.origin)


def choice_notices(label: str, chosen: str, others: Sequence[str]) -> list[str]:
    """The periods or classes that the user's choice leaves out, which is no fault of the file."""
    sentence = f"Of {label}, only {quoted(chosen)} was assigned (--matrix), not {listed(others)}."
    return [Notice(sentence, Kind.CONVENTIONS, others=others)] if others else []


def given_trips(given: Any, label: str, *, times: bool = False) -> ZoneTrips:
    """From one of the forms in which a program gives a demand."""
    rows = pair_rows(given)
    cells = {
        "origin": [str(given_id(origin)) for origin, _, _ in rows],
        "destination": [str(given_id(destination)) for _, destination, _ in rows],
        "trips": [f"{count:.16e}" if count >= 0 else f"{count:g}" for _, _, count in rows],
    }
    trips = long_trips(Columns(label, cells, range(1, len(rows) + 1)), times=times)
    return replace(trips, lines=(), warnings=unread_columns(given))


def long_trips(table: Columns, zones: Sequence[Id] = (), *, times: bool = False) -> ZoneTrips:
    """From the columns "origin", "destination" and "trips". `zones` may add some with none.

    With `times`, the numbers are minutes, and infinite for a pair that says it has none.
    """
    limits.PAIRS.check(len(table), table.label)
    origins, destinations = table.ids("origin"), table.ids("destination")
    table.subject = lambda row: f"the pair {origins[row]} -> {destinations[row]}"
    counts = _minutes(table, origins, destinations) if times else table.numbers("trips")
    estimated = bool(table.flags("estimated", default=False).any())
    table.check()
    position = {
        zone: at for at, zone in enumerate(dict.fromkeys([*zones, *origins, *destinations]))
    }
    origin, destination = (
        np.fromiter(map(position.__getitem__, ids), np.int32) for ids in (origins, destinations)
    )
    zones = list(position)
    return ZoneTrips(
        table.label, zones, origin, destination, counts, table.lines, estimated=estimated
    )


def _minutes(table: Columns, origins: Sequence[Id], destinations: Sequence[Id]) -> Floats:
    rows = list(zip(table.text("trips"), origins, destinations, strict=True))
    unserved = [cell.lower() in ("inf", "infinity") or start == end for cell, start, end in rows]
    table.cells["time"] = [
        "0" if none else row[0] for row, none in zip(rows, unserved, strict=True)
    ]
    unit = require_unit(table.unit("trips") or "min", MINUTES, f"{table.label}: the time unit")
    remedy = "Give minutes, 0 or more, or leave the pair out if it has no other mode."
    return np.where(unserved, np.inf, table.numbers("time", remedy=remedy) * MINUTES[unit])


def node_pairs(
    nodes: Sequence[Sequence[int]], origin: Ints, destination: Ints, label: str
) -> tuple[Ints, Ints, Ints]:
    """For pairs of zones, every pair of their nodes: its place among those, and its two ends."""
    sizes = np.array([len(group) for group in nodes], int)
    limits.ZONES.check(int(sizes[np.union1d(origin, destination)].sum()), label)
    ways = sizes[origin] * sizes[destination]
    limits.PAIRS.check(ways.sum(), label)
    pair = np.repeat(np.arange(len(ways), dtype=np.int32), ways)
    way = np.arange(len(pair)) - (ways.cumsum() - ways)[pair]
    first, second = np.divmod(way, sizes[destination[pair]])
    members = np.array([node for group in nodes for node in group], int)
    starts = sizes.cumsum() - sizes
    return pair, members[starts[origin[pair]] + first], members[starts[destination[pair]] + second]


def with_trips(network: Network, trips: ZoneTrips, *, skip_unknown: bool = False) -> Network:
    """The network with this demand. A zone of several nodes shares its trips equally among them."""
    travelling = (trips.counts > 0) & (trips.origin != trips.destination)
    if not travelling.any():
        raise InputError(f"{trips.label} has no trips between different zones. Add some.")
    nodes, gates = nodes_of_zones(network, trips.zones)
    sizes = np.array([len(group) for group in nodes])
    lost = travelling & ((sizes[trips.origin] == 0) | (sizes[trips.destination] == 0))
    travelling &= ~lost
    skipped = _unknown_zones(network, trips, lost, sizes == 0, skip_unknown, travelling.any())
    origin, destination = trips.origin[travelling], trips.destination[travelling]
    pair, starts, ends = node_pairs(nodes, origin, destination, trips.label)
    shares = trips.counts[travelling] / (sizes[origin] * sizes[destination])
    demand = Demand(starts, ends, shares[pair], trips.estimated)
    warnings = [*network.warnings, *trips.warnings, *skipped]
    if network.demand.estimated or trips.estimated:
        from eqcore.builders.gravity import ESTIMATED

        warnings = [w for w in warnings if w != ESTIMATED]
        if trips.estimated:
            warnings.append(ESTIMATED)
    if gates:
        warnings.append(
            f"No node has the zone id of {len(gates):,} zones in the demand, such as "
            f"{next(iter(gates.values()))}. Each was placed at the node whose own id it is."
        )
    if len(demand.trips) < len(pair):
        warnings.append(f"{trips.label} lists some pairs more than once. Their trips were added.")
    zones = (
        network.zones if len(network.zones) else np.unique([n for group in nodes for n in group])
    )
    limits.ZONES.check(len(zones), trips.label)
    names = {**network.zone_names, **gates}
    toll, distance = trips.toll_factor, trips.distance_factor
    return replace(
        network,
        demand=demand,
        zones=zones,
        zone_names=names,
        warnings=warnings,
        toll_factor=network.toll_factor if toll is None else toll,
        distance_factor=network.distance_factor if distance is None else distance,
    )


def nodes_of_zones(network: Network, zones: Sequence[Id]) -> tuple[list[list[int]], dict[int, Id]]:
    """Each zone's nodes; and, by node, the zones that had to be found among the node ids.

    Zone ids name nodes, unless the network gives its zones ids of their own. Even then, the gates
    at the edge of a region often have none.
    """
    named = network.zone_names or dict(enumerate(network.node_ids))
    known: dict[Id, list[int]] = {}
    for node, zone in named.items():
        known.setdefault(zone, []).append(node)
    if all(zone in known for zone in zones):
        return [known[zone] for zone in zones], {}
    loose = _by_loose_spelling(known)
    nodes = [known.get(zone) or loose.get(loose_spelling(zone), []) for zone in zones]
    taken = set(network.zones.tolist()).union(*nodes)
    spare = {node: [at] for at, node in enumerate(network.node_ids) if at not in taken}
    gates = {
        spare[z][0]: z for z, found in zip(zones, nodes, strict=True) if not found and z in spare
    }
    return [found or spare.get(zone, []) for zone, found in zip(zones, nodes, strict=True)], gates


def _by_loose_spelling(known: Mapping[Id, list[int]]) -> dict[str, list[int]]:
    loose: dict[str, list[int]] = {}
    for zone, nodes in known.items():
        loose[loose_spelling(zone)] = [] if loose_spelling(zone) in loose else nodes
    return loose


def _unknown_zones(
    network: Network, trips: ZoneTrips, lost: Flags, unknown: Flags, skip: bool, any_left: bool
) -> list[str]:
    """Refuse the `lost` entries, or say what skipping them costs."""
    if not lost.any():
        return []
    count, total = trips.counts[lost].sum(), trips.counts[trips.origin != trips.destination].sum()
    if skip and any_left:
        ends = np.union1d(trips.origin[lost], trips.destination[lost])
        zones = [str(trips.zones[zone]) for zone in ends[unknown[ends]]]
        return [
            f"{count:,.8g} of {total:,.8g} trips were left out, because the network lacks their "
            f"zones: {listed(zones, 5)}."
        ]
    entry = int(lost.argmax())
    zone = trips.origin[entry] if unknown[trips.origin[entry]] else trips.destination[entry]
    where = f"{trips.label}, line {trips.lines[entry]}" if len(trips.lines) else trips.label
    kind = "zone" if network.zone_names else "node"
    ids = list(dict.fromkeys(map(str, network.zone_names.values() or network.node_ids[:3])))
    # Where most trips are lost, the ids are of another kind, and skipping would only hide that.
    skipping = ", or leave these trips out with --skip-unknown-zones" if 2 * count <= total else ""
    raise InputError(
        f"{where}: zone {quoted(trips.zones[zone])} is not a {kind} of {network.name}, so "
        f"{count:,.8g} trips of {total:,.8g} have nowhere to start or end. "
        f"Use the network's {kind} ids, such as {listed(ids[:3])}{skipping}."
    )
