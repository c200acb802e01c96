"""Routes, a link's users and turning flows, against routes listed one by one."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pytest

import eqcore
from eqcore.builders.grid import grid
from eqcore.network import VehicleClass, with_classes
from eqcore.scenarios.routes.choices import RouteChoice
from eqcore.scenarios.routes.users import trace_users
from eqcore.work import finish
from tests.listed import mixed_network, penalty_of
from tests.networks import walks

MODELS = {
    "beckmann": {},
    "stable": {"mu": 0, "capacity_scale": 30},
    "walks": {"gamma": 1.5, "max_links": 6},
    "stable walks": {"gamma": 1.5, "max_links": 6, "mu": 0, "capacity_scale": 30},
    "acyclic": {"gamma": 1.5, "routes": "acyclic"},
    "stable acyclic": {"gamma": 1.5, "routes": "acyclic", "mu": 0, "capacity_scale": 30},
    "system": {"objective": "system"},
    "system walks": {"gamma": 1.5, "max_links": 6, "objective": "system"},
}
NETWORKS = {"both": (3, True, True), "turns": (4, False, True), "neither": (5, False, False)}


class Listed(NamedTuple):
    vehicles: VehicleClass
    ends: tuple
    links: tuple
    trips: float
    time: float
    toll: float


def classes(network):
    return network.classes or [VehicleClass("all", network.demand)]


def picked(network, own):
    return {"vehicle_class": own.name} if network.classes else {}


def minutes(result, own, links):
    """A route's time and toll, from the definitions."""
    network, links = result.network, list(links)
    toll = network.toll[links].sum() * (own.toll_factor or network.toll_factor)
    time = result.times[links].sum() + penalty_of(network, links)
    time += (own.distance_factor or 0) * network.length[links].sum()
    time -= 0 if network.classes else toll
    return time, toll + (0 if result.tolls is None else result.tolls[links].sum())


def every_route(result):
    """For walks, from the definition of logit choice. Otherwise, as `pair_routes` lists them."""
    network, found = result.network, []
    for own in classes(network):
        demand = own.demand
        for *nodes, trips in zip(demand.origin, demand.destination, demand.trips, strict=True):
            ends = tuple(network.node_ids[node] for node in nodes)
            if result.max_links:
                routes = [
                    tuple(route)
                    for route in walks(network, *nodes, result.max_links)
                    if penalty_of(network, route) < np.inf and not {*route} & {*own.barred}
                ]
                costs = np.array([sum(minutes(result, own, route)) for route in routes])
                weights = np.exp((costs.min() - costs) / result.model.gamma)
                flows = trips * weights / weights.sum()
            else:
                table = eqcore.pair_routes(result, *ends, most=10_000, **picked(network, own))
                table = table[table.route != "others"]
                routes = [tuple(link - 1 for link in links) for links in table.links]
                flows = table.trips
            for route, flow in zip(routes, flows, strict=True):
                found.append(Listed(own, ends, route, flow, *minutes(result, own, route)))
    return found


@pytest.fixture(scope="module", params=[(n, m) for n in NETWORKS for m in MODELS], ids=" ".join)
def solved(request):
    network, model = request.param
    result = eqcore.solve(mixed_network(*NETWORKS[network]), gap=1e-13, **MODELS[model])
    assert result.relative_gap < 1e-10
    return result, every_route(result)


def near(expected):
    return pytest.approx(expected, rel=1e-4, abs=1e-4)


def test_routes_are_legal_and_make_up_the_flows(solved):
    result, routes = solved
    flows = np.zeros(result.network.link_count)
    for route in routes:
        assert route.time < np.inf and not {*route.links} & {*route.vehicles.barred}
        np.add.at(flows, list(route.links), route.trips * route.vehicles.pce)
    assert flows == near(result.flows)


def test_a_pairs_routes_have_their_classs_own_times_and_tolls(solved):
    result, routes = solved
    network = result.network
    for ends in {route.ends for route in routes}:
        own = {(r.vehicles.name, r.links): r for r in routes if r.ends == ends}
        table = eqcore.pair_routes(result, *ends, most=3)
        assert ("class" in table) == bool(network.classes)
        for row in table[table.route != "others"].to_dict("records"):
            route = own[row.get("class", "all"), tuple(link - 1 for link in row["links"])]
            assert (row["trips"], row["time"], row["toll"]) == near(route[3:])
        assert table.trips.sum() == near(sum(route.trips for route in own.values()))
        total = sum(route.trips * route.time for route in own.values())
        assert (table.trips * table.time).sum() == near(total)


def test_a_links_users_and_where_they_drive(solved):
    result, routes = solved
    network, link = result.network, int(result.flows.argmax())
    for own in classes(network):
        by_pair, flows = Counter(), np.zeros(network.link_count)
        for route in routes:
            if route.vehicles.name == own.name:
                by_pair[route.ends] += (trips := route.trips * route.links.count(link))
                np.add.at(flows, list(route.links), trips * own.pce)
        table = eqcore.link_users(result, link + 1, **picked(network, own))
        found = {(row.origin, row.destination): row.trips for row in table.itertuples()}
        assert {ends: found.get(ends, 0) for ends in by_pair} == near(dict(by_pair))
        users = finish(trace_users(RouteChoice(result), link, **picked(network, own)))
        assert users.flows == pytest.approx(flows, abs=1e-3 * result.flows[link])
    everyone = eqcore.link_users(result, link + 1)
    assert everyone["cars" if network.classes else "trips"].sum() == near(result.flows[link])


def test_turning_flows(solved):
    result, routes = solved
    network, table = result.network, eqcore.turning_flows(result)
    turns = list(zip(table.from_link - 1, table.to_link - 1, strict=True))
    cars, vehicles = Counter(), Counter()
    for route in routes:
        for turn in pairwise(route.links):
            cars[turn] += route.trips * route.vehicles.pce
            vehicles[route.vehicles.name, turn] += route.trips
    assert cars and set(cars) <= set(turns)
    assert list(table.flow) == near([cars[turn] for turn in turns])
    assert list(table.penalty) == [penalty_of(network, turn) for turn in turns]
    for own in network.classes:
        assert list(table[f"flow_{own.name}"]) == near([vehicles[own.name, t] for t in turns])
    for node in network.node_ids:
        one = eqcore.turning_flows(result, node)
        assert list(one.flow) == pytest.approx(list(table.flow[table.via_node == node]))


def test_one_class_of_cars_has_the_tables_of_no_classes():
    plain = mixed_network(2, classes=False)
    plain = replace(plain, distance_factor=0.3)
    fleet = with_classes(plain, [VehicleClass("car", plain.demand)])
    one, other = (eqcore.what_if(n, toll={1: 1}, gamma=1).pairs() for n in (plain, fleet))
    assert list(other.pop("class").unique()) == ["car"]
    assert other.to_numpy(float) == near(one.to_numpy(float))


def test_an_unknown_class_or_node_is_refused():
    mixed, plain = eqcore.solve(mixed_network(3)), eqcore.solve(grid(2, 2))
    for ask, words in [
        (lambda: eqcore.link_users(mixed, 1, vehicle_class="bus"), "Choose from: car, truck"),
        (lambda: eqcore.pair_routes(plain, 1, 4, vehicle_class="bus"), "vehicles are alike"),
        (lambda: eqcore.turning_flows(plain, 99), "no node with the id 99"),
    ]:
        with pytest.raises(eqcore.InputError, match=words):
            ask()
