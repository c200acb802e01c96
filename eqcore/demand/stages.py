"""The choices of destination and mode together, given each pair's time by car."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Offsets, dot
from eqcore.demand.destinations import Destinations
from eqcore.demand.modes import Split, split
from eqcore.loading import Trips

_FINEST = 1e-10  # of a usual time: the rounding of the costs would drown a smaller noise


class Noises(NamedTuple):
    """In minutes. A stage whose noise is 0 is left out."""

    destination: float  # δ
    mode: float  # η

    def at_least(self, least: float) -> "Noises":
        return Noises(*(max(noise, least) if noise else 0.0 for noise in self))


class Choice(NamedTuple):
    """What people do if they expect the car to take `times`. Arrays are by pair."""

    times: Floats
    noises: Noises  # those that it was made with
    trips: Floats
    car: Floats
    other: Floats  # empty without mode choice
    entropies: tuple[float, float]  # Σ d ln d, and Σ d_mode ln(d_mode/d)
    potentials: Sequence[Floats]  # by class, for the destinations


class Stages:
    """Each class chooses by its own times, and keeps its own totals. Trips are counted in cars.

    The choice minimises Σ d_car·S + Σ d_other·A + δ Σ d ln d + η Σ d_mode ln(d_mode/d). The last
    two terms are measured from `zero`, so that no constant swells the objective.

    Evans (1976), "Derivation and analysis of some models for combining trip distribution and
    assignment".
    """

    def __init__(
        self, classes: Sequence[Trips], other_times: Floats, noises: Noises, usual_time: float
    ) -> None:
        self.other_times, self.noises, self.zero = other_times, noises, 0.0
        self.given = np.concatenate([own.demand for own in classes])
        ends = np.cumsum([0, *(len(own.demand) for own in classes)])
        self.pairs = [slice(*both) for both in pairwise(ends)]  # by class
        self.destinations = [
            Destinations(np.repeat(own.origin, np.diff(own.first_pair)), *own[2:])
            for own in (classes if noises.destination else ())
        ]
        self._usual_time = usual_time
        # The fixed costs of the entries that `entries` lists.
        self.fixed = np.append(0 * self.given, np.where(other_times < np.inf, other_times, 0.0))

    def reordered(self, classes: Sequence[Trips], pairs: Offsets) -> "Stages":
        """The same stages over these trips. `pairs` holds each one's position here."""
        other_times = self.other_times[pairs] if self.noises.mode else self.other_times
        stages = Stages(classes, other_times, self.noises, self._usual_time)
        stages.zero = self.zero
        return stages

    def choose(self, times: Floats, least_noise: float = 0.0) -> Choice:
        """A method may raise the noises, which makes the choice smoother and less than best."""
        noises = self.noises.at_least(max(least_noise, _FINEST * self._usual_time))
        modes = self._split(times, noises)
        trips, entropy, potentials = self.given, 0.0, []
        if self.destinations:
            each = zip(self.destinations, self.pairs, strict=True)
            tables = [own.choose(modes.cost[at], noises.destination) for own, at in each]
            trips = np.concatenate([table.trips for table in tables])
            entropy = sum(table.entropy for table in tables)
            potentials = [table.potentials for table in tables]
        if not noises.mode:
            return Choice(times, noises, trips, trips, np.empty(0), (entropy, 0.0), potentials)
        entropies = entropy, dot(trips, modes.entropy)
        car = np.maximum(trips * modes.car, 1e-300)
        return Choice(times, noises, trips, car, trips * modes.other, entropies, potentials)

    def bound(self, choice: Choice, noises: Noises | None = None) -> float:
        """At most the least value of any choice at this one's times."""
        noises = noises or self.noises
        costs = self._split(choice.times, noises).cost
        if not self.destinations:
            return dot(self.given, costs) - self.zero
        each = zip(self.destinations, self.pairs, choice.potentials, strict=True)
        noise = noises.destination
        return sum(own.bound(costs[at], noise, v) for own, at, v in each) - self.zero

    def entropy(self, choice: Choice, noises: Noises | None = None) -> float:
        """The objective's terms of δ and η."""
        destination, mode = noises or self.noises
        return destination * choice.entropies[0] + mode * choice.entropies[1] - self.zero

    def other_minutes(self, choice: Choice) -> float:
        return dot(choice.other, self.fixed[len(self.given) :])

    def entries(self, flows: Floats, choice: Choice) -> Floats:
        """A loading's flows, then each pair's trips by car, then those by the other mode.

        A method that averages flows so averages the trips too.
        """
        return np.concatenate([flows, choice.car, choice.other])

    def response(self, choice: Choice) -> tuple[Callable[[Floats], Floats], Floats]:
        """The car trips that a small rise in times costs each pair, and a bound on the diagonal."""
        noises, share = choice.noises, choice.car / choice.trips
        switching = share * choice.other / noises.mode if noises.mode else np.zeros(len(share))
        if not self.destinations:
            return lambda rise: switching * rise, switching
        each = zip(self.destinations, self.pairs, strict=True)
        by_class = [(own.response(choice.trips[at], noises.destination), at) for own, at in each]

        def lost(rise: Floats) -> Floats:
            felt = share * rise
            elsewhere = np.concatenate([own(felt[at]) for own, at in by_class])
            return np.asarray(switching * rise + share * elsewhere)

        return lost, switching + share * choice.car / noises.destination

    def _split(self, times: Floats, noises: Noises) -> Split:
        if noises.mode:
            return split(times, self.other_times, noises.mode)
        return Split(times, *np.empty((3, 0)))
