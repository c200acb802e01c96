"""Demand where there is none: a gravity model, scaled to a rush hour that the roads can carry."""

from collections.abc import Callable
from dataclasses import replace
from numbers import Integral, Real

import numpy as np

from eqcore.arrays import Floats, Ints
from eqcore.builders.fastest import FastestRoutes
from eqcore.builders.zones import Zones, choose_zones
from eqcore.errors import InputError
from eqcore.network import Demand, Network, with_classes

ESTIMATED = (
    "The demand is estimated, not measured: a gravity model, scaled to a plausible rush hour."
)
BUSY_RANGE = (0.01, 100.0)

_PULL_SPREAD = 0.5  # the standard deviation of the logarithm of a zone's jobs a head
_USUAL_LOAD = 0.9  # flow over capacity for the median driver, if all took free-flow routes
_FULLEST = 0.9  # the share of a link's capacity that the rush hour is allowed to need
_WAVES = 8


def estimate_demand(
    network: Network,
    *,
    busy: float = 1.0,
    seed: int = 0,
    zones: Zones | None = None,
    report: Callable[[str], None] = lambda doing: None,
) -> Network:
    """The network with estimated trips an hour in place of its own, and a warning that says so.

    `busy` multiplies a rush hour. Up to 1, the trips fit within the capacities, so that stable
    dynamics has an answer. The same network and seed always give the same trips. `report` is
    called between the steps, and may raise to give up.
    """
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed is {seed}. Give a whole number, 0 or more.")
    random = np.random.default_rng(seed)
    report("Estimating demand: choosing zones")
    nodes, sizes = zones or choose_zones(network, random)
    report("Estimating demand: finding routes")
    routes = FastestRoutes(network, nodes, network.free_flow)
    if not np.isfinite(routes.minutes).any():
        raise InputError(
            f"{network.name} has no demand, and no route joins two of its zones, so none can be "
            "estimated. Give a demand file."
        )
    pull = sizes * random.lognormal(0, _PULL_SPREAD, len(nodes))
    wishes = gravity(routes.minutes, sizes, pull).ravel()
    trips = _carried(network, nodes, wishes * _rush_hour_scale(network, routes, wishes), report)
    origin, destination = np.divmod(np.arange(len(trips)), len(nodes))
    rush_hour = replace(
        network,
        demand=Demand(nodes[origin], nodes[destination], trips, estimated=True),
        zones=network.zones if len(network.zones) > 1 else nodes,
        warnings=[*(w for w in network.warnings if w != ESTIMATED), ESTIMATED],
    )
    return make_busier(rush_hour, busy)


def make_busier(network: Network, busy: float) -> Network:
    """The network with `busy` times its trips."""
    least, most = BUSY_RANGE
    if not (isinstance(busy, Real) and least <= busy <= most):
        raise InputError(f"How busy is {busy}. Give {least:g} to {most:g}, where 1 is a rush hour.")
    if busy == 1:
        return network

    def scaled(demand: Demand) -> Demand:
        return replace(demand, trips=demand.trips * busy)

    if network.classes:
        return with_classes(network, [replace(c, demand=scaled(c.demand)) for c in network.classes])
    return replace(network, demand=scaled(network.demand))


def gravity(minutes: Floats, sizes: Floats, pull: Floats) -> Floats:
    """Trips (zones, zones): zone i sends sizes[i], shared as pull[j]·exp(−minutes[i, j]/θ).

    θ is half the mean time between zones, so the model suits a village and a region alike.
    """
    reach = minutes[np.isfinite(minutes)].mean() / 2
    odds = pull * np.exp(-minutes / reach)
    total = odds.sum(axis=1, keepdims=True)
    trips: Floats = sizes[:, None] * (odds / np.where(total > 0, total, 1))
    return trips


def _rush_hour_scale(network: Network, routes: FastestRoutes, wishes: Floats) -> float:
    """The factor that puts half of all free-flow driving time on links loaded to `_USUAL_LOAD`."""
    pair, link = routes.incidence()
    flows = np.bincount(link, wishes[pair], network.link_count)
    used = network.congestible & (flows > 0)
    if not used.any():
        return 1.0
    loads = flows[used] / network.capacity[used]
    weights = (flows * network.free_flow)[used]
    return _USUAL_LOAD / float(np.quantile(loads, 0.5, weights=weights, method="inverted_cdf"))


def _carried(
    network: Network, zones: Ints, wishes: Floats, report: Callable[[str], None]
) -> Floats:
    """The wished trips, less those for which there is no room.

    They set out in waves, each on the routes that the earlier waves left fastest. A wave's trips
    are cut to what the tightest link of their route still holds, and the rest try again with the
    next. So one narrow bridge thins its own trips instead of making the whole town quiet, and
    the waves together are a flow within capacity.
    """
    capacity = np.where(network.congestible, _FULLEST * network.capacity, np.inf)
    flows = np.zeros(network.link_count)
    trips = np.zeros_like(wishes)
    for wave in range(_WAVES):
        report(f"Estimating demand: {wave / _WAVES:.0%}")
        slowness = 1 / np.maximum(1 - (flows / capacity) ** 2, 0.01)
        pair, link = FastestRoutes(network, zones, network.free_flow * slowness).incidence()
        leaving = np.maximum(wishes - trips, 0) / (_WAVES - wave)
        asked = np.bincount(link, leaving[pair], network.link_count)
        room = np.maximum(capacity - flows, 0)
        tight = asked > room
        share = np.ones_like(wishes)
        held = tight[link]
        np.minimum.at(share, pair[held], room[link[held]] / asked[link[held]])
        leaving *= share
        trips += leaving
        flows += np.bincount(link, leaving[pair], network.link_count)
    return trips
