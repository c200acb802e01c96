"""Shortest routes between a network's zones, outside any solve."""

import numpy as np

from eqcore.arrays import Floats, Offsets
from eqcore.loading.class_graphs import class_graphs, classes_of
from eqcore.loading.graph import Trips
from eqcore.loading.shortest.all_or_nothing import shortest_routes
from eqcore.network import Network, VehicleClass


def zone_times(network: Network, times: Floats, vehicles: VehicleClass | None = None) -> Floats:
    """The least time from each zone to each, in the order of `network.zones`; inf with no route.

    It includes the turns' penalties. Given a class, the routes avoid the links barred to it.
    """
    zones = len(network.zones)
    [own] = class_graphs(network, [vehicles or VehicleClass("all", network.demand)])
    everywhere = Trips(
        network.zones.astype(np.uint32),
        np.arange(zones + 1, dtype=np.int64) * zones,
        np.tile(own.arrival[network.zones], zones),
        np.zeros(zones * zones),
    )
    least = shortest_routes(own.graph, everywhere).pair_times(times[own.link] + own.penalty)
    matrix = least.reshape(zones, zones)
    np.fill_diagonal(matrix, 0.0)
    return matrix


def unrouted_by_class(network: Network) -> list[tuple[VehicleClass, Offsets]]:
    """Each class that has trips, with the positions in its demand of those that no route serves."""
    classes, unrouted = classes_of(network), []
    for vehicles, own in zip(classes, class_graphs(network, classes), strict=True):
        shortest = shortest_routes(own.graph, own.trips(vehicles.demand))
        least = shortest.pair_times(network.free_flow[own.link])
        unrouted.append((vehicles, np.flatnonzero(np.isinf(least))))
    return unrouted


def unrouted_pairs(network: Network) -> Offsets:
    """The positions in `network.demand` of the pairs in which some trips have no route."""
    places = [network.demand.places(own.demand)[cut] for own, cut in unrouted_by_class(network)]
    return np.unique(np.concatenate(places))
