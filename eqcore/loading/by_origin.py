"""What a logit loading can tell beyond Φ and the link flows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqcore.arrays import Floats, Index


class ByOrigin(NamedTuple):
    """A loading's flows before they are added up. Arrays with no rows ask a kernel for none."""

    flows: NDArray[np.float32]  # (origins, links)
    order: Index  # (origins, nodes): each origin's nodes, nearest first
    reached: Index  # (origins,): how many entries of each order count
    pair_times: Floats = np.empty(0)  # (pairs,): the soft minimum of each pair's route times


def blank(origins: int, links: int, nodes: int) -> ByOrigin:
    return ByOrigin(
        np.zeros((origins, links), np.float32),
        np.zeros((origins, nodes), np.uint32),
        np.zeros(origins, np.uint32),
    )


NO_PARTS = blank(0, 0, 0)
