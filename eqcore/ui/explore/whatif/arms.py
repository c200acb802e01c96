"""The streets that meet at a junction, and the directions in which its diagram draws them."""

from collections import Counter
from math import pi, tau
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from eqcore.arrays import Floats
from eqcore.network import Network

_LEAST_ANGLE = 0.4 * pi  # between two arms, where there is room: their lanes must not overlap
_PUSHES = 200

_layouts: WeakKeyDictionary[Network, Floats] = WeakKeyDictionary()


class Arms(NamedTuple):
    """An arm is a link that arrives, one that leaves, or one of each to the same neighbour."""

    neighbours: list[int]
    angles: list[float]  # radians, anticlockwise from east
    arriving: dict[int, int]  # by link, its arm
    leaving: dict[int, int]


def arms_of(network: Network, junction: int) -> Arms:
    numbers: dict[tuple[int, int], int] = {}
    angles, by_link = [], []
    for here, there in (network.head, network.tail), (network.tail, network.head):
        own, parallel = {}, Counter[int]()
        for link in np.flatnonzero(here == junction).tolist():
            parallel[neighbour := int(there[link])] += 1
            if (street := (neighbour, parallel[neighbour])) not in numbers:
                numbers[street] = len(numbers)
                angles.append(_angle(network, link, outward=here is network.tail))
            own[link] = numbers[street]
        by_link.append(own)
    return Arms([neighbour for neighbour, _ in numbers], _apart(angles), *by_link)


def _angle(network: Network, link: int, *, outward: bool) -> float:
    line = _positions(network)[[network.tail[link], network.head[link]]]
    if network.shapes is not None and network.coordinates is not None:
        line = network.shapes[link]
    line = line if outward else line[::-1]
    east, north = line[max(1, len(line) // 3)] - line[0]
    east *= np.cos(np.radians(line[0, 1])) if network.geographic else 1.0
    return float(np.arctan2(north, east))


def _positions(network: Network) -> Floats:
    from eqcore.network.layout import node_positions  # SciPy is slow to import

    if network not in _layouts:
        _layouts[network] = node_positions(network)
    return _layouts[network]


def _apart(angles: list[float]) -> list[float]:
    """In the same order round the junction, with neighbours that are too close pushed apart."""
    if len(angles) < 2:
        return angles
    order = np.argsort(angles, kind="stable")
    spread, least = np.array(angles)[order], min(_LEAST_ANGLE, tau / len(angles))
    for _ in range(_PUSHES):
        short = np.maximum(least - np.diff(spread, append=spread[0] + tau), 0.0)
        spread += (np.roll(short, 1) - short) / 3
    return [float(angle) for angle in spread[np.argsort(order)]]
