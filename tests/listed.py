"""Small networks with classes and turns, and every legal route of theirs, listed one by one."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import linprog

from eqcore.loading.shortest.skims import unrouted_by_class
from eqcore.network import Demand, Turns, VehicleClass, with_classes
from tests.networks import random_network, walks


def random_turns(network, random):
    links = range(network.link_count)
    onward = [np.flatnonzero(network.tail == network.head[link]).tolist() for link in links]
    turns = np.array([(link, after) for link in links for after in onward[link]])
    penalty = random.choice([0, 0.7, 2, np.inf], len(turns), p=[0.6, 0.15, 0.1, 0.15])
    sequences = []
    for length in random.choice([3, 4], random.integers(8)):
        sequence = [random.integers(len(links))]
        while len(sequence) < length:
            sequence.append(random.choice(onward[sequence[-1]]))
        sequences.append(tuple(sequence))
    return Turns(*turns.T, penalty, sequences, no_u_turns=random.random() < 0.4)


def mixed_network(seed, classes=True, turns=True, nodes=4):
    """Random, with tolls and lengths. The trips that have no route are left out."""
    random, network = np.random.default_rng([seed, 1]), random_network(seed, nodes)
    links = network.link_count
    tolls = random.uniform(0, 3, links) * (random.random(links) < 0.3)
    network = replace(network, toll=tolls, length=random.random(links), toll_factor=0.5)
    if turns:
        network = replace(network, turns=random_turns(network, random))
    if classes:
        others = random_network(seed + 1, nodes).demand
        barred = random.integers(links, size=2)
        fleet = [
            VehicleClass("car", network.demand),
            VehicleClass("truck", replace(others, trips=others.trips / 3), 2.5, 0.1, 0.8, barred),
        ]
        network = with_classes(network, fleet)
    served = []
    for own, cut_off in unrouted_by_class(network):
        ends = (np.delete(part, cut_off) for part in list(vars(own.demand).values())[:3])
        served.append(replace(own, demand=Demand(*ends)))
    return with_classes(network, served) if classes else replace(network, demand=served[0].demand)


def penalty_of(network, route):
    turns, total = network.turns, 0.0
    for before, after in pairwise(route):
        total += turns.penalty[(turns.from_link == before) & (turns.to_link == after)].sum()
        if turns.no_u_turns and network.tail[before] == network.head[after]:
            return np.inf
    parts = {tuple(route[i : i + n]) for n in (3, 4) for i in range(len(route))}
    return total if parts.isdisjoint(turns.banned_sequences) else np.inf


class Options(NamedTuple):
    """One class's routes between one pair."""

    vehicles: VehicleClass
    trips: float
    usage: np.ndarray  # (routes, links)
    penalty: np.ndarray
    fixed: np.ndarray  # all that the result's times leave out, the penalty included


def options_of(network, own, origin, destination, trips, max_links):
    priced = np.zeros(network.link_count)
    if network.classes:
        toll = network.toll_factor if own.toll_factor is None else own.toll_factor
        priced = network.charge + toll * network.toll + (own.distance_factor or 0) * network.length
    routes = [
        (route, penalty)
        for route in walks(network, origin, destination, max_links)
        if (penalty := penalty_of(network, route)) < np.inf and not {*route} & {*own.barred}
    ]
    usage = np.array([np.bincount(route, minlength=len(priced)) for route, _ in routes])
    usage, penalty = usage.reshape(-1, len(priced)), np.array([each for _, each in routes])
    return Options(own, trips, usage, penalty, penalty + usage @ priced)


def listed(network, max_links):
    return [
        options_of(network, own, *pair, max_links)
        for own in network.classes or [VehicleClass("all", network.demand)]
        for pair in zip(own.demand.origin, own.demand.destination, own.demand.trips, strict=True)
    ]


def program(everyone, times, limit):
    usage = np.concatenate([o.vehicles.pce * o.usage for o in everyone])
    cost = usage @ times + np.concatenate([o.vehicles.pce * o.fixed for o in everyone])
    serves = block_diag(*(np.ones(len(o.fixed)) for o in everyone))
    limited = np.isfinite(limit)
    return linprog(cost, usage.T[limited], limit[limited], serves, [o.trips for o in everyone])
