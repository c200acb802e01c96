"""The links on which two options of a choice differ, which a shift between them moves flow on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqcore.arrays import Floats, Index
from eqcore.compiled import inlined, kernel
from eqcore.methods.route_projection.choices import Choices


class Moved(NamedTuple):
    """The links that one shift moves flow on (`sign` 1) or off (−1)."""

    marked: NDArray[np.int8]  # by link; 0 between shifts
    link: Index
    sign: Floats


@kernel
def room_to_move(choices: Choices, links: int) -> Moved:
    most = 1
    for option in range(len(choices.flow)):
        most = max(most, 2 * (choices.start[option + 1] - choices.start[option]) + 1)
    return Moved(np.zeros(links, np.int8), np.empty(most, np.uint32), np.empty(most))


@inlined
def list_moved(choices: Choices, slow: int, fast: int, moved: Moved) -> np.uint64:
    """Fill `moved` for a shift from one option to another, and return the number of its links.

    A route that evades a ban can cross a link twice. That link is then listed twice.
    """
    size, marked = np.uint64(0), moved.marked
    gaining = range(np.uint64(choices.start[fast]), np.uint64(choices.start[fast + 1]))
    for k in gaining:
        marked[choices.links[k]] += 1
    for k in range(np.uint64(choices.start[slow]), np.uint64(choices.start[slow + 1])):
        link = choices.links[k]
        shared = marked[link] > 0
        moved.link[size], moved.sign[size] = link, -1.0
        size += np.uint64(not shared)
        marked[link] -= shared
    for k in gaining:
        link = choices.links[k]
        own = marked[link] > 0
        moved.link[size], moved.sign[size] = link, 1.0
        size += np.uint64(own)
        marked[link] -= own
    return size
