"""Which way a turn goes on the map."""

import numpy as np

from eqcore.arrays import Floats
from eqcore.network.network import Network

_STRAIGHT, _BACK = 35.0, 160.0  # degrees off the line of approach


def turn_kind(network: Network, points: Floats, before: int, after: int) -> str:
    """GMNS's word for it: left, right, thru or uturn. `points` places the nodes."""
    if network.tail[before] == network.head[after]:
        return "uturn"
    arriving, leaving = _steps(network, points, before)[-1], _steps(network, points, after)[0]
    angle = np.angle(leaving * arriving.conjugate(), deg=True)
    if abs(angle) < _STRAIGHT:
        return "thru"
    return "uturn" if abs(angle) > _BACK else "left" if angle > 0 else "right"


def _steps(network: Network, points: Floats, link: int) -> list[complex]:
    """The link's straight stretches, east plus i times north."""
    ends = [network.tail[link], network.head[link]]
    line = points[ends] if network.shapes is None else network.shapes[link]
    east = np.cos(np.radians(line[0, 1])) if network.geographic else 1.0
    return [step for step in (np.diff(line, axis=0) @ [east, 1j]).tolist() if step] or [0j]
