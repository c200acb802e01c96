"""`eqcore rates`: how USTM's iterations grow with the accuracy asked for."""

from functools import partial
from typing import Annotated, Any

import typer

from eqcore.cli import terminal
from eqcore.cli.experiments import RunFlags, number
from eqcore.cli.flags import Json, NetworkFlags, option, with_flags
from eqcore.model import Model


@with_flags()
def rates(
    source: NetworkFlags,
    model: Model,
    accuracies: Annotated[
        str, option("X,Y,...", "The relative accuracies to reach, a run each.")
    ] = "0.1,0.03,0.01,0.003,0.001",
    measure: Annotated[
        str, option("gap|function", "The duality gap, or the dual function's error.")
    ] = "gap",
    *,
    runs: RunFlags,
    json: Json = False,
) -> None:
    """Measure how USTM's iterations grow with accuracy.

    A run that stops at a limit is marked, and left out of the fits. The exit status is 0 if every
    run was made, 2 for bad input, 3 if the demand does not fit, and 4 after Ctrl-C.
    """
    from eqcore.experiments.rates.measure import RateCurve, checked_targets, measure_point
    from eqcore.experiments.reference import DoesNotFit, find_reference, require_fixed_trips
    from eqcore.experiments.runner import Runner, Stopped
    from eqcore.experiments.workers import one

    require_fixed_trips(model)
    given = [number("--accuracies", text) for text in accuracies.split(",")]
    targets, stop_rule = checked_targets(given, measure), runs.stop_rule()
    runner, curve, status, why = Runner(source.load(), stop_rule), None, 0, []
    try:
        with runs.open(runner) as workers, terminal.progress_bar() as show:
            show(None, "Finding the optimum")
            curve = RateCurve(one(workers, find_reference, model), measure)
            curve.reference.epsilon(targets[-1], measure)
            task = partial(measure_point, reference=curve.reference, measure=measure)
            show(0, "Running")
            for accuracy, point in workers.map(task, targets):
                if isinstance(point, Exception):
                    raise point
                curve = curve.with_point(point)
                show(len(curve.points) / len(targets), f"{accuracy:g}: N = {point.iterations:,}")
    except DoesNotFit as error:
        status, why = terminal.EXIT_STATUS["infeasible"], [str(error)]
    except Stopped:
        status, why = terminal.EXIT_STATUS["stopped"], ["Stopped before all the runs had ended."]
    summary: dict[str, Any] = {"measure": measure, "beta": None, "c1": None, "c2": None}
    summary = curve.summary() if curve else summary | {"points": []}
    summary["warnings"] = summary.get("warnings", []) + why
    if json:
        terminal.print_json(summary)
    else:
        if curve:
            _print_table(f"USTM, {model.name} on {runner.network.name}", summary)
        terminal.warn(summary["warnings"])
    raise typer.Exit(status)


def _print_table(heading: str, summary: dict[str, Any]) -> None:
    print(terminal.plain(f"{heading}, accuracy by the {summary['measure']}"))
    names = "accuracy", "iterations", "values", "gradients", "seconds", "bound (10)"
    print("".join(f"{name:>12}" for name in names))
    for point in summary["points"]:
        print(
            "{relative_accuracy:>12g}{iterations:>12,}{values:>12,}{gradients:>12,}"
            "{seconds:>12.3f}".format(**point)
            + f"{float('inf') if point['bound'] is None else point['bound']:>12.2g}"
            + ("" if point["status"] == "converged" else f"  {point['status']}")
        )
    if summary["beta"] is not None:
        print("Fits: β = {beta:.2f}; N ≈ {c1:.4g} + {c2:.4g}/accuracy".format(**summary))
