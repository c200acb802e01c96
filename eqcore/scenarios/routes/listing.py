"""The routes of one pair of zones, with their trips, times and tolls."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from math import exp, nan
from numbers import Integral
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from eqcore.arrays import Floats, Offsets, dot
from eqcore.errors import InputError
from eqcore.loading import AnyRoutes, GraphLoading, Trips, logit_loading
from eqcore.loading.routes import link_flows, taken
from eqcore.network import Network
from eqcore.network.network import Id
from eqcore.scenarios.routes.cheapest import cheapest_walks
from eqcore.scenarios.routes.choices import RouteChoice
from eqcore.solving import Result

if TYPE_CHECKING:
    import pandas as pd

# A route with less than this share of the busiest one's trips goes among the others. If they all
# have less than this share of the pair's, their mean time is lost in rounding.
_SLIGHT = 1e-6


class Route(NamedTuple):
    """Times and tolls are minutes a trip. With no `links`, it is the mean of all other routes."""

    trips: float
    time: float
    toll: float
    links: tuple[int, ...]
    vehicle_class: str | None = None  # None if there are no classes, or it stands for several


@dataclass(frozen=True, eq=False)
class PairRoutes:
    trips: float
    routes: list[Route]  # the busiest first; their trips add up to the pair's
    flows: Floats  # this pair's vehicles alone, by link, over all its routes


def pair_routes(
    result: Result, origin: Id, destination: Id, *, most: int = 10, vehicle_class: str | None = None
) -> "pd.DataFrame":
    """The `most` busiest routes between two zones, and one more row for any others together.

    The columns are `route` (1, 2, ..., or "others"), `trips`, `share`, `time` and `toll` (minutes
    a trip), and the ids of the route's `nodes` and `links`. The trips add up to the pair's demand.
    At γ = 0 route flows are not unique: these are one way to make up the link flows.

    With classes, a row is one class on one route, and a further column names its `class`.
    `vehicle_class` keeps that class's trips alone. Where trips are chosen, these are those by car.
    """
    import pandas as pd

    if not isinstance(most, Integral) or most < 1:
        raise InputError(f"`most` is {most}. Give a whole number of routes, 1 or more.")
    network = result.network
    found = list_routes(RouteChoice(result), origin, destination, most, vehicle_class)
    return pd.DataFrame(
        {
            "route": number if route.links else "others",
            "trips": route.trips,
            "share": route.trips / found.trips,
            "time": route.time,
            "toll": route.toll,
            "nodes": nodes_along(network, route.links),
            "links": [network.link_ids[link] for link in route.links],
        }
        | ({"class": route.vehicle_class} if network.classes else {})
        for number, route in enumerate(found.routes, 1)
    )


def nodes_along(network: Network, links: Sequence[int]) -> list[Id]:
    nodes = [*network.tail[list(links[:1])], *network.head[list(links)]]
    return [network.node_ids[node] for node in nodes]


def list_routes(
    choices: RouteChoice, origin: Id, destination: Id, most: int, vehicle_class: str | None = None
) -> PairRoutes:
    network, every = choices.network, choices.pairs
    wanted = every.between(network, origin, destination) & every.of_class(network, vehicle_class)
    pairs = np.flatnonzero(wanted & (every.trips > 0))
    if len(pairs) == 0:
        whose = "" if vehicle_class is None else f" of the class {vehicle_class}"
        raise InputError(f"No trips{whose} go from {origin} to {destination}. Choose another pair.")
    flows = np.zeros(len(choices.link))
    found: list[Route] = []
    for pair in pairs.tolist():
        if choices.routes is None:
            cars, busiest = _logit(choices, pair)
        else:
            cars, busiest = _explicit(choices, choices.routes, pair)
        flows += cars / every.pce[pair]
        found += islice(busiest, most + 1)
    found.sort(key=lambda route: -route.trips)
    trips = float(every.trips[pairs].sum())
    routes = [route for route in found[:most] if route.trips >= _SLIGHT * found[0].trips]
    if len(routes) < len(found):
        rest = max(trips - sum(route.trips for route in routes), 0.0)
        time = dot(flows, choices.arc_times) - sum(route.trips * route.time for route in routes)
        toll = dot(flows, choices.arc_tolls) - sum(route.trips * route.toll for route in routes)
        known = rest >= _SLIGHT * trips
        means = (time / rest, max(toll, 0.0) / rest) if known else (nan, nan)
        classes = {route.vehicle_class for route in found[len(routes) :]}
        routes.append(Route(rest, *means, (), classes.pop() if len(classes) == 1 else None))
    return PairRoutes(trips, routes, choices.on_links(flows))


def _route(choices: RouteChoice, pair: int, cars: float, arcs: Offsets) -> Route:
    pairs, classes = choices.pairs, choices.network.classes
    time, toll = (float(amount[arcs].sum()) for amount in (choices.arc_times, choices.arc_tolls))
    name = classes[pairs.vehicle_class[pair]].name if classes else None
    return Route(cars / pairs.pce[pair], time, toll, tuple(choices.link[arcs].tolist()), name)


def _explicit(choices: RouteChoice, routes: AnyRoutes, pair: int) -> tuple[Floats, Iterator[Route]]:
    used = np.flatnonzero((routes.pair == pair) & (routes.flow > 0))
    own = taken(routes, used[np.argsort(-routes.flow[used], kind="stable")])
    backwards = np.split(own.links.astype(np.int64), own.start[1:-1])
    return link_flows(own, len(choices.link)), (
        _route(choices, pair, cars, arcs[::-1])
        for cars, arcs in zip(own.flow.tolist(), backwards, strict=True)
    )


def _logit(choices: RouteChoice, pair: int) -> tuple[Floats, Iterator[Route]]:
    """A route's share is exp((soft minimum − its cost)/γ), so the cheapest are the busiest."""
    loading, costs, place, first_arc = _class_of(choices, pair)
    graph, gamma, trips = loading.graph, loading.gamma, loading.trips
    origin = int(np.searchsorted(trips.first_pair, place, side="right")) - 1
    source, target, cars = int(trips.origin[origin]), trips.destination[place], trips.demand[place]
    one = Trips(trips.origin[[origin]], np.array([0, 1]), np.array([target]), np.ones(1))
    max_links, own_order, usable = loading.max_links or 0, None, costs
    if loading.orders is not None:
        max_links, own_order = int(loading.orders.reached[origin]), loading.orders.of_origin(origin)
        usable = np.where(loading.orders.usable(graph, origin), costs, np.inf)
    load = logit_loading(graph, one, gamma, max_links, own_order)(costs)
    flows = np.zeros(len(choices.link))
    flows[first_arc : first_arc + len(costs)] = cars * load.flows

    def route(arcs: list[int]) -> Route:
        share = exp(min(-load.value - costs[arcs].sum(), 0.0) / gamma)
        return _route(choices, pair, cars * share, first_arc + np.array(arcs))

    return flows, map(route, cheapest_walks(graph, usable, source, int(target), max_links))


def _class_of(choices: RouteChoice, pair: int) -> tuple[GraphLoading, Floats, int, int]:
    """The loading of a pair's class, its costs, the pair's place in it, and its first arc."""
    first_arc = 0
    for own, costs in choices.by_class():
        if pair < len(own.trips.demand):
            break
        pair, first_arc = pair - len(own.trips.demand), first_arc + len(costs)
    return own, costs, pair, first_arc
