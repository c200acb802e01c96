"""The background work of these tabs: both sides solved tightly, and a look inside one of them."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import streamlit as st

from eqcore.model import Model
from eqcore.scenarios.whatif import Comparison
from eqcore.scenarios.whatif.sides import Side, solve_sides, tight_gap
from eqcore.solving import StopRule
from eqcore.ui.explore.whatif.plan import Plan
from eqcore.ui.jobs import session, solves
from eqcore.work import Work

if TYPE_CHECKING:  # the first page opens sooner without pandas
    import pandas as pd

T = TypeVar("T")

SLOTS = _STUDY, _LOOK = "study", "look"
MAX_SECONDS = 2 * solves.MAX_SECONDS  # a side

_KNOWN = "_whatif_baseline"
_WAIT = 0.7  # seconds: an answer that comes sooner is drawn with no empty map before it
_BYTES_AN_ENTRY = 600  # a link or a pair of both sides, with its routes


@dataclass(frozen=True, eq=False)
class Study:
    before: Side
    after: Side
    comparison: Comparison
    pairs: "pd.DataFrame"
    totals: dict[str, Any]

    @property
    def mode_choice(self) -> bool:
        return any(side.result.model.mode_noise for side in (self.before, self.after))

    @property
    def destination_choice(self) -> bool:
        return any(side.result.model.destination_noise for side in (self.before, self.after))

    def car_trips(self, totals: dict[str, Any]) -> dict[str, float]:
        """Before and after: the trips that the times and tolls of these totals belong to."""
        if "car_trips_before" in totals:
            return {when: totals[f"car_trips_{when}"] for when in ("before", "after")}
        growth = self.after.result.model.demand_scale / self.before.result.model.demand_scale
        return {"before": totals["trips"] / growth, "after": totals["trips"]}

    @property
    def nbytes(self) -> int:
        network = self.before.result.network
        entries = network.link_count + len(self.before.pairs.trips)
        return _BYTES_AN_ENTRY * entries + 8 * len(network.zones) * network.node_count


@dataclass(frozen=True, eq=False)
class Finding(Generic[T]):
    value: T
    nbytes: int


def study(plan: Plan) -> Study | None:
    """The finished study. Until then, or if it fails, this says why there is none."""
    network, known = st.session_state.get(_KNOWN, (None, None))
    work = partial(_solve, plan, known if network is plan.network else None)
    found = _outcome(session.start(_STUDY, _key(plan), work), "Solving to a tight gap…")
    if found is not None:
        st.session_state[_KNOWN] = plan.network, found.before
    return found


def look(plan: Plan, question: Hashable, work: Callable[[], Work[T]]) -> T | None:
    """The answer to a question about the plan's study, in the same way."""

    def answer(_: session.Job[Finding[T]]) -> Iterator[Finding[T] | None]:
        network = plan.network
        yield Finding((yield from work()), 8 * network.link_count + 50 * len(network.demand.trips))

    found = _outcome(session.start(_LOOK, (_key(plan), question), answer), "Following the trips…")
    return None if found is None else found.value


def _key(plan: Plan) -> Hashable:
    return plan.network, plan.baseline, plan.changed


def _stop_rule(model: Model) -> StopRule:
    gap = tight_gap(model)
    return StopRule(gap=gap, max_iterations=solves.MAX_ITERATIONS, max_seconds=MAX_SECONDS)


def _solve(plan: Plan, known: Side | None, job: session.Job[Study]) -> Iterator[Study | None]:
    sides = plan.network, plan.baseline, plan.changed
    work = solve_sides(*sides, _stop_rule, known, lambda run: job.on_cancel(run.stop))
    before, after = yield from work
    comparison = Comparison(plan.network, before, after)
    yield Study(before, after, comparison, comparison.pairs(), comparison.summary())


def _outcome(job: session.Job[T], doing: str) -> T | None:
    ended = job.wait(_WAIT)
    session.follow(job, lambda _: None, doing=doing)
    return job.latest if ended else None
