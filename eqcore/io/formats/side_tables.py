"""What the writers of networks share: the tables of classes and of the other mode's times."""

from collections.abc import Mapping, Sequence

import numpy as np

from eqcore.errors import InputError
from eqcore.io.writing import csv_bytes
from eqcore.network import Id, Network
from eqcore.network.class_rows import use_name

_LONGEST_NAME = 60


def class_stems(network: Network) -> list[str]:
    """For each class, a different part of a file's name."""
    names = [use_name(each.name) for each in network.classes]
    plain = all(0 < len(name) <= _LONGEST_NAME for name in names) and len({*names}) == len(names)
    return names if plain else [str(number) for number in range(1, len(names) + 1)]


def check_tolls(network: Network, title: str) -> None:
    """A charge is written as part of the toll, which is only right if all price tolls alike."""
    if network.charge.any() and any(each.toll_factor is not None for each in network.classes):
        raise InputError(
            f"{title} has one toll a link, so it cannot hold charges in minutes beside tolls that "
            "the classes price differently. Remove the charges."
        )


def class_table(network: Network, trips_files: Sequence[str]) -> bytes:
    classes = network.classes
    return csv_bytes(
        {
            "class": [each.name for each in classes],
            "trips": trips_files,
            "pce": [each.pce for each in classes],
            "toll_factor": [each.toll_factor for each in classes],
            "distance_factor": [each.distance_factor for each in classes],
        }
    )


def transit_table(network: Network, zone_ids: Mapping[int, Id]) -> bytes:
    """The times between zones, whose ids are given by node. No trip starts or ends elsewhere."""
    assert network.transit is not None
    origin, destination = network.transit.origin, network.transit.destination
    kept = np.isin(origin, list(zone_ids)) & np.isin(destination, list(zone_ids))
    return csv_bytes(
        {
            "origin": [zone_ids[node] for node in origin[kept].tolist()],
            "destination": [zone_ids[node] for node in destination[kept].tolist()],
            "minutes": network.transit.minutes[kept],
        }
    )
