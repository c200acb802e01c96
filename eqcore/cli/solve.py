"""`eqcore solve`: one equilibrium, as a summary and as files."""

from collections.abc import Callable
from math import inf, log
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from eqcore import limits
from eqcore.cli import project_input, terminal
from eqcore.cli.flags import Json, NetworkFlags, option, switch, with_flags
from eqcore.model import Model

if TYPE_CHECKING:
    from eqcore.solving import Result, Run, StopRule


@with_flags()
def solve(
    source: NetworkFlags,
    model: Model,
    with_edits: Annotated[bool, switch("--with-edits", "Make a project's what-if edits.")] = False,
    method: Annotated[str, option("NAME", "auto, ustm, frank-wolfe, and others.")] = "auto",
    gap: Annotated[float, option("X", "Stop at this relative gap.")] = 1e-4,
    max_iterations: Annotated[int, option("N", "Stop after so many iterations.")] = 100_000,
    max_seconds: Annotated[float | None, option("S", "Stop after so long.")] = None,
    threads: Annotated[int | None, option("N", "Use so many threads, not every core.")] = None,
    json: Json = False,
    out: Annotated[
        list[Path] | None,
        option("FILE", "Write links (.csv, .geojson, .tntp) or a report (.html). Repeatable."),
    ] = None,
    times: Annotated[Path | None, option("FILE", "Write times between zones (.csv, .omx).")] = None,
    turns_out: Annotated[Path | None, option("FILE", "Write each turn's flow (.csv).")] = None,
    demand_out: Annotated[
        Path | None, option("FILE", "Write the trips that result, and those by car (.csv, .omx).")
    ] = None,
    trace: Annotated[Path | None, option("FILE", "Write a row an iteration (.csv).")] = None,
) -> None:
    """Find an equilibrium.

    The exit status is 0 if it converged, 2 for bad input, 3 if the demand does not fit, and 4 if
    it stopped at a limit or at Ctrl-C.
    """
    from eqcore.cli.outputs import RESULT_WRITERS, load_and_check, writer_for
    from eqcore.io.writing import write_whole
    from eqcore.scenarios.routes.choices import LinkFlowsOnly
    from eqcore.solving import Run, StopRule

    stop_rule = StopRule(
        gap=gap, max_iterations=max_iterations, max_seconds=max_seconds, threads=threads
    )
    given = [*(("--out", path) for path in out or []), ("--times", times), ("--trace", trace)]
    given.append(("--demand-out", demand_out))
    given.append(("--turns-out", turns_out))  # last, as it alone may need a further solve
    outputs = [(path, writer_for(flag, path, RESULT_WRITERS[flag])) for flag, path in given if path]
    network = load_and_check(source, [path for path, _ in outputs])
    if with_edits:
        network, model = project_input.edited(source.network, network, model)
    if times and times.suffix.lower() == ".csv":
        limits.PAIRS.check(network.zone_count**2, f"{times} (an .omx file has no such limit)")
    run = Run(network, model, method=method, stop_rule=stop_rule)
    terminal.announce_compiling()
    with terminal.on_interrupt(run.stop):
        result = _watch(run, gap)
        # Flows that break capacities are no equilibrium, and in a file they would pass for one.
        if result.status != "infeasible":
            for path, writer in outputs:
                try:
                    write_whole(path, writer(result))
                except LinkFlowsOnly:
                    _write_from_auto(path, writer, result, stop_rule)
    if json:
        terminal.print_json(result.summary())
    else:
        _print_summary(result)
    if result.status == "infeasible" and outputs:
        terminal.note("No file was written, because the demand does not fit.")
    raise typer.Exit(terminal.EXIT_STATUS[result.status])


def _watch(run: "Run", target: float) -> "Result":
    """Run to the end, with a bar that fills as the gap falls through its powers of ten."""
    from eqcore.solving.result import proven_error

    first = best = inf
    with terminal.progress_bar() as show:
        show(None, "Solving")
        for step in run:
            error = proven_error(step, run.model)
            best = min(best, max(error, target))
            first = best if first == inf else first
            share = log(first / best) / log(first / target) if target < first < inf else None
            show(share, f"iteration {step.iteration:,}, gap {error:.1e}")
    return run.finish()


def _write_from_auto(
    path: Path, writer: Callable[["Result"], bytes], result: "Result", stop_rule: "StopRule"
) -> None:
    """A file that needs the routes, of a result whose method keeps none."""
    from eqcore.io.writing import write_whole
    from eqcore.solving import Run

    why = f"{result.method} keeps link flows only"
    if result.status == "converged":
        run = Run(result.network, result.model, "auto", stop_rule, result)
        with terminal.on_interrupt(run.stop):
            result = _watch(run, stop_rule.gap)
    if result.status != "converged":
        terminal.warn([f"{path} was not written: {why}, and the solve stopped short."])
        return
    write_whole(path, writer(result))
    terminal.warn(
        [
            f"As {why}, {path} comes from a further solve with the method auto. It agrees with "
            "the link flows only as far as both solves have converged."
        ]
    )


def _print_summary(result: "Result") -> None:
    from eqcore.solving.result import mean_trip_time

    network = result.network
    estimated = " estimated" if network.demand.estimated else ""
    iterations = "1 iteration" if result.iterations == 1 else f"{result.iterations:,} iterations"
    facts = {
        "Network": f"{network.link_count:,} links, {network.zone_count:,} zones, "
        f"{result.trips:,.7g}{estimated} trips",
        "Method": f"{result.method}, {iterations} in {result.seconds:.3g} s",
    }
    if result.status != "infeasible":
        facts |= {
            "Objective": f"{result.objective:,.12g}",
            "Lower bound": f"{result.lower_bound:,.12g}",
            "Relative gap": f"{result.relative_gap:.2e}",
            "Total travel time": f"{result.total_travel_time:,.10g} minutes",
        }
        by_car = " by car" if result.model.mode_noise else ""
        if (mean := mean_trip_time(result)) is not None:
            facts[f"Mean trip{by_car}"] = f"{mean:,.5g} minutes"
        if by_car:
            share = result.car_trips / result.trips
            facts["Trips by car"] = f"{result.car_trips:,.7g}, a share of {share:.1%}"
        if result.model.stable:
            facts["Largest overload"] = f"{result.max_overload:.2e} of capacity"
    optional = {
        "Wardrop gap": (result.wardrop_gap, ".2e"),
        "Most links in a walk": (result.max_links, "d"),
        "Least capacity scale": (result.min_capacity_scale, ".8g"),
    }
    facts |= {words: format(v, spec) for words, (v, spec) in optional.items() if v is not None}
    heading = f"{result.model.name} on {network.name}: {result.status}"
    terminal.print_facts(heading, facts, network.credit)
    terminal.warn(result.warnings)
