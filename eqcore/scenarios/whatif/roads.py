"""A network with new roads after its own links."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count, islice
from typing import Any

import numpy as np

from eqcore.arrays import Floats, Ints, Offsets
from eqcore.network import Network
from eqcore.network.columns import LINK_COLUMNS, USUAL_B, USUAL_POWER
from eqcore.network.curves import USUAL_CURVE
from eqcore.network.network import Id
from eqcore.scenarios.whatif.edits import NewRoad, check
from eqcore.solving.generalised_cost import folded_capacities

NAME = "New road"


def with_roads(network: Network, roads: Sequence[NewRoad]) -> Network:
    """Each has the usual BPR curve and no toll, is open to every class, and is drawn straight."""
    if not roads:
        return network
    for road in roads:
        check(network, road)
    tail, head, time, capacity = (np.array(part) for part in zip(*roads, strict=True))
    limited = np.isfinite(capacity)
    b, capacity = np.where(limited, USUAL_B, 0.0), np.where(limited, capacity, 1.0)
    if folded_capacities(network) is not None:
        b, capacity = b / capacity**USUAL_POWER, np.ones(len(roads))
    added: dict[str, Any] = {
        name: np.full(len(roads), column.default) for name, column in LINK_COLUMNS.items()
    }
    added |= {"tail": tail, "head": head, "free_flow": time, "capacity": capacity, "b": b}
    for name, usual in USUAL_CURVE.items():
        added[name] = np.full(len(roads), usual)
    added["length"] = _lengths(network, tail, head, time)
    changes: dict[str, Any] = {
        name: np.append(getattr(network, name), values) for name, values in added.items()
    }
    changes["link_ids"] = [*network.link_ids, *_free_ids(network.link_ids, len(roads))]
    changes["link_names"] = [*network.link_names, *[NAME] * len(roads)]
    if network.shapes is not None:
        points = np.zeros((network.node_count, 2))
        points = points if network.coordinates is None else network.coordinates
        changes["shapes"] = [*network.shapes, *np.stack([points[tail], points[head]], axis=1)]
    return replace(network, **changes)


def usual_road(network: Network, tail: int, head: int) -> NewRoad:
    """A straight road that is as fast as the network's others, and of a middling capacity."""
    ends, limited = (np.array([tail]), np.array([head])), network.congestible
    time = float(np.median(network.free_flow))
    if network.coordinates is not None:
        straight = _distances(network, network.tail, network.head).sum() or 1.0
        time = float(_distances(network, *ends)[0] * network.free_flow.sum() / straight)
    folded = folded_capacities(network)
    capacities = (network.capacity if folded is None else folded)[limited]
    return NewRoad(tail, head, time, np.median(capacities) if limited.any() else np.inf)


def _free_ids(taken: Sequence[Id], wanted: int) -> list[Id]:
    """The next numbers, where the links have numbers."""
    numbers = [each for each in taken if not isinstance(each, str)]
    if len(numbers) == len(taken):
        return list(islice(count(max(numbers) + 1), wanted))
    names = (name for number in count(1) if (name := f"new-{number}") not in taken)
    return list(islice(names, wanted))


def _lengths(network: Network, tail: Offsets, head: Offsets, time: Floats) -> Floats:
    """In the proportion that the other links have to their straight lines, or else to their times.

    A road of no length would escape the distance factor.
    """
    theirs, ours = network.free_flow, time
    if network.coordinates is not None:
        theirs = _distances(network, network.tail, network.head)
        ours = _distances(network, tail, head)
    return ours * float(network.length.sum() / (theirs.sum() or 1.0))


def _distances(network: Network, tail: Ints | Offsets, head: Ints | Offsets) -> Floats:
    """In a straight line, and in the unit of the coordinates."""
    points = network.coordinates
    assert points is not None
    if network.geographic:
        points = points * [np.cos(np.radians(points[:, 1].mean())), 1.0]
    return np.asarray(np.hypot(*(points[head] - points[tail]).T), np.float64)
