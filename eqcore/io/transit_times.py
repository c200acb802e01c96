"""The other mode's minutes between zones, from a file that is laid out as a demand is."""

from dataclasses import replace
from pathlib import PurePath

import numpy as np

from eqcore.arrays import Flags
from eqcore.errors import InputError
from eqcore.io.formats.registry import read_pairs
from eqcore.io.parsing.files import File
from eqcore.io.parsing.options import ReadOptions
from eqcore.io.parsing.text import listed, quoted
from eqcore.io.parsing.trips import ZoneTrips, given_trips, node_pairs, nodes_of_zones
from eqcore.network import Network, Transit
from eqcore.notices import Kind, Notice


def with_transit(network: Network, options: ReadOptions) -> Network:
    """The network with `options.transit`. Each node of a zone has the zone's times."""
    if isinstance(options.transit, File):
        times = read_pairs(options.transit, ReadOptions(times=True))
    else:
        times = given_trips(options.transit, "`transit`", times=True)
    between = times.origin != times.destination
    _refuse_repeats(times, between)
    # Programs fill a matrix with 0 where there is no service, and it has no rows to leave out.
    served = between & np.isfinite(times.counts) & ((times.counts > 0) | (not times.is_matrix))
    nodes, _ = nodes_of_zones(network, times.zones)
    unknown = np.array([not group for group in nodes], bool)
    lost = served & (unknown[times.origin] | unknown[times.destination])
    warnings = [*times.warnings, *_unknown_zones(network, times, lost, unknown, options)]
    if not (served := served & ~lost).any():
        raise InputError(
            f"{times.label} has no time between two zones of {network.name}. Add some."
        )
    pair, *ends = node_pairs(nodes, times.origin[served], times.destination[served], times.label)
    transit = Transit(ends[0], ends[1], times.counts[served][pair])
    warnings += _unserved(network, transit, times)
    return replace(network, transit=transit, warnings=[*network.warnings, *warnings])


def _where(times: ZoneTrips, entry: int) -> str:
    return f"{times.label}, line {times.lines[entry]}" if len(times.lines) else times.label


def _refuse_repeats(times: ZoneTrips, between: Flags) -> None:
    """Trips that are listed twice add up, but times do not."""
    pairs = times.origin.astype(np.int64) * len(times.zones) + times.destination
    again = between.copy()
    again[np.unique(pairs, return_index=True)[1]] = False
    if again.any():
        entry = int(again.argmax())
        origin, destination = (times.zones[end[entry]] for end in (times.origin, times.destination))
        raise InputError(
            f"{_where(times, entry)}: the pair {origin} -> {destination} is listed again. Give "
            "each pair one time."
        )


def _unknown_zones(
    network: Network, times: ZoneTrips, lost: Flags, unknown: Flags, options: ReadOptions
) -> list[str]:
    if not lost.any():
        return []
    ends = np.union1d(times.origin[lost], times.destination[lost])
    if options.skip_unknown_zones:
        zones = listed([str(times.zones[zone]) for zone in ends[unknown[ends]]], 5)
        return [f"The other mode's times were left out for zones that the network lacks: {zones}."]
    entry = int(lost.argmax())
    zone = times.origin[entry] if unknown[times.origin[entry]] else times.destination[entry]
    raise InputError(
        f"{_where(times, entry)}: zone {quoted(times.zones[zone])} is not in {network.name}. Use "
        f"its zone ids, such as {listed([str(z) for z in network.zone_ids[:3]])}, or leave such "
        "times out with --skip-unknown-zones."
    )


def _unserved(network: Network, transit: Transit, times: ZoneTrips) -> list[str]:
    """A gap in a list is meant. One in a matrix may be a time that is missing."""
    demand = network.demand
    lacking = np.flatnonzero(np.isinf(transit.times(demand.origin, demand.destination)))
    if not len(lacking):
        return []
    first = [network.zone_label(end[lacking[0]]) for end in (demand.origin, demand.destination)]
    sentence = (
        f"{PurePath(times.label).name} has no time for {demand.trips[lacking].sum():,.8g} trips, "
        f"such as those from {first[0]} to {first[1]}, so they have no other mode."
    )
    if times.is_matrix:
        return [f"{sentence} In a matrix, a cell that is empty, NaN or 0 is no time."]
    return [Notice(sentence, Kind.CONVENTIONS)]
