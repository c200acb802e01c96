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
from eqcore.ui.explore.profile import profile_of
from eqcore.viz.layers import MARGINS
from eqcore.viz.recording import pack

_ROUTES_A_CLASS = 10


class _Totals(NamedTuple):
    """Of one class or several. All but `trips` are minutes, added up over the vehicles."""

    trips: float
    time: float  # on the links and in the turns
    regret: float
    delay: float

    def figures(self) -> dict[str, float]:
        return {
            "meanTrip": self.time / self.trips,
            "regret": max(self.regret, 0.0) / self.trips,
            "delay": self.delay / self.trips,
        }


def links_and_figures(result: Result) -> dict[str, Any]:
    """`classes` has an entry for each class that has trips, which replaces those of all."""
    profile, choices = profile_of(result.network), RouteChoice(result)
    by_class, of_links = _totals(result, choices), _link_figures(result)

    def shown(flows: Floats, totals: _Totals, name: str | None) -> dict[str, Any]:
        pair = profile.pair if name is None else profile.classes[name].pair
        trip, favourite = _one_trip(choices, pair, name)
        figures = of_links | totals.figures() | {"favourite": favourite}
        return {"flows": pack(flows), "trip": pack(trip), "figures": figures}

    every = _Totals._make(map(sum, zip(*by_class.values(), strict=True)))
    classes = [shown(result.class_flows[name], by_class[name], name) for name in profile.classes]
    return shown(result.flows, every, None) | {"times": pack(result.times), "classes": classes}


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
    for vehicles, arcs, own, flows, costs in zip(
        fleet.classes, fleet.graphs, loading.classes, *by_arc, strict=True
    ):
        least = -ShortestRoutes(own.graph, own.trips).value(costs)
        in_cars = (
            float(own.trips.demand.sum()),
            dot(flows, times[arcs.link] + arcs.penalty),
            dot(flows, costs) - least,
            dot(flows, (times - result.free_flow)[arcs.link]),
        )
        totals[vehicles.name] = _Totals._make(total / vehicles.pce for total in in_cars)
    return totals


def _one_trip(
    choices: RouteChoice, pair: tuple[int, int], name: str | None
) -> tuple[Floats, float]:
    """The percentage of a pair's vehicles on each link, and the share of its busiest route."""
    network = choices.network
    zone_at = dict(zip(network.zones.tolist(), network.zone_ids, strict=True))
    # Each class's part of a route is listed by itself, so the busiest route is found among several.
    most = _ROUTES_A_CLASS * len(network.classes) if name is None and network.classes else 1
    trip = list_routes(choices, zone_at[pair[0]], zone_at[pair[1]], most, name)
    by_route: dict[tuple[int, ...], float] = defaultdict(float)
    for route in trip.routes:
        if route.links:
            by_route[route.links] += route.trips
    return 100 * trip.flows / trip.trips, max(by_route.values()) / trip.trips
