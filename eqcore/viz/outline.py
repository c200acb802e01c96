"""A network's drawing, as the live map takes it: sent once, whatever is then shown on it."""

import json
from collections import defaultdict
from collections.abc import Callable
from hashlib import blake2b
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from eqcore.arrays import Flags, Floats, Ints
from eqcore.io.parsing.options import METRES
from eqcore.network import Network
from eqcore.viz.recording import encode

# By network: a fuller one of the same place, whose streets are drawn faintly under it.
GROUNDS: WeakKeyDictionary[Network, Callable[[], Network]] = WeakKeyDictionary()

_CITY_LINKS = 500
_LABELLED_NODES = 30  # up to which the map shows their names
_NAMED_STREETS, _LONGEST_NAME = 300, 34
_METRES_A_DEGREE = 111_195.0  # of latitude

_drawn: WeakKeyDictionary[Network, dict[str, Any]] = WeakKeyDictionary()


def outline(network: Network) -> dict[str, Any]:
    """Shapes and names. Its `id` is the same for networks that look the same."""
    if network not in _drawn:
        data = _describe(network)
        digest = blake2b(json.dumps(data).encode(), digest_size=8).hexdigest()
        _drawn[network] = data | {"id": digest}
    return _drawn[network]


def _describe(network: Network) -> dict[str, Any]:
    nodes = network.coordinates
    if nodes is None:
        from eqcore.network.layout import schematic_layout

        nodes = schematic_layout(network)
    if network.shapes is None or network.coordinates is None:
        points = nodes[np.column_stack([network.tail, network.head]).ravel()]
        counts = np.full(network.link_count, 2)
        rank = parallel_ranks(network)
    else:
        points = np.concatenate(network.shapes)
        counts = np.array([len(shape) for shape in network.shapes])
        rank = parallel_ranks(network) * (counts == 2)
    connectors = _connectors(network)
    low, high = _heart(nodes[network.tail[~connectors]], points)
    middle = (low + high) / 2
    stretch = np.array([np.cos(np.radians(middle[1])) if network.geographic else 1.0, -1.0])
    stretch /= np.abs((high - low) * stretch).max() or 1.0

    def on_screen(places: Floats) -> str:
        return encode(np.clip((places - middle) * stretch, -1e6, 1e6), "<f4")

    ground = _ground(network)
    names = {name: index for index, name in enumerate(dict.fromkeys(network.link_names))}
    return {
        "size": np.abs((high - low) * stretch).round(6).tolist(),
        "reach": max(0.5, float(np.abs((points - middle) * stretch).max())),
        "points": on_screen(points),
        "starts": encode(np.append(0, counts.cumsum()), "<i4"),
        "nodes": on_screen(nodes),
        "nodeIds": [str(node) for node in network.node_ids],
        "labelled": network.node_count <= _LABELLED_NODES,
        "tail": encode(network.tail, "<i4"),
        "head": encode(network.head, "<i4"),
        "zones": encode(network.zones, "<i4"),
        "names": list(names),
        "nameOf": encode([names[name] for name in network.link_names], "<i4"),
        "ranks": encode(np.minimum(rank, 255), "u1"),
        "connectors": encode(connectors, "u1"),
        "credit": network.credit,
        "metres": _metres(network, (nodes - middle) * stretch, abs(stretch[1])),
        "mainStreets": [names[name] for name in _main_streets(network, connectors)],
        "ground": ground and {"points": on_screen(ground[0]), "starts": encode(ground[1], "<i4")},
    }


def _metres(network: Network, nodes: Floats, units_a_degree: float) -> float | None:
    """The length of one unit of the drawing, unless the drawing is not to scale."""
    if network.coordinates is None:
        return None
    if network.geographic:
        return _METRES_A_DEGREE / float(units_a_degree)
    drawn = np.hypot(*(nodes[network.head] - nodes[network.tail]).T)
    known = (drawn > 0) & (network.length > 0)
    if network.length_unit not in METRES or not known.any():
        return None
    low, high = np.quantile(network.length[known] / drawn[known], [0.1, 0.6])
    return float(low) * METRES[network.length_unit] if high < 1.1 * low else None


def _main_streets(network: Network, connectors: Flags) -> list[str]:
    """A real city's street names, the one with the most road space first."""
    if not network.geographic:
        return []
    space: defaultdict[str, float] = defaultdict(float)
    for link in np.flatnonzero(~connectors).tolist():
        space[network.link_names[link]] += network.capacity[link] * network.free_flow[link]
    named = [name for name in space if 0 < len(name) <= _LONGEST_NAME]
    return sorted(named, key=lambda name: -space[name])[:_NAMED_STREETS]


def _ground(network: Network) -> tuple[Floats, Ints] | None:
    """The points of the streets drawn under the network, and where each street starts."""
    streets = GROUNDS[network]() if network in GROUNDS else None
    if streets is None or streets.shapes is None:
        return None
    ends = np.sort([streets.tail, streets.head], axis=0)
    once = np.unique(ends, axis=1, return_index=True)[1]  # one direction of each
    shapes = [streets.shapes[link] for link in once[~_connectors(streets)[once]]]
    return np.concatenate(shapes), np.cumsum([0, *map(len, shapes)], dtype=np.int32)


def _heart(junctions: Floats, points: Floats) -> tuple[Floats, Floats]:
    """The corners of the first view: everything, unless a few far roads would shrink a city."""
    low, high = points.min(axis=0), points.max(axis=0)
    if len(junctions) >= _CITY_LINKS:
        inner_low, inner_high = np.quantile(junctions, [0.02, 0.98], axis=0)
        if 0 < (inner_high - inner_low).max() < 0.75 * (high - low).max():
            return inner_low, inner_high
    return low, high


def parallel_ranks(network: Network) -> Ints:
    """By link: how many earlier links join the same two nodes in the same direction."""
    pair = network.tail.astype(np.int64) * network.node_count + network.head
    order = np.argsort(pair, kind="stable")
    earlier = np.empty(len(pair), np.int32)
    earlier[order] = np.arange(len(pair)) - np.searchsorted(pair[order], pair[order])
    return earlier


def _connectors(network: Network) -> Flags:
    """By link: is it no road, but only a zone's way onto the roads?"""
    zone = np.isin(np.arange(network.node_count), network.zones)
    closed = ~(network.through[network.tail] & network.through[network.head])
    instant = (network.free_flow == 0) & (zone[network.tail] | zone[network.head])
    connectors: Flags = ~network.congestible & (closed | instant) & network.congestible.any()
    return connectors
