"""Travellers' surplus, where people choose their destination or their mode.

It is minus the least value of Σ d·C(t) + δ Σ d ln d, where C is a pair's logsum over its routes
and modes, tolls included. Only its changes mean anything. Its derivative by a link's time is minus
that link's flow, so for a small change it agrees with the rule of a half.
"""

import numpy as np

from eqcore.arrays import Floats
from eqcore.demand.modes import split
from eqcore.model import Model
from eqcore.scenarios.routes.choices import RouteChoice
from eqcore.solving import Result
from eqcore.solving.chosen_trips import transit_of


def surplus_by_pair(result: Result, choices: RouteChoice, trips: Floats) -> Floats:
    """Each pair's term of that sum, in minutes. `trips` counts those of both modes."""
    model, pairs = result.model, choices.pairs
    times = np.append(result.free_flow + result.state.delays, choices.fleet.fixed)
    costs = choices.loading.pair_times(times)
    if model.mode_noise:
        other_times = transit_of(choices.fleet).times(pairs.origin, pairs.destination)
        costs = split(costs, other_times, model.mode_noise).cost
    logarithms = np.log(trips, out=np.zeros(len(trips)), where=trips > 0)
    return np.asarray(-trips * (costs + model.destination_noise * logarithms), np.float64)


def same_travellers(before: Model, after: Model) -> bool:
    """If their number or their way of choosing differs, so does the zero of their surplus."""
    names = ["demand_scale", "gamma", "destination_noise", "mode_noise"]
    names += ["routes", "max_links"] if before.stochastic else []
    return all(getattr(before, name) == getattr(after, name) for name in names)
