"""Vehicle classes: drivers who share the roads, but not their trips, their size or their costs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf
from numbers import Real

import numpy as np

from eqcore.arrays import Ints
from eqcore.errors import InputError
from eqcore.network.demand import Demand, frozen


@dataclass(frozen=True, eq=False)
class VehicleClass:
    """`demand` counts vehicles, each of which loads a link as `pce` cars do."""

    name: str
    demand: Demand
    pce: float = 1.0
    toll_factor: float | None = None  # None: the network's
    distance_factor: float | None = None
    barred: Ints = field(default_factory=lambda: np.empty(0, np.int32))  # positions of links

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name.strip()):
            raise InputError("Each class needs a name.")
        if not (isinstance(self.pce, Real) and 0 < self.pce < inf):
            raise InputError(f"Class {self.name} has pce {self.pce}. Give a finite number above 0.")
        for name in ("toll_factor", "distance_factor"):
            factor = getattr(self, name)
            if not (factor is None or (isinstance(factor, Real) and 0 <= float(factor) < inf)):
                raise InputError(
                    f"Class {self.name} has {name} {factor}. Give a finite number, 0 or more."
                )
        object.__setattr__(self, "barred", frozen(np.unique(self.barred), np.int32))


def total_demand(classes: Sequence[VehicleClass]) -> Demand:
    """The vehicles of all classes."""
    demands = [each.demand for each in classes]
    return Demand(
        np.concatenate([demand.origin for demand in demands]),
        np.concatenate([demand.destination for demand in demands]),
        np.concatenate([demand.trips for demand in demands]),
        any(demand.estimated for demand in demands),
    )


def allowed_uses(classes: Sequence[VehicleClass]) -> dict[int, list[str]]:
    """For each link that is barred to any class, the names of those that may use it."""
    barred = {each.name: set(each.barred.tolist()) for each in classes}
    return {
        link: [name for name, links in barred.items() if link not in links]
        for link in set().union(*barred.values())
    }
