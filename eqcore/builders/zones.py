"""Zones for a network that names none."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from eqcore.arrays import Floats, Ints
from eqcore.builders.fastest import quickest_links
from eqcore.network import Network
from eqcore.network.graphs import largest_strong_component

MAX_GENERATED = 100
MAX_USED = 250  # of a network's own zones: the pairs, and so the work, grow as its square


class Zones(NamedTuple):
    nodes: Ints
    sizes: Floats  # people, or anything in proportion to them


def choose_zones(network: Network, random: np.random.Generator) -> Zones:
    """The network's own zones, taken as equal in size, or generated ones when it has none."""
    nodes = network.zones
    if len(nodes) < 2:
        return generate_zones(network, random)
    if len(nodes) > MAX_USED:
        nodes = np.sort(random.choice(nodes, MAX_USED, replace=False))
    return Zones(nodes, np.ones(len(nodes)))


def generate_zones(network: Network, random: np.random.Generator) -> Zones:
    """Split the network into districts, and let the widest junction of each stand for it.

    A district's size is its count of junctions, which are dense where people are. No node or
    link is added.
    """
    count = network.node_count
    usable = largest_strong_component(network.tail, network.head, count)
    if 2 * usable.sum() <= count:  # Mostly one way, as a textbook's networks are.
        usable = np.isin(np.arange(count), [network.tail, network.head])
    wanted = min(int(usable.sum()), MAX_GENERATED, max(8, round(2 * np.sqrt(usable.sum()))))
    district = _districts(network, np.flatnonzero(usable).astype(np.int32), wanted, random)

    width = np.where(network.congestible, network.capacity, network.capacity.max())
    widest = np.minimum(*(np.bincount(ends, width, count) for ends in (network.tail, network.head)))
    ranked = np.argsort(-widest, kind="stable")
    ranked = ranked[usable[ranked]]
    _, first, sizes = np.unique(district[ranked], return_index=True, return_counts=True)
    order = np.argsort(ranked[first])
    return Zones(ranked[first][order].astype(np.int32), sizes[order].astype(np.float64))


def _districts(network: Network, nodes: Ints, count: int, random: np.random.Generator) -> Ints:
    """By node: its nearest centre. Each is drawn in proportion to its distance from the others."""
    graph, _ = quickest_links(network.tail, network.head, network.free_flow, network.node_count)
    graph = graph.maximum(graph.T).tocsr()
    distance = np.full(network.node_count, np.inf)
    district = np.zeros(network.node_count, np.int32)
    for number in range(count):
        away = distance[nodes]
        odds = np.isinf(away) if np.isinf(away).any() else away
        centre = random.choice(nodes, p=odds / odds.sum())
        reached = dijkstra(graph, indices=centre, limit=away.max())
        district[reached < distance] = number
        distance = np.minimum(distance, reached)
    return district
