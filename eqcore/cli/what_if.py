"""`eqcore what-if`: a network as it is and with edits, side by side."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from eqcore.cli import project_input, terminal
from eqcore.cli.edit_flags import EditFlags
from eqcore.cli.flags import Json, NetworkFlags, option, switch, with_flags
from eqcore.errors import InputError
from eqcore.model import Model

if TYPE_CHECKING:
    from eqcore.network import Network
    from eqcore.scenarios.whatif import Comparison
    from eqcore.scenarios.whatif.edits import Scenario
    from eqcore.solving import Run, StopRule

# The fields of a summary that have a value before and after, with their words.
_BOTH_SIDES = {
    "car_trips": "Trips by car",
    "car_share": "The car's share",
    "mean_time": "Mean trip by car (minutes)",
    "total_time": "Total travel time (minutes)",
    "total_toll": "Tolls paid (minutes)",
}
_CHANGES = {
    "surplus_change": "Change in surplus (minutes)",
    "trips_faster": "Trips that get faster",
    "trips_slower": "Trips that get slower",
    "trips_better_off": "Better off, tolls counted",
    "trips_worse_off": "Worse off, tolls counted",
    "trips_cut_off": "Trips cut off",
}


@with_flags()
def what_if(
    source: NetworkFlags,
    edits: EditFlags,
    model: Model,
    with_edits: Annotated[bool, switch("--with-edits", "Make a project's what-if edits.")] = False,
    gap: Annotated[float | None, option("X", "Stop each solve at this relative gap.")] = None,
    max_iterations: Annotated[int, option("N", "Stop a solve after so many iterations.")] = 100_000,
    max_seconds: Annotated[float | None, option("S", "Stop a solve after so long.")] = None,
    threads: Annotated[int | None, option("N", "Use so many threads, not every core.")] = None,
    json: Json = False,
    out: Annotated[
        Path | None, option("FILE", "Write links, before and after (.csv, .geojson).")
    ] = None,
    pairs: Annotated[
        Path | None, option("FILE", "Write pairs of zones, before and after (.csv).")
    ] = None,
) -> None:
    """Edit a network, and see who gains and who loses.

    Links go by their link_id, and nodes by their ids. Each edit's flag can be repeated. The exit
    status is that of `solve`, for the worse of the two solves.
    """
    from dataclasses import replace

    from eqcore.cli.outputs import load_and_check, writer_for
    from eqcore.io.results import LINK_FORMATS
    from eqcore.io.writing import frame_csv, write_whole
    from eqcore.scenarios.whatif.edits import Scenario, in_force, new_roads
    from eqcore.scenarios.whatif.roads import with_roads
    from eqcore.scenarios.whatif.sides import tight_gap
    from eqcore.solving import StopRule

    stop_rule = StopRule(
        gap=tight_gap(model) if gap is None else gap,
        max_iterations=max_iterations,
        max_seconds=max_seconds,
        threads=threads,
    )
    for flag, path, suffixes in ("--out", out, (".csv", ".geojson")), ("--pairs", pairs, (".csv",)):
        if path:
            writer_for(flag, path, dict.fromkeys(suffixes))
    network = load_and_check(source, [path for path in (out, pairs) if path])
    saved = Scenario(model)
    if with_edits:
        network, saved = project_input.saved_scenario(source.network, network, model)
    wanted = replace(model, objective="system") if edits.system_optimum else saved.model
    changed = Scenario(wanted, in_force([*saved.edits, *edits.on(network)]))
    if changed == Scenario(model):
        raise InputError("Nothing is edited. Give an edit, such as --close LINK or --ban A,B,C.")
    comparison = _compare(network, Scenario(model), changed, stop_rule)
    if comparison.status == "infeasible" and (out or pairs):
        terminal.note("No file was written, because the demand does not fit.")
        out = pairs = None
    if out and out.suffix.lower() == ".geojson":
        shown, links = with_roads(network, new_roads(changed)), comparison.to_frame()
        write_whole(out, LINK_FORMATS[".geojson"](shown, links.to_dict("list")))
    elif out:
        write_whole(out, frame_csv(comparison.to_frame()))
    if pairs:
        write_whole(pairs, frame_csv(comparison.pairs()))
    if json:
        terminal.print_json(comparison.summary())
    else:
        _print_summary(network, comparison.summary())
    raise typer.Exit(terminal.EXIT_STATUS[comparison.status])


def _compare(
    network: "Network", baseline: "Scenario", changed: "Scenario", stop_rule: "StopRule"
) -> "Comparison":
    """Ctrl-C stops both solves, where they are."""
    from threading import Event

    from eqcore.scenarios.whatif import Comparison
    from eqcore.scenarios.whatif.sides import solve_sides
    from eqcore.work import finish

    runs: list[Run] = []
    stopped = Event()

    def stop() -> None:
        stopped.set()
        for run in runs:
            run.stop()

    terminal.announce_compiling()
    with terminal.on_interrupt(stop), terminal.progress_bar() as show:

        def on_run(run: "Run") -> None:
            runs.append(run)
            show(None, "Solving the baseline" if len(runs) == 1 else "Solving with the edits")
            if stopped.is_set():
                run.stop()

        sides = finish(solve_sides(network, baseline, changed, lambda _: stop_rule, None, on_run))
    return Comparison(network, *sides)


def _print_summary(network: "Network", summary: dict[str, Any]) -> None:
    by_class = summary.get("classes", {})
    heading = f"What if on {network.name}: {summary['status']}"
    terminal.print_facts(heading, _facts(summary), network.credit)
    for name, totals in by_class.items():
        terminal.print_facts(f"The class {name}", _facts(totals))
    terminal.warn(summary["warnings"])


def _facts(totals: dict[str, Any]) -> dict[str, str]:
    facts = {"Trips": _number(totals["trips"])}
    if (before := totals.get("trips_before")) and _number(before) != facts["Trips"]:
        facts["Trips"] = f"{_number(before)} -> {facts['Trips']}"
    for name, words in _BOTH_SIDES.items():
        before, after = (totals.get(f"{name}_{when}") for when in ("before", "after"))
        if before or after:
            facts[words] = f"{_number(before)} -> {_number(after)}"
    for name, words in _CHANGES.items():
        if totals.get(name) is not None:
            facts[words] = _number(totals[name])
    return facts


def _number(value: float | None) -> str:
    return "unknown" if value is None else f"{value:,.0f}" if abs(value) >= 1e6 else f"{value:,.7g}"
