"""A network as the kernels see it: adjacency arrays, and trips grouped by origin."""

from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Index, Ints, Offsets
from eqcore.network import Demand, Network

_MAX_BLOCKS = 48

Node = int | np.int64  # inside a kernel the two are one type


class Graph(NamedTuple):
    """Links by their ends: node v leaves by `out_link[first_out[v]:first_out[v + 1]]`.

    A node that routes may not cross is split in two. The original keeps the links that leave it,
    and a copy numbered after all the originals takes those that arrive.
    """

    tail: Index
    head: Index
    first_out: Index
    out_link: Index
    out_head: Index
    first_in: Index
    in_link: Index
    in_tail: Index


class Trips(NamedTuple):
    """Pairs in the demand's order: origin number o owns `first_pair[o]:first_pair[o + 1]`."""

    origin: Index  # the node of each origin
    first_pair: Offsets
    destination: Index  # by pair
    demand: Floats  # by pair


def node_count(graph: Graph) -> int:
    return len(graph.first_out) - 1


def arrival_nodes(network: Network) -> Index:
    """For each of the network's nodes, the graph's node at which routes reach it."""
    closed = ~network.through
    copies = network.node_count + np.cumsum(closed) - 1
    return np.where(closed, copies, np.arange(network.node_count)).astype(np.uint32)


def build_graph(network: Network) -> Graph:
    nodes = network.node_count + int((~network.through).sum())
    tail, head = network.tail.astype(np.uint32), arrival_nodes(network)[network.head]
    return graph_between(tail, head, nodes)


def graph_between(tail: Index, head: Index, nodes: int) -> Graph:
    def star(near: Index, far: Index) -> tuple[Index, Index, Index]:
        first = np.zeros(nodes + 1, np.uint32)
        first[1:] = np.cumsum(np.bincount(near, minlength=nodes))
        links = np.argsort(near, kind="stable").astype(np.uint32)
        return first, links, far[links]

    return Graph(tail, head, *star(tail, head), *star(head, tail))


def build_trips(network: Network, demand: Demand, scale: float = 1.0) -> Trips:
    return trips_to(arrival_nodes(network), demand, scale)


def trips_to(arrival: Index, demand: Demand, scale: float) -> Trips:
    """`arrival` is the graph's node at which routes reach each of the network's."""
    origin: Ints = demand.origin
    starts = np.flatnonzero(np.diff(origin, prepend=-1))
    return Trips(
        origin[starts].astype(np.uint32),
        np.append(starts, len(origin)).astype(np.int64),
        arrival[demand.destination],
        demand.trips * scale,
    )


def origin_blocks(trips: Trips, multiple: int = 4) -> Offsets:
    """Where each block of origins starts, and the last one ends."""
    origins = len(trips.origin)
    size = multiple * max(-(-origins // (multiple * _MAX_BLOCKS)), 1)
    return np.append(np.arange(0, origins, size), origins).astype(np.int64)
