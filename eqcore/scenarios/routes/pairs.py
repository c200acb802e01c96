"""Who travels: an entry for each class and pair of nodes."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from eqcore.arrays import Flags, Floats, Ints, Offsets
from eqcore.loading import Loading
from eqcore.loading.shortest.skims import zone_times
from eqcore.network import Network, VehicleClass
from eqcore.network.network import Id
from eqcore.scenarios.routes.names import find_class, zone_nodes
from eqcore.solving.fleet import Fleet

if TYPE_CHECKING:
    import pandas as pd


class Pairs(NamedTuple):
    """Sorted by class, origin and destination, as the pairs of a loading are."""

    vehicle_class: Ints  # a position in `network.classes`; 0 if there are none
    origin: Ints
    destination: Ints
    trips: Floats  # vehicles
    pce: Floats

    def keys(self, network: Network) -> Offsets:
        """A number for each entry, which rises, and is the same on any edit of the network."""
        nodes = network.node_count
        origins = self.vehicle_class.astype(np.int64) * nodes + self.origin
        return np.asarray(origins * nodes + self.destination, np.int64)

    def only(self, chosen: Flags | Offsets) -> "Pairs":
        return Pairs._make(part[chosen] for part in self)

    def of_class(self, network: Network, name: str | None) -> Flags:
        """By entry: is it of this class? With no name, all are."""
        if name is None:
            return np.ones(len(self.trips), bool)
        own: Flags = self.vehicle_class == find_class(network, name)
        return own

    def between(self, network: Network, origin: Id, destination: Id) -> Flags:
        """By entry: does it go from the one zone to the other?"""
        starts = np.isin(self.origin, zone_nodes(network, origin))
        return starts & np.isin(self.destination, zone_nodes(network, destination))

    def unrouted(self, network: Network) -> Flags:
        """By entry: does this network leave it with no route?"""
        zone, found = np.zeros(network.node_count, np.int64), np.zeros(len(self.trips), bool)
        zone[network.zones] = np.arange(len(network.zones))
        classes: Sequence[VehicleClass | None] = network.classes or [None]
        for number, own in enumerate(classes):
            least = zone_times(network, network.free_flow, own)
            lost = np.isinf(least[zone[self.origin], zone[self.destination]])
            found |= lost & (self.vehicle_class == number)
        return found


def pairs_of(network: Network, classes: Sequence[VehicleClass], scale: float) -> Pairs:
    """The trips of these classes, multiplied by `scale`."""
    sizes = [len(own.demand.trips) for own in classes]
    numbers = [find_class(network, own.name) if network.classes else 0 for own in classes]
    return Pairs(
        np.repeat(np.array(numbers, np.int32), sizes),
        np.concatenate([own.demand.origin for own in classes]),
        np.concatenate([own.demand.destination for own in classes]),
        np.concatenate([own.demand.trips for own in classes]) * scale,
        np.repeat([float(own.pce) for own in classes], sizes),
    )


def loaded_pairs(fleet: Fleet, loading: Loading) -> Pairs:
    """The pairs of a loading, with the trips that it puts on the roads."""
    pairs = pairs_of(fleet.network, fleet.classes, 1.0)
    return pairs._replace(trips=loading.trips.demand / pairs.pce)


def united(network: Network, *parts: Pairs) -> Pairs:
    """Every entry of these. Where several have one, the first counts."""
    every = Pairs._make(map(np.concatenate, zip(*parts, strict=True)))
    return every.only(np.unique(every.keys(network), return_index=True)[1])


def by_zones(network: Network, pairs: Pairs, amounts: Mapping[str, Floats]) -> "pd.DataFrame":
    """Amounts by entry, added up by `origin` and `destination` zone, and by `class` if any."""
    import pandas as pd

    number = {zone: index for index, zone in enumerate(dict.fromkeys(network.zone_ids))}
    zone_of, zones = np.zeros(network.node_count, np.int64), len(number)
    zone_of[network.zones] = [number[zone] for zone in network.zone_ids]
    origins = pairs.vehicle_class.astype(np.int64) * zones + zone_of[pairs.origin]
    codes, row = np.unique(origins * zones + zone_of[pairs.destination], return_inverse=True)
    ids = np.array(list(number), dtype=object)
    columns = {"origin": ids[codes // zones % zones], "destination": ids[codes % zones]}
    columns |= {name: np.bincount(row, values) for name, values in amounts.items()}
    if network.classes:
        names = np.array([own.name for own in network.classes], object)
        columns["class"] = names[codes // zones**2]
    return pd.DataFrame(columns).infer_objects()
