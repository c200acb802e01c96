"""The numbers of an equilibrium that Explore shows: for all vehicles, and for each class."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from eqcore.arrays import Floats, dot
from eqcore.loading import ShortestRoutes
from eqcore.loading.by_class import split_arcs
from eqcore.scenarios.routes.choices import RouteChoice
from eqcore.scenarios.routes.listing import list_routes
from eqcore.solving import Result
from eqcore.ui.explore.destinations import table
from eqcore.ui.explore.profile import profile_of
from eqcore.viz.layers import MARGINS
from eqcore.viz.recording import pack

_ROUTES_A_CLASS = 10
_NOBODY = 1e-12  # of all trips


class _Totals(NamedTuple):
    """Of one class or several. The last three are minutes, added up over the trips by car."""

    trips: float
    car_trips: float
    time: float  # on the links and in the turns
    regret: float
    delay: float

    def figures(self) -> dict[str, float]:
        driven = self.car_trips or 1.0
        return {
            "meanTrip": self.time / driven,
            "regret": max(self.regret, 0.0) / driven,
            "delay": self.delay / driven,
            "byCar": self.car_trips / self.trips,
        }


def links_and_figures(result: Result) -> dict[str, Any]:
    """`classes` has an entry for each class that has trips, which replaces those of all."""
    profile, choices = profile_of(result.network), RouteChoice(result)
    by_class, of_links = _totals(result, choices), _link_figures(result)

    def shown(flows: Floats, totals: _Totals, name: str | None) -> dict[str, Any]:
        pair = profile.pair if name is None else profile.classes[name].pair
        trip, favourite = _one_trip(choices, pair, name)
        figures = of_links | totals.figures() | {"favourite": favourite}
        return {"flows": pack(flows), "trip": pack(trip), "figures": figures} | _chosen(
            result, name
        )

    every = _Totals._make(map(sum, zip(*by_class.values(), strict=True)))
    classes = [shown(result.class_flows[name], by_class[name], name) for name in profile.classes]
    return shown(result.flows, every, None) | {"times": pack(result.times), "classes": classes}


def _chosen(result: Result, name: str | None) -> dict[str, str]:
    """Where people choose: their trips between zones, and the percentage of each that drives."""
    if not result.model.multistage:
        return {}
    classes = [own for own in result.class_trips if name in (None, own.name)]
    trips = table(result.network, ((c.origin, c.destination, c.trips) for c in classes))
    if not result.model.mode_noise:
        return {"trips": pack(trips)}
    by_car = table(result.network, ((c.origin, c.destination, c.car_trips) for c in classes))
    return {"trips": pack(trips), "byCar": pack(100 * by_car / np.where(trips > 0, trips, 1.0))}


def _link_figures(result: Result) -> dict[str, float]:
    flows, limited = result.flows, result.network.congestible
    load = np.divide(flows, result.capacity, out=np.zeros(len(flows)), where=limited)
    return {
        "overloaded": int((load > MARGINS["over"]).sum()),
        "queued": int((result.times > MARGINS["queue"] * result.free_flow).sum()),
        "fullest": float(load.max()),
    }


def _totals(result: Result, choices: RouteChoice) -> dict[str, _Totals]:
    """By class. The loadings count car equivalents, and these count vehicles."""
    loading, fleet, times = choices.loading, choices.fleet, result.times
    arc_costs = choices.on_arcs(times if result.tolls is None else times + result.tolls)
    by_arc = (split_arcs(loading, each) for each in (choices.arc_flows, arc_costs))
    totals = {}
    for vehicles, arcs, own, made, flows, costs in zip(
        fleet.classes, fleet.graphs, loading.classes, result.class_trips, *by_arc, strict=True
    ):
        least = -ShortestRoutes(own.graph, own.trips).value(costs)
        in_cars = (
            dot(flows, times[arcs.link] + arcs.penalty),
            dot(flows, costs) - least,
            dot(flows, (times - result.free_flow)[arcs.link]),
        )
        minutes = (total / vehicles.pce for total in in_cars)
        totals[made.name] = _Totals(float(made.trips.sum()), float(made.car_trips.sum()), *minutes)
    return totals


def _one_trip(
    choices: RouteChoice, pair: tuple[int, int], name: str | None
) -> tuple[Floats, float | None]:
    """The percentage of a pair's vehicles on each link, and the share of its busiest route.

    Where people choose, it may be that nobody drives between that pair. Then there is no share.
    """
    network, every = choices.network, choices.pairs
    zone_at = dict(zip(network.zones.tolist(), network.zone_ids, strict=True))
    ends = zone_at[pair[0]], zone_at[pair[1]]
    driven = every.trips[every.between(network, *ends) & every.of_class(network, name)].sum()
    if driven < _NOBODY * network.demand.total:
        return np.zeros(network.link_count), None
    # Each class's part of a route is listed by itself, so the busiest route is found among several.
    most = _ROUTES_A_CLASS * len(network.classes) if name is None and network.classes else 1
    trip = list_routes(choices, *ends, most, name)
    by_route: dict[tuple[int, ...], float] = defaultdict(float)
    for route in trip.routes:
        if route.links:
            by_route[route.links] += route.trips
    return 100 * trip.flows / trip.trips, max(by_route.values()) / trip.trips
