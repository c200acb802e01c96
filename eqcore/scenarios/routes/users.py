"""The users of one link: whose trips make up its flow, and where else they drive."""

from copy import copy
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from eqcore.arrays import Floats, dot
from eqcore.loading.by_class import split_arcs, split_pairs
from eqcore.loading.routes import link_flows, route_times
from eqcore.network.network import Id
from eqcore.scenarios.routes.choices import RouteChoice
from eqcore.scenarios.routes.names import find_link
from eqcore.scenarios.routes.pairs import by_zones
from eqcore.solving import Result
from eqcore.work import Work, finish

if TYPE_CHECKING:
    import pandas as pd

_NUDGE = 1e-4  # of γ
_ROUNDING = 1e-8  # of a link's flow, once a difference has been divided by the nudge


class Users(NamedTuple):
    table: "pd.DataFrame"  # as `link_users` gives it
    flows: Floats  # by link: where those trips drive, before and after, in cars
    cars: float  # on the link itself


def link_users(result: Result, link_id: Id, *, vehicle_class: str | None = None) -> "pd.DataFrame":
    """The pairs of zones that use a link, the largest first.

    The columns are `origin`, `destination`, `trips` (on this link), `share` (of its flow) and
    `demand` (all the pair's trips). The trips add up to the link's flow, so a driver who loops
    over it counts each time. At γ = 0 this is one of many splits that give the same link flows.

    With classes, a row is one class of a pair, and `class` names it. Then `trips` counts vehicles,
    and it is `cars`, their car equivalents, that add up to the flow. `vehicle_class` keeps that
    class's rows alone, with shares of its own flow.
    """
    choices = RouteChoice(result)
    link = find_link(result.network, link_id)
    return _table(choices, finish(_passes(choices, link, vehicle_class)))


def trace_users(choices: RouteChoice, link: int, vehicle_class: str | None = None) -> Work[Users]:
    passes = yield from _passes(choices, link, vehicle_class)
    cars = dot(passes, choices.loading.trips.demand)
    return Users(_table(choices, passes), _their_flows(choices, link, passes, cars), cars)


def _passes(choices: RouteChoice, link: int, vehicle_class: str | None) -> Work[Floats]:
    """By pair: how often its mean trip passes the link. 0 for other classes than the one given."""
    counted = choices.pairs.of_class(choices.network, vehicle_class)
    [passes] = yield from choices.means(_only(choices, link))
    return np.where(counted, passes, 0.0)


def _only(choices: RouteChoice, link: int) -> Floats:
    return np.where(choices.link == link, 1.0, 0.0)


def _table(choices: RouteChoice, passes: Floats) -> "pd.DataFrame":
    network, pairs = choices.network, choices.pairs
    trips = passes * pairs.trips
    amounts = {"trips": trips, "demand": pairs.trips, "cars": trips * pairs.pce}
    users = by_zones(network, pairs, amounts)
    users = users[users.trips > 0].sort_values("trips", ascending=False, kind="stable")
    users.insert(3, "share", users.cars / users.cars.sum())
    return (users if network.classes else users.drop(columns="cars")).reset_index(drop=True)


def _their_flows(choices: RouteChoice, link: int, passes: Floats, cars: float) -> Floats:
    """Σ x·n_link·n_e over routes, for each link e, where n counts a route's passes.

    Under logit that is Σ d·E[n_link]·E[n_e] over pairs, which is a loading, less γ·∂f_e/∂t_link,
    which a difference of two loadings gives to about four digits.
    """
    loading, routes, only = choices.loading, choices.routes, _only(choices, link)
    if routes is not None:
        weights = routes.flow * route_times(routes, only) * (passes[routes.pair] > 0)
        return choices.on_links(link_flows(routes._replace(flow=weights), len(only)))
    by_arc = np.zeros(len(only))
    parts = (split_arcs(loading, each) for each in (only, choices.arc_flows, by_arc))
    for (own, costs), own_passes, nudge, flows, theirs in zip(
        choices.by_class(), split_pairs(loading, passes), *parts, strict=True
    ):
        if own_passes.any():
            weighted = copy(own)
            weighted.trips = own.trips._replace(demand=own.trips.demand * own_passes)
            nudged = own(costs + _NUDGE * own.gamma * nudge).flows
            theirs += weighted(costs).flows + (flows - nudged) / _NUDGE
    by_link = choices.on_links(by_arc)
    return np.where(by_link > _NUDGE * cars + _ROUNDING * choices.flows, by_link, 0.0)
