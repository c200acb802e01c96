"""The pairs among which people choose a destination, and the other mode's time for each."""

from dataclasses import replace

import numpy as np

from eqcore import limits
from eqcore.arrays import Flags, Floats, Ints
from eqcore.loading import ShortestRoutes, Trips
from eqcore.loading.class_graphs import ClassGraph
from eqcore.loading.hierarchy.contraction import Hierarchy
from eqcore.network import Demand, Network

NO_TRIPS = 1e-200  # stands for 0, as a `Demand` holds only pairs that have trips
ESTIMATED_TIMES = (
    "The other mode's times are an estimate: twice the car's at free flow, plus 10 minutes."
)
ESTIMATED_TRANSIT = f"{ESTIMATED_TIMES} Give real ones with --transit."


def estimated_transit(free_flow: Floats) -> Floats:
    """From each pair's least time by car on empty roads, without tolls."""
    return 2 * free_flow + 10


def least_times(
    own: ClassGraph, fast: Hierarchy | None, origins: Ints, destinations: Ints, times: Floats
) -> Floats:
    """(origins, destinations): the least sum of these link times; infinite with no route."""
    rows, columns = len(origins), len(destinations)
    first_pair, ends = np.arange(rows + 1) * columns, np.tile(own.arrival[destinations], rows)
    everywhere = Trips(origins.astype(np.uint32), first_pair, ends, np.zeros(rows * columns))
    least = ShortestRoutes(own.graph, everywhere, 1, fast).pair_times(times[own.link])
    return least.reshape(rows, columns)


def open_pairs(
    network: Network, given: Demand, own: ClassGraph, fast: Hierarchy | None
) -> tuple[Demand, list[str]]:
    """The given trips, with NO_TRIPS for each other pair that could have some; and warnings.

    A pair cannot if it has no route, lies within one zone, or is left empty by the totals.
    """
    origins, row = np.unique(given.origin, return_inverse=True)
    destinations, column = np.unique(given.destination, return_inverse=True)
    limits.PAIRS.check(len(origins) * len(destinations), f"Destination choice on {network.name}")
    zone = {name: number for number, name in enumerate(network.zone_ids)}
    starts, ends = ([zone[network.zone_label(n)] for n in each] for each in (origins, destinations))
    apart = np.not_equal.outer(starts, ends)
    routed = least_times(own, fast, origins, destinations, network.free_flow) < np.inf
    trips = np.where(apart & routed, NO_TRIPS, 0.0)
    trips[row, column] = given.trips
    usable, warnings = _usable(trips > 0, row, column), []
    for left_out, why in ((apart & ~routed, _NO_ROUTE), ((trips > 0) & ~usable, _FORCED)):
        if count := np.count_nonzero(left_out):
            rows, columns = (each[:3] for each in np.nonzero(left_out))
            named = zip(origins[rows], destinations[columns], strict=True)
            label = network.zone_label
            listed = ", ".join(f"from {label(o)} to {label(d)}" for o, d in named)
            more = f" or between {count - 3:,} more pairs" if count > 3 else ""
            warnings.append(f"Nobody can choose to go {listed}{more}: {why}.")
    rows, columns = np.nonzero(usable)
    opened = replace(
        given, origin=origins[rows], destination=destinations[columns], trips=trips[usable]
    )
    return opened, warnings


_NO_ROUTE = "there is no route"
_FORCED = "the zones' totals leave no room, as when one zone sends all that the others take"


def _usable(allowed: Flags, row: np.ndarray, column: np.ndarray) -> Flags:
    """The pairs that some table with the given totals uses.

    Trips can move into a pair just if it lies on a cycle that goes from origins to destinations by
    allowed pairs, and back by pairs that have trips.
    """
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    used = np.zeros(allowed.shape, bool)
    used[row, column] = True
    graph = sparse.block_array(
        [[None, sparse.csr_array(allowed)], [sparse.csr_array(used.T), None]]
    )
    part = connected_components(graph, connection="strong")[1]
    usable: Flags = allowed & np.equal.outer(part[: len(allowed)], part[len(allowed) :])
    return usable
