"""Where the trips of some zones go, for the picture of destination and mode choice."""

from collections.abc import Iterable

import numpy as np

from eqcore.arrays import Floats, Ints
from eqcore.network import Network
from eqcore.ui.explore.profile import profile_of

MAX_ENTRIES = 20_000  # of an answer's tables together, so that it stays quick to send


def origins_shown(network: Network) -> Ints:
    """Rising nodes: where each "one trip" starts, and as many other origins as have room."""
    profile, origins = profile_of(network), np.unique(network.demand.origin)
    room = MAX_ENTRIES // (len(network.zones) * (1 + len(profile.classes)))
    spread = origins[np.linspace(0, len(origins) - 1, min(room, len(origins))).round().astype(int)]
    starts = [profile.pair[0], *(own.pair[0] for own in profile.classes.values())]
    return np.union1d(spread, starts).astype(np.int32)


def table(network: Network, parts: Iterable[tuple[Ints, Ints, Floats]]) -> Floats:
    """(origins shown, zones): the sum of parts, each of origins, destinations and their trips."""
    origins = origins_shown(network)
    row, column = np.full(network.node_count, -1), np.full(network.node_count, -1)
    row[origins], column[network.zones] = np.arange(len(origins)), np.arange(len(network.zones))
    total = np.zeros((len(origins), len(network.zones)))
    for origin, destination, trips in parts:
        shown = row[origin] >= 0
        total[row[origin[shown]], column[destination[shown]]] += trips[shown]
    return total
