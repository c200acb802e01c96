"""What Explore must know of a network before it can draw its sliders."""

from dataclasses import dataclass, replace
from functools import partial
from threading import Lock
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from eqcore.arrays import dot
from eqcore.model import Model
from eqcore.network import Demand, Network, VehicleClass
from eqcore.network.classes import total_demand
from eqcore.scenarios.routes.telling import telling_pair
from eqcore.solving import solve
from eqcore.solving.generalised_cost import build_cost
from eqcore.solving.loops import critical_gamma
from eqcore.ui.widgets.sliders import own_mu
from eqcore.viz.recording import usual_width

MUS = (0.0, 0.02, 0.05, 0.1, 0.15, 0.25, 0.35, 0.5, 0.75, 1.0)
DEMANDS = (0.25, 0.5, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.35, 1.5, 2.0)

_GAMMA_STOPS, _CHOICE_STOPS = 13, 9  # above 0; the second for δ and for η
_ROUND_NUMBERS = [float(f"{n}e{power}") for power in range(-9, 2) for n in (1, 1.5, 2, 3, 5, 7)]
# As shares of the mean trip: the most noise worth showing, and a critical γ that leaves walks
# too little room below it.
_LARGEST_GAMMA, _EARLY_LOOPS = 0.3, 0.025
_PAST_CRITICAL = 1.25  # on walks the slider ends a little after the loops begin
# Of the mean trip. For η that counts as 10 minutes or more, which the estimated other mode adds.
_LARGEST_CHOICE_NOISE = 2.5
_MODERATE_GAMMA = 0.03  # of the mean trip
_ROUGH_ITERATIONS = 5
_SKETCHED_LOADS = np.arange(61) / 36  # those of `delayCurve` in sliders.js
_LONGEST_TIME = 1e9  # minutes: a rough solve of a steep curve can overflow

_profiles: WeakKeyDictionary[Network, "Profile"] = WeakKeyDictionary()
_locks: WeakKeyDictionary[Network, Lock] = WeakKeyDictionary()


class ClassProfile(NamedTuple):
    widest: float  # vehicles
    pair: tuple[int, int]


@dataclass(frozen=True)
class Profile:
    mean_trip: float  # minutes, roughly, at γ = 0
    critical_gamma: float
    widest: float  # the flow that is drawn at full width, at every stop
    usual_time: float  # of a link
    pair: tuple[int, int]  # the nodes of the one trip that is shown
    own_mu: float | None  # None unless all links have BPR with one power
    own_curve: list[float] | None  # for the slider's sketch; None if BPR's will do
    classes: dict[str, ClassProfile]  # by name, those that have trips
    nbytes = 100

    @property
    def usual_routes(self) -> str:
        return "acyclic" if self.critical_gamma < _EARLY_LOOPS * self.mean_trip else "walks"

    def stops(self, routes: str) -> dict[str, list[float | None]]:
        """Each slider's values, which lie where this network changes. None is each link's own μ."""
        top = _LARGEST_GAMMA * self.mean_trip
        if routes == "walks":
            top = min(top, max(_PAST_CRITICAL * self.critical_gamma, top / 30))
        return {
            "gamma": _noises(top, _GAMMA_STOPS),
            "mu": [*(mu for mu in MUS if mu != self.own_mu), None],
            "demand": list(DEMANDS),
            "destination_noise": _noises(_LARGEST_CHOICE_NOISE * self.mean_trip, _CHOICE_STOPS),
            "mode_noise": _noises(_LARGEST_CHOICE_NOISE * max(self.mean_trip, 10), _CHOICE_STOPS),
        }


def median_curve(network: Network) -> list[float] | None:
    """The median link's delay over its free-flow time, at each load. None if all curves are BPR."""
    roads = network.congestible & (network.free_flow > 0)
    if network.is_bpr[roads].all():
        return None
    cost = build_cost(network, Model())[0].links
    delays = (cost.felt_delays(load * cost.capacity, cost.free_flow) for load in _SKETCHED_LOADS)
    return [min(float(np.median(each[roads] / network.free_flow[roads])), 9.0) for each in delays]


def _noises(top: float, count: int) -> list[float | None]:
    """Zero, and the largest round numbers up to `top`."""
    below = [noise for noise in _ROUND_NUMBERS if noise <= top] or _ROUND_NUMBERS[:1]
    return [0.0, *below[-count:]]


def known_profile(network: Network) -> Profile | None:
    return _profiles.get(network)


def profile_of(network: Network) -> Profile:
    """It takes a short solve the first time. Raises InputError."""
    with _locks.setdefault(network, Lock()):
        if network not in _profiles:
            _profiles[network] = _work_out(network)
        return _profiles[network]


def _work_out(network: Network) -> Profile:
    rough = solve(network, max_iterations=_ROUGH_ITERATIONS)
    roads = network.congestible if network.congestible.any() else slice(None)
    times = np.minimum(rough.times, _LONGEST_TIME)
    vehicles = rough.class_flows.values() or [rough.flows]
    mean_trip = sum(dot(flows, times) for flows in vehicles) / rough.trips or 1.0
    telling = partial(telling_pair, network, times, _MODERATE_GAMMA * mean_trip)
    pair, classes = telling(_most_shared(network)), {}
    for own in network.classes:
        demand = own.demand
        if len(demand.trips):
            goes_there = ((demand.origin == pair[0]) & (demand.destination == pair[1])).any()
            widest = usual_width(rough.class_flows[own.name][roads])
            classes[own.name] = ClassProfile(widest, pair if goes_there else telling(demand))
    return Profile(
        mean_trip=mean_trip,
        critical_gamma=critical_gamma(network),
        widest=usual_width(rough.flows[roads]),
        usual_time=float(np.median(times[roads])) or 1.0,
        pair=pair,
        own_mu=own_mu(network),
        own_curve=median_curve(network),
        classes=classes,
    )


def _most_shared(network: Network) -> Demand:
    """The pairs that most classes travel between, so that one trip shows how the classes differ."""
    if not network.classes:
        return network.demand
    ones = [replace(own.demand, trips=np.ones(len(own.demand.trips))) for own in network.classes]
    counts = total_demand([VehicleClass("any", demand) for demand in ones])
    return replace(counts, trips=1.0 * (counts.trips == counts.trips.max()))
