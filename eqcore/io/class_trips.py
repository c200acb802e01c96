"""From a table of vehicle classes to a network that has each one's trips."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from eqcore import limits
from eqcore.errors import InputError
from eqcore.io.formats.registry import read_pairs
from eqcore.io.parsing.column_names import spelling
from eqcore.io.parsing.files import File
from eqcore.io.parsing.options import ReadOptions
from eqcore.io.parsing.text import listed
from eqcore.io.parsing.trips import ZoneTrips, given_trips, with_trips
from eqcore.network import Network, with_classes
from eqcore.network.class_rows import ClassRow, use_name
from eqcore.notices import Kind, Notice, kind_of


def class_trips(row: ClassRow, options: ReadOptions) -> ZoneTrips:
    """The trips of one class, as its file or its program gives them."""
    try:
        if isinstance(row.trips, File):
            trips = read_pairs(row.trips, replace(options, matrix=row.matrix))
        elif row.matrix is not None:
            raise InputError("`matrix` chooses within a file. Leave it out.")
        else:
            trips = given_trips(row.trips, "The demand")
    except InputError as error:
        raise _of_class(row, error) from None
    return trips.transposed() if options.transpose else trips


def with_class_trips(network: Network, options: ReadOptions) -> Network:
    """The network with `options.classes`. One that it already has lends its barred links."""
    barred = {use_name(own.name): own.barred for own in network.classes}
    had_zones = len(network.zones) > 0
    network, classes, read = with_classes(network, ()), [], []
    pairs = 0
    for row in options.classes:
        read.append(trips := class_trips(row, options))
        toll = trips.toll_factor if row.toll_factor is None else row.toll_factor
        distance = trips.distance_factor if row.distance_factor is None else row.distance_factor
        plain = replace(trips, toll_factor=None, distance_factor=None, warnings=_warnings(trips))
        try:
            network = with_trips(network, plain, skip_unknown=options.skip_unknown_zones)
        except InputError as error:
            raise _of_class(row, error) from None
        limits.PAIRS.check(pairs := pairs + len(network.demand.trips), row.where)
        priced = replace(row, toll_factor=toll, distance_factor=distance)
        classes.append(priced.vehicle_class(network.demand, barred.get(use_name(row.name), ())))
    warnings = [*network.warnings, *_unassigned(read)]
    if any(trips.estimated for trips in read):
        from eqcore.builders.gravity import ESTIMATED

        warnings.append(ESTIMATED)
    zones = network.zones if had_zones else np.sort(network.zones)
    network = replace(network, zones=zones, warnings=list(dict.fromkeys(warnings)))
    return with_classes(network, classes)


def _of_class(row: ClassRow, error: InputError) -> InputError:
    """A class chooses its matrix in its own row, and not with the flag."""
    cause = str(error).replace("--matrix", "the class's `matrix`")
    return InputError(f"{row.where} (class {row.name}): {cause}")


def _warnings(trips: ZoneTrips) -> list[str]:
    """Without the notes on a file's other matrices and its factors, which the table settles."""
    priced = trips.toll_factor is not None or trips.distance_factor is not None
    return [
        warning
        for warning in trips.warnings
        if not (_others(warning) or (priced and kind_of(warning) == Kind.CONVENTIONS))
    ]


def _others(warning: str) -> Sequence[str]:
    return list(warning.data.get("others", ())) if isinstance(warning, Notice) else []


def _unassigned(read: Sequence[ZoneTrips]) -> Iterator[str]:
    """The matrices, columns and periods of the classes' files that no class took."""
    for label in dict.fromkeys(trips.label.partition(", sheet ")[0] for trips in read):
        own = [trips for trips in read if trips.label.partition(", sheet ")[0] == label]
        taken = {spelling(part)[0] for trips in own for part in trips.parts}
        offered = (other for trips in own for w in trips.warnings for other in _others(w))
        if left := [other for other in dict.fromkeys(offered) if spelling(other)[0] not in taken]:
            sentence = f"Of {PurePath(label).name}, no class was given {listed(left)}."
            yield Notice(sentence, Kind.CONVENTIONS)
