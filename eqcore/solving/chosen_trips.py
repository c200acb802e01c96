"""Who travels where, and by which mode: the set-up of those choices, and the trips that result."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from eqcore.arrays import Floats, Ints
from eqcore.demand import Stages
from eqcore.demand.pairs import estimated_transit, least_times
from eqcore.demand.stages import Noises
from eqcore.loading import RouteSearch
from eqcore.loading.class_graphs import plain_graph
from eqcore.loading.hierarchy.contraction import worthwhile_hierarchy
from eqcore.network import Network, Transit
from eqcore.solving.fleet import Fleet
from eqcore.solving.generalised_cost import empty_times
from eqcore.solving.memo import keep, recall

if TYPE_CHECKING:
    import pandas as pd


class ClassTrips(NamedTuple):
    """One class's trips, by pair of nodes in the order of its loading. They count vehicles."""

    name: str
    origin: Ints
    destination: Ints
    trips: Floats
    car_trips: Floats


def build_stages(fleet: Fleet, shortest: RouteSearch, usual_time: float) -> Stages:
    model, other_times = fleet.model, np.empty(0)
    if model.mode_noise:
        transit = transit_of(fleet)
        ends = [(own.demand.origin, own.demand.destination) for own in fleet.classes]
        other_times = np.concatenate([transit.times(*both) for both in ends])
    noises = Noises(model.destination_noise, model.mode_noise)
    return Stages([own.trips for own in shortest.classes], other_times, noises, usual_time)


def transit_of(fleet: Fleet) -> Transit:
    """The network's own times for the other mode, or the estimate, which knows no turns or bars."""
    network = fleet.network
    if network.transit is not None:
        return network.transit
    if (kept := recall(network, "transit")) is None:
        origins, destinations = (
            np.unique(e) for e in (network.demand.origin, network.demand.destination)
        )
        own, fast = fleet.graphs[0], fleet.hierarchies[0]
        if network.turns or len(fleet.classes[0].barred):
            own = plain_graph(network)
            fast = worthwhile_hierarchy(own.graph, len(origins))
        least = least_times(own, fast, origins, destinations, empty_times(network))
        row, column = np.nonzero(least < np.inf)
        kept = Transit(origins[row], destinations[column], estimated_transit(least[row, column]))
        keep(network, "transit", kept)
    transit: Transit = kept
    return transit


def class_trips(fleet: Fleet, flows: Floats) -> Sequence[ClassTrips]:
    """From a method's flows, whose last entries are the trips where those are chosen."""
    chosen, tables = flows[fleet.arcs.size :], []
    pairs, first = sum(len(own.demand.trips) for own in fleet.classes), 0
    for own in fleet.classes:
        demand = own.demand
        if len(chosen):
            by_mode = chosen.reshape(-1, pairs)[:, first : first + len(demand.trips)] / own.pce
            trips, car, first = by_mode.sum(axis=0), by_mode[0], first + len(demand.trips)
        else:
            scale = fleet.model.demand_scale
            trips = car = demand.trips if scale == 1 else demand.trips * scale
        tables.append(ClassTrips(own.name, demand.origin, demand.destination, trips, car))
    return tuple(tables)


def trip_table(network: Network, by_class: Sequence[ClassTrips]) -> "pd.DataFrame":
    """The trips between zones, whose nodes are taken together."""
    import pandas as pd

    names = list(dict.fromkeys(network.zone_ids))
    number, zone = {name: at for at, name in enumerate(names)}, np.zeros(network.node_count, int)
    zone[network.zones] = [number[name] for name in network.zone_ids]
    ids, tables = np.array(names, dtype=object), []
    for own in by_class:
        keys = zone[own.origin] * len(names) + zone[own.destination]
        pairs, pair = np.unique(keys, return_inverse=True)
        columns: dict[str, Any] = {"class": own.name} if network.classes else {}
        ends = {"origin": ids[pairs // len(names)], "destination": ids[pairs % len(names)]}
        sums = {
            "trips": np.bincount(pair, own.trips),
            "car_trips": np.bincount(pair, own.car_trips),
        }
        tables.append(pd.DataFrame(ends | sums | columns))
    return pd.concat(tables, ignore_index=True).infer_objects()
