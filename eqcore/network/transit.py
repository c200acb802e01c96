"""How long each trip takes by the other mode: transit, or whatever people do instead of driving."""

from dataclasses import dataclass

import numpy as np

from eqcore.arrays import Floats, Ints
from eqcore.errors import InputError
from eqcore.network.demand import frozen


@dataclass(frozen=True, eq=False)
class Transit:
    """One entry a pair, as positions in `Network.node_ids`, sorted by origin and destination.

    A pair that is left out has no other mode.
    """

    origin: Ints
    destination: Ints
    minutes: Floats

    def __post_init__(self) -> None:
        origin, destination = (np.asarray(a, np.int64) for a in (self.origin, self.destination))
        minutes = np.asarray(self.minutes, np.float64)
        if minutes.ndim != 1 or not origin.shape == destination.shape == minutes.shape:
            raise InputError("The other mode needs one origin and one destination for each time.")
        pairs, first = np.unique(origin << 32 | destination, return_index=True)
        if len(pairs) < len(origin):
            raise InputError("The other mode has two times for one pair of zones.")
        object.__setattr__(self, "origin", frozen(origin[first], np.int32))
        object.__setattr__(self, "destination", frozen(destination[first], np.int32))
        object.__setattr__(self, "minutes", frozen(minutes[first], np.float64))

    def times(self, origin: Ints, destination: Ints) -> Floats:
        """The minutes between these nodes; infinite where there is no other mode."""
        known = self.origin.astype(np.int64) << 32 | self.destination
        wanted = origin.astype(np.int64) << 32 | destination
        place = np.searchsorted(known, wanted)
        found = np.append(known, -1)[place] == wanted
        return np.where(found, np.append(self.minutes, np.inf)[place], np.inf)
