"""An equilibrium as the browser takes it: its links, its figures, and what to say about it."""

import json
from collections.abc import Callable
from math import floor
from typing import Any

from eqcore.demand.pairs import ESTIMATED_TIMES
from eqcore.errors import InputError
from eqcore.model import Model
from eqcore.notices import Kind, kind_of
from eqcore.solving import Result, Run
from eqcore.solving.result import proven_error
from eqcore.ui.explore.answers.figures import links_and_figures
from eqcore.ui.explore.answers.question import Question
from eqcore.ui.explore.answers.solver import Gridlock, overloaded, solve_stop
from eqcore.ui.explore.profile import profile_of
from eqcore.ui.jobs.solves import title_of, upper_bound
from eqcore.ui.widgets import notices
from eqcore.ui.widgets.notices import Advice
from eqcore.work import Work

_NOT_SHOWN = Kind.ESTIMATED_TRANSIT, Kind.UNUSED_TRANSIT
_GRIDLOCK = 10  # usual mean trips


def answer_to(
    question: Question, threads: int | None = None, on_run: Callable[[Run], object] = lambda _: None
) -> Work[tuple[bytes, bool]]:
    """JSON, and whether it is final. Only a certified equilibrium has links and figures."""
    try:
        result = yield from solve_stop(question, threads, on_run)
    except Gridlock as jam:
        advice = _gridlock(jam.unfit)._replace(fatal=True)
        shown = {"marks": jam.unfit.bottlenecks, "proof": "Gridlock"}
        return _encode(question.model, [advice], "no-fit", **shown), True
    except InputError as error:
        return unsolved(question.model, str(error)), False
    return _summarise(result), result.status != "stopped"


def _summarise(result: Result) -> bytes:
    kinds = {kind_of(warning) for warning in result.warnings}
    # A notice lies over the maps, so none is given for what holds all along a slider.
    advice = [each for each in notices.advice(result) if kind_of(each.text) not in _NOT_SHOWN]
    footer = notices.credit_line(result.network, result.model.demand_scale)
    if Kind.ESTIMATED_TRANSIT in kinds:
        footer += f" {ESTIMATED_TIMES}"
    if result.status == "infeasible":
        return _encode(result.model, advice, "no-fit", marks=result.bottlenecks, footer=footer)
    if result.status != "converged":
        return unsolved(result.model, _why_unsolved(result))
    try:
        shown = links_and_figures(result)
    except InputError as error:  # times beyond what can be added up
        return unsolved(result.model, str(error))
    jammed = shown["figures"]["meanTrip"] > _GRIDLOCK * profile_of(result.network).mean_trip
    if jammed and (unfit := overloaded(result.network, result.model)):
        advice.append(_gridlock(unfit))
    # That the split among classes is one of many matters only while one class is shown.
    for own in shown["classes"]:
        own["notices"] = [each._asdict() for each in advice]
    advice = [each for each in advice if kind_of(each.text) is not Kind.CLASS_SPLIT]
    proof = f"Equilibrium, proved to a gap of {upper_bound(proven_error(result, result.model))}"
    mark = "loops" if Kind.LOOPS in kinds else "ready"
    return _encode(result.model, advice, mark, proof=proof, footer=footer, **shown)


def unsolved(model: Model, cause: str) -> bytes:
    """JSON for a stop that the solver refused, or could not finish."""
    return _encode(model, [Advice(cause, _ways_out(model), fatal=True)], "failed")


def _gridlock(unfit: Result) -> Advice:
    load = (unfit.min_capacity_scale or 0.0) / unfit.model.capacity_scale
    text = (
        f"The roads cannot carry these trips: some link must take {floor(100 * load):,}% of its "
        "capacity or more, and at this μ its time explodes."
    )
    return Advice(text, next(each.mends for each in notices.advice(unfit) if each.fatal))


def _why_unsolved(result: Result) -> str:
    if not result.times.max() < 1e100:
        return "Far more trips are sent than the roads can carry: the times are beyond a computer."
    gap = upper_bound(proven_error(result, result.model))
    return f"No equilibrium could be proved here: the fastest method ended at a gap of {gap}."


def _ways_out(model: Model) -> notices.Remedies:
    usual = dict.fromkeys(("capacity", "objective", "gap")) | {"gamma": 0, "mu": None, "demand": 1}
    usual |= {"destination_noise": 0, "mode_noise": 0}
    return notices.ways_out(model, {"Go back to the usual setting": usual})


def _encode(model: Model, advice: list[Advice], mark: str, **more: Any) -> bytes:
    answer = {
        "title": title_of(model),
        "system": model.objective == "system",
        "proof": "No equilibrium" if mark == "no-fit" else "No answer",
        "mark": mark,
        "notices": [each._asdict() for each in advice],
    }
    return json.dumps(answer | more, allow_nan=False).encode()
