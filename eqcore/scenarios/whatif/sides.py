"""Solving the two sides of a comparison so that their difference is the edit's, and not noise."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Flags, Floats
from eqcore.compiled import working_seconds
from eqcore.errors import InputError
from eqcore.loading.class_graphs import classes_of
from eqcore.loading.threads import interruptible
from eqcore.model import Model
from eqcore.network import Network
from eqcore.scenarios.routes.choices import RouteChoice
from eqcore.scenarios.routes.pairs import Pairs, pairs_of
from eqcore.scenarios.whatif.edited import Edited, apply, widened
from eqcore.scenarios.whatif.edits import Scenario, new_roads
from eqcore.scenarios.whatif.orders import OrdersNear
from eqcore.scenarios.whatif.surplus import surplus_by_pair
from eqcore.solving import Result, Run, StopRule
from eqcore.solving.problem import Problem
from eqcore.solving.step import SolverState
from eqcore.work import Work

# With hard capacities at γ = 0, many flows and many queues are equally good, and the linear program
# jumps among them at the slightest edit. So both sides break ties alike: each time and capacity
# grows by its own fixed share of these, the smallest that the program's tolerances can still see.
_TIME_NUDGE, _CAPACITY_NUDGE = 1e-5, 1e-6


class ByPair(NamedTuple):
    """Trips count vehicles. A time or a toll is the mean of those by car. NaN is unknown."""

    trips: Floats  # by either mode
    car_trips: Floats
    time: Floats
    toll: Floats
    surplus: Floats  # only where trips are chosen


@dataclass(frozen=True, eq=False)
class Side:
    """A solved scenario. Link arrays follow the unedited network, and then both sides' new roads.

    Times are without tolls. They are NaN for a link that this side lacks, and everywhere if the
    demand does not fit.
    """

    scenario: Scenario  # as solved: H is settled
    edited: Edited
    result: Result
    choices: RouteChoice | None  # None if the demand does not fit
    pairs: Pairs  # those that are served, with their trips by car
    by_pair: ByPair

    @cached_property
    def flows(self) -> Floats:
        return self._known(self.result.flows, 0.0)

    @cached_property
    def times(self) -> Floats:
        return self._known(self.choices.times if self.choices else None, np.nan)

    @cached_property
    def tolls(self) -> Floats:
        """Those that every class pays."""
        return self._known(self.choices.tolls if self.choices else None, np.nan)

    def flows_of(self, vehicle_class: str | None) -> Floats:
        """One class's vehicles or, with no name, all in cars."""
        if vehicle_class is None:
            return self.flows
        return self._known(self.result.class_flows[vehicle_class], 0.0)

    def _known(self, values: Floats | None, elsewhere: float) -> Floats:
        if self.choices is None or values is None:
            return np.full(len(self.edited.is_open), np.nan)
        return _spread(values, self.edited.is_open, elsewhere)

    def by_link(self, values: Floats) -> Floats:
        """Values on the open links, with 0 on the closed ones."""
        return _spread(values, self.edited.is_open, 0.0)

    def positions(self, links: tuple[int, ...]) -> list[int]:
        """Where links of the edited network are in the unedited one."""
        return [int(link) for link in np.flatnonzero(self.edited.is_open)[list(links)]]


def tight_gap(model: Model) -> float:
    """A gap that leaves link flows good to a small fraction of a trip."""
    if not model.stable:
        return 1e-10  # the gap falls as the square of the error in the flows
    # Some queues can be traded for others at almost no cost, so a looser gap does not pin them.
    return 1e-9 if model.stochastic else 1e-11


def solve_sides(
    network: Network,
    baseline: Scenario,
    changed: Scenario,
    stop_rule_for: Callable[[Model], StopRule],
    known: Side | None = None,
    on_run: Callable[[Run], object] = lambda _: None,
) -> Work[tuple[Side, Side]]:
    """Both sides. `known` is an earlier baseline on this network, which may spare a solve."""
    scenarios = [baseline, changed]
    roads = new_roads(*scenarios)
    edited = [apply(_without_ties(network, each.model), each, roads) for each in scenarios]
    yield
    baseline, changed = _with_one_limit(scenarios, edited, stop_rule_for(baseline.model))

    def solve(scenario: Scenario, edited: Edited, like: Side | None) -> Work[Side]:
        run = _run(edited, scenario.model, stop_rule_for(scenario.model), like)
        on_run(run)
        for _ in run:
            yield
        return (yield from _side(scenario, edited, run.result))

    if known is None or known.scenario != baseline:
        known = yield from solve(baseline, edited[0], None)
    elif len(known.edited.is_open) != len(edited[0].is_open):  # the other side has other roads
        known = replace(known, edited=replace(known.edited, is_open=edited[0].is_open))
    return known, known if changed == baseline else (yield from solve(changed, edited[1], known))


def _is_linear_program(model: Model) -> bool:
    return model.stable and not (model.stochastic or model.multistage)


def _without_ties(network: Network, model: Model) -> Network:
    if not _is_linear_program(model):
        return network
    time, capacity = np.random.default_rng(0).random((2, network.link_count))
    network = replace(network, free_flow=network.free_flow * (1 + _TIME_NUDGE * time))
    return widened(network, 1 + _CAPACITY_NUDGE * capacity)


def _with_one_limit(
    scenarios: list[Scenario], edited: list[Edited], stop_rule: StopRule
) -> list[Scenario]:
    """Where H is left open, both sides take the larger of the two that the solver would choose."""

    def is_open(model: Model) -> bool:
        return model.stochastic and model.routes == "walks" and model.max_links is None

    seconds = stop_rule.max_seconds
    deadline = inf if seconds is None else working_seconds() + seconds
    with interruptible(lambda: working_seconds() >= deadline):
        limits = [
            Problem(side.network, scenario.model).loading.max_links or 0
            for scenario, side in zip(scenarios, edited, strict=True)
            if is_open(scenario.model)
        ]
    if not all(limits):
        raise InputError(
            f"The time limit of {seconds:g} seconds ran out while the walks were set up. "
            "Raise it (max_seconds), or use acyclic routes."
        )
    return [
        replace(each, model=replace(each.model, max_links=max(limits)))
        if is_open(each.model)
        else each
        for each in scenarios
    ]


def _run(edited: Edited, model: Model, stop_rule: StopRule, like: Side | None) -> Run:
    if like is None or like.choices is None:
        return Run(edited.network, model, "auto", stop_rule)
    place = np.where(edited.is_open, np.cumsum(edited.is_open) - 1, -1)[like.edited.is_open]
    reorder = None
    if like.result.orders:
        reorder = OrdersNear(like.choices, like.result.state.routes, place, edited.network, model)
    return Run(edited.network, model, "auto", stop_rule, _start(edited, model, like), reorder)


def _start(edited: Edited, model: Model, like: Side) -> SolverState | None:
    """The baseline as a warm start, where the solver can use it.

    Full links in a row may share a queue in any proportion. All but the linear program leave that
    as they find it, so they must start from the baseline's queues even when some links are gone.
    """
    state = like.result.state
    if np.array_equal(edited.is_open, like.edited.is_open):
        return state
    if not model.stable or _is_linear_program(model):
        return None
    delays = like.by_link(state.delays)[edited.is_open]
    return replace(state, network=edited.network, delays=delays, routes=None)


def _side(scenario: Scenario, edited: Edited, result: Result) -> Work[Side]:
    model = result.model
    if result.status == "infeasible":
        pairs = pairs_of(result.network, classes_of(result.network), model.demand_scale)
        unknown = np.full(len(pairs.trips), np.nan)
        trips = unknown if model.destination_noise else pairs.trips
        by_pair = ByPair(trips, unknown if model.multistage else trips, unknown, unknown, unknown)
        return Side(scenario, edited, result, None, pairs, by_pair)
    choices = RouteChoice(result)
    times, tolls = yield from choices.means(choices.arc_times, choices.arc_tolls)
    trips, surplus = choices.pairs.trips, np.full(len(times), np.nan)
    if model.multistage:
        trips = np.concatenate([own.trips for own in result.class_trips])
        surplus = surplus_by_pair(result, choices, trips)
    by_pair = ByPair(trips, choices.pairs.trips, times, tolls, surplus)
    return Side(scenario, edited, result, choices, choices.pairs, by_pair)


def _spread(values: Floats, kept: Flags, elsewhere: float) -> Floats:
    spread = np.full(len(kept), elsewhere)
    spread[kept] = values
    return spread
