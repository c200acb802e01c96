"""Two equilibria side by side: the links, the pairs, and a few totals."""

from math import isfinite
from typing import TYPE_CHECKING, Any

import numpy as np

from eqcore.arrays import Flags, Offsets
from eqcore.network import Network
from eqcore.notices import Kind, kind_of
from eqcore.scenarios.routes.pairs import by_zones, united
from eqcore.scenarios.whatif.edits import new_roads
from eqcore.scenarios.whatif.roads import with_roads
from eqcore.scenarios.whatif.sides import ByPair, Side
from eqcore.scenarios.whatif.surplus import same_travellers
from eqcore.solving import Result
from eqcore.solving.result import Status, link_identities

if TYPE_CHECKING:
    import pandas as pd

NOTICED = 0.01  # minutes: a trip that changes by less neither gains nor loses
_NONE = 1e-300  # trips: a pair in which nobody drives still has a time by car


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
        keys = self._pairs.keys(network)
        self._by_pair = {
            when: _spread(side, np.searchsorted(keys, side.pairs.keys(network)), len(keys))
            for when, side in self._sides.items()
        }
        self._cut_off = [np.isin(keys, s.edited.cut_off.keys(network)) for s in (before, after)]
        self._compared = ~(self._cut_off[0] | self._cut_off[1] | self._out_of_reach())
        self._trips = np.where(self._cut_off[1], self._pairs.trips, self._by_pair["after"].trips)
        self._chosen = self.before.model.multistage or self.after.model.multistage

    @property
    def status(self) -> Status:
        """The worse of the two solves' statuses."""
        statuses: tuple[Status, ...] = ("converged", "stopped", "infeasible")
        return max(self.before.status, self.after.status, key=statuses.index)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Both solves' warnings. One that only a single side has says which."""
        before, after = self.before.warnings, self.after.warnings
        # The turns of the network's file apply on both sides, whatever the edits do to their count.
        own_turns = [sentence for sentence in before if kind_of(sentence) == Kind.OWN_TURNS]
        after = (*own_turns, *(each for each in after if kind_of(each) != Kind.OWN_TURNS))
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

        With classes, a row is one class of a pair, and `class` names it. Where trips are chosen,
        times and tolls are by car, and each side has its `trips`, `car_trips` and `car_share`.
        """
        amounts = {"trips": self._trips}
        for name in ("time", "toll"):
            for when, side in self._by_pair.items():
                amounts[f"{name}_{when}"] = getattr(side, name)
        amounts["cut_off"] = 1.0 * ~self._compared
        weights = {when: np.maximum(side.car_trips, _NONE) for when, side in self._by_pair.items()}
        for when, weight in weights.items():
            amounts |= {f"{n}_{when}": weight * amounts[f"{n}_{when}"] for n in ("time", "toll")}
            amounts[when] = weight
        for name in ("trips", "car_trips") if self._chosen else ():
            amounts |= {f"{name}_{when}": getattr(s, name) for when, s in self._by_pair.items()}
        pairs = by_zones(self._network, self._pairs, amounts)
        for when in weights:
            means = [f"time_{when}", f"toll_{when}"]
            pairs[means] = pairs[means].div(pairs.pop(when), axis=0)
            if self._chosen:
                pairs[f"car_share_{when}"] = pairs[f"car_trips_{when}"] / pairs[f"trips_{when}"]
        return pairs.assign(cut_off=pairs.cut_off > 0)

    def summary(self) -> dict[str, Any]:
        """Totals over the trips that both sides serve. They are None if the demand does not fit.

        With classes, they count vehicles, and `classes` has the same totals for each by name.
        Where trips are chosen, times and tolls are those by car, and each side has its `trips`,
        `car_trips`, `car_share` and `mean_time`. `surplus_change` is the travellers' gain, in
        minutes.
        """
        fields = {"status": self.status, **self._totals(None), "warnings": list(self.warnings)}
        if classes := self._network.classes:
            return fields | {"classes": {own.name: self._totals(own.name) for own in classes}}
        return fields

    def __repr__(self) -> str:
        return f"<Comparison on {self._network.name!r}: {self.status}>"

    def _out_of_reach(self) -> Flags:
        """The pairs with no route, where destinations are chosen and one side cuts off trips.

        The other side spreads its trips to a lost zone over more pairs than the given table has.
        Left in its totals, they would look like people who gave up driving.
        """
        found, whose = np.zeros(len(self._pairs.trips), bool), self._pairs.vehicle_class
        chosen = self.before.model.destination_noise or self.after.model.destination_noise
        both = zip(self._sides.values(), self._cut_off, self._cut_off[::-1], strict=True)
        for side, own, other in both:
            if chosen and (loses := np.isin(whose, whose[own & ~other])).any():
                found |= loses & self._pairs.unrouted(side.edited.network)
        return found

    def _totals(self, vehicle_class: str | None) -> dict[str, float | None]:
        before, after = self._by_pair.values()
        own = self._pairs.of_class(self._network, vehicle_class)
        compared = own & self._compared
        totals = {
            "trips": after.trips[compared].sum(),
            "trips_cut_off": self._pairs.trips[own & (self._cut_off[0] | self._cut_off[1])].sum(),
        }
        for when, side in self._by_pair.items():
            for name, means in ("time", side.time), ("toll", side.toll):
                amounts = (side.car_trips * means)[compared & (side.trips != 0)]
                totals[f"total_{name}_{when}"] = amounts.sum()
        slower = (after.time - before.time)[compared]
        dearer = slower + (after.toll - before.toll)[compared]
        changes = {"faster": -slower, "slower": slower, "better_off": -dearer, "worse_off": dearer}
        fits, trips = self.status != "infeasible", after.car_trips[compared]
        for name, loss in changes.items():
            totals[f"trips_{name}"] = trips[loss >= NOTICED].sum() if fits else np.nan
        if self._chosen:
            totals |= self._induced(own, totals)
        return {name: float(total) if isfinite(total) else None for name, total in totals.items()}

    def _induced(self, own: Flags, totals: dict[str, float]) -> dict[str, float]:
        """The further totals of these pairs, where trips are chosen."""
        compared, more = own & self._compared, dict[str, float]()
        for when, side in self._by_pair.items():
            trips, cars = side.trips[compared].sum(), side.car_trips[compared].sum()
            more |= {
                f"trips_{when}": trips,
                f"car_trips_{when}": cars,
                f"car_share_{when}": cars / trips if trips else np.nan,
                f"mean_time_{when}": totals[f"total_time_{when}"] / cars if cars else np.nan,
            }
        before, after = self._by_pair.values()
        known = same_travellers(self.before.model, self.after.model)
        if self.after.model.destination_noise:  # trips that are left out change the zones' totals
            known &= np.array_equal(self._cut_off[0][own], self._cut_off[1][own])
        change = (after.surplus - before.surplus)[compared].sum()
        return more | {"surplus_change": change if known else np.nan}


def _spread(side: Side, served: Offsets, size: int) -> ByPair:
    """A side's figures for the pairs of both. Where it has no such trips, its means are NaN."""
    every = ByPair(*(np.full(size, none) for none in (0.0, 0.0, np.nan, np.nan, 0.0)))
    for whole, part in zip(every, side.by_pair, strict=True):
        whole[served] = part
    return every
