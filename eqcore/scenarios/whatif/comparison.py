"""Two equilibria side by side: the links, the pairs, and a few totals."""

from math import isfinite
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from eqcore.arrays import Flags, Floats
from eqcore.network import Network
from eqcore.scenarios.routes.pairs import Pairs, by_zones, united
from eqcore.scenarios.whatif.edits import new_roads
from eqcore.scenarios.whatif.roads import with_roads
from eqcore.scenarios.whatif.sides import Side
from eqcore.solving import Result
from eqcore.solving.result import Status, link_identities

if TYPE_CHECKING:
    import pandas as pd

NOTICED = 0.01  # minutes: a trip that changes by less neither gains nor loses


class _ByPair(NamedTuple):
    """One side's figures for the pairs of both. Means are NaN where it has no such trips."""

    trips: Floats
    time: Floats
    toll: Floats
    cut_off: Flags


class Comparison:
    """What `what_if` returns. Times and tolls are in minutes, and no time includes a toll.

    `before` and `after` are the two solves. `after` is on the edited network, which lacks the
    closed links and the trips that are cut off; the tables here have every link and pair.
    """

    def __init__(self, network: Network, before: Side, after: Side) -> None:
        self._network, self._sides = network, {"before": before, "after": after}
        self.before: Result = before.result
        self.after: Result = after.result
        parts = (part for side in (after, before) for part in (side.pairs, side.edited.cut_off))
        self._pairs = united(network, *parts)
        self._by_pair = {
            when: _by_pair(network, self._pairs, side) for when, side in self._sides.items()
        }
        self._compared = ~(self._by_pair["before"].cut_off | self._by_pair["after"].cut_off)

    @property
    def status(self) -> Status:
        """The worse of the two solves' statuses."""
        statuses: tuple[Status, ...] = ("converged", "stopped", "infeasible")
        return max(self.before.status, self.after.status, key=statuses.index)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Both solves' warnings. One that only a single side has says which."""
        before, after = self.before.warnings, self.after.warnings
        return (
            *(sentence for sentence in before if sentence in after),
            *(f"Before: {sentence}" for sentence in before if sentence not in after),
            *(f"After: {sentence}" for sentence in after if sentence not in before),
        )

    def to_frame(self) -> "pd.DataFrame":
        """One row a link, in the input's order, and then the new roads.

        Where a side lacks a link, it has no flow there, and NaN for a time.
        """
        import pandas as pd

        roads = new_roads(*(side.scenario for side in self._sides.values()))
        network = with_roads(self._network, roads)
        columns = link_identities(network)
        for name in ("flow", "time", "toll"):
            for when, side in self._sides.items():
                columns[f"{name}_{when}"] = getattr(side, f"{name}s")
        columns["closed"] = ~self._sides["after"].edited.is_open
        columns["name"] = list(network.link_names)
        if roads:
            columns["added"] = np.arange(network.link_count) >= self._network.link_count
        for own in network.classes:
            for when, side in self._sides.items():
                columns[f"flow_{own.name}_{when}"] = side.flows_of(own.name)
        return pd.DataFrame(columns)

    def pairs(self) -> "pd.DataFrame":
        """One row a pair of zones: its trips, their mean time and toll, and if it is cut off.

        With classes, a row is one class of a pair, and `class` names it.
        """
        trips = self._pairs.trips
        amounts = {"trips": trips}
        for name in ("time", "toll"):
            for when, side in self._by_pair.items():
                amounts[f"{name}_{when}"] = trips * getattr(side, name)
        means = list(amounts)[1:]
        pairs = by_zones(self._network, self._pairs, amounts | {"cut_off": trips * ~self._compared})
        pairs[means] = pairs[means].div(pairs.trips, axis=0)
        return pairs.assign(cut_off=pairs.cut_off > 0)

    def summary(self) -> dict[str, Any]:
        """Totals over the trips that both sides serve. They are None if the demand does not fit.

        With classes, they count vehicles, and `classes` has the same totals for each by name.
        """
        fields = {"status": self.status, **self._totals(None), "warnings": list(self.warnings)}
        if classes := self._network.classes:
            return fields | {"classes": {own.name: self._totals(own.name) for own in classes}}
        return fields

    def __repr__(self) -> str:
        return f"<Comparison on {self._network.name!r}: {self.status}>"

    def _totals(self, vehicle_class: str | None) -> dict[str, float | None]:
        before, after = self._by_pair.values()
        own = self._pairs.of_class(self._network, vehicle_class)
        compared = own & self._compared
        trips = after.trips[compared]
        totals = {"trips": trips.sum(), "trips_cut_off": self._pairs.trips[own & ~compared].sum()}
        for when, side in self._by_pair.items():
            for name, means in ("time", side.time), ("toll", side.toll):
                amounts = (side.trips * means)[compared & (side.trips > 0)]
                totals[f"total_{name}_{when}"] = amounts.sum()
        slower = (after.time - before.time)[compared]
        dearer = slower + (after.toll - before.toll)[compared]
        changes = {"faster": -slower, "slower": slower, "better_off": -dearer, "worse_off": dearer}
        fits = self.status != "infeasible"
        for name, loss in changes.items():
            totals[f"trips_{name}"] = trips[loss >= NOTICED].sum() if fits else np.nan
        return {name: float(total) if isfinite(total) else None for name, total in totals.items()}


def _by_pair(network: Network, every: Pairs, side: Side) -> _ByPair:
    keys, size = every.keys(network), len(every.trips)
    served, lost = (
        np.searchsorted(keys, p.keys(network)) for p in (side.pairs, side.edited.cut_off)
    )
    unknown = np.full(size, np.nan)
    own = _ByPair(np.zeros(size), unknown, unknown.copy(), np.zeros(size, bool))
    own.trips[served], own.cut_off[lost] = side.pairs.trips, True
    own.time[served], own.toll[served] = side.pair_times, side.pair_tolls
    return own
