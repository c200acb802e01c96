"""`eqcore dynamics`: drivers who revise their routes, or their mean field."""

from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Annotated

import typer

from eqcore.cli import terminal
from eqcore.cli.flags import NetworkFlags, option, with_flags
from eqcore.errors import InputError
from eqcore.model import Model

if TYPE_CHECKING:
    from eqcore.dynamics import Process


@with_flags(without=("objective",))
def dynamics(
    source: NetworkFlags,
    model: Model,
    horizon: Annotated[float, option("T", "How long, in units of 1/λ: revisions a driver.")],
    out: Annotated[Path, option("FILE", "Write the last state's links (.csv, .geojson, .tntp).")],
    drivers: Annotated[float | None, option("M", "Simulate so many drivers for each trip.")] = None,
    mean_field: Annotated[
        bool, typer.Option("--mean-field", help="Follow the limit of very many drivers.")
    ] = False,
    seed: Annotated[int, option("S", "The seed of the drivers' luck.")] = 0,
) -> None:
    """Let drivers revise their routes one at a time (the logit dynamics).

    They start from their choices on empty roads. The exit status is 0 at the horizon, 2 for bad
    input, and 4 after Ctrl-C, with the state so far written.
    """
    from eqcore.cli.outputs import load_and_check, writer_for
    from eqcore.dynamics import Drivers, MeanField, check_model, simulated_network
    from eqcore.io.results import LINK_FORMATS
    from eqcore.io.writing import write_whole
    from eqcore.loading.threads import available_cores, interruptible
    from eqcore.solving.problem import Problem
    from eqcore.solving.result import link_columns

    if mean_field == (drivers is not None):
        raise InputError("Give one of --drivers M and --mean-field.")
    check_model(model)
    writer = writer_for("--out", out, LINK_FORMATS)
    network = simulated_network(load_and_check(source, [out]))
    terminal.prepare()
    problem = Problem(network, model, available_cores())
    process = (
        MeanField(problem, horizon) if drivers is None else Drivers(problem, horizon, drivers, seed)
    )
    stop = Event()
    _watch(process, stop)
    flows = process.flows
    cost = process.cost
    table = link_columns(network, flows, process.times(flows), cost.capacity, cost.free_flow)
    write_whole(out, writer(network, table))
    with interruptible(stop.is_set):
        _print_summary(process)
    raise typer.Exit(0 if process.time == horizon else terminal.EXIT_STATUS["stopped"])


def _watch(process: "Process", stop: Event) -> None:
    from eqcore.loading.threads import CalledOffError, interruptible

    with terminal.progress_bar() as show:
        show(None, "Choosing first routes")
        process.run(0)
        with terminal.on_interrupt(stop.set), interruptible(stop.is_set), suppress(CalledOffError):
            for _ in process.advance(process.horizon):
                show(process.time / process.horizon, f"time {process.time:.2f}")
                if stop.is_set():
                    break


def _print_summary(process: "Process") -> None:
    from eqcore.arrays import dot
    from eqcore.dynamics import Drivers, MeanField
    from eqcore.solving.loops import walk_warnings

    problem, flows = process.problem, process.flows
    times = process.times(flows)
    facts = {
        "Time reached": f"{process.time:g} of {process.horizon:g}, in units of 1/λ",
        "Mean trip": f"{dot(flows, times) / problem.trips:,.5g} minutes",
    }
    if isinstance(process, Drivers):
        facts["Drivers"] = f"{process.count:,}, with {process.revisions:,} revisions in all"
    if problem.loading.max_links is not None:
        facts["Most links in a walk"] = str(problem.loading.max_links)
    kind = "Drivers" if isinstance(process, Drivers) else "Mean field"
    terminal.print_facts(f"{kind} on {problem.network.name}", facts, problem.network.credit)
    warnings = [*problem.network.warnings, *problem.warnings, *walk_warnings(problem, flows, times)]
    if isinstance(process, MeanField) and process.trembling:
        warnings.append(
            f"Choices here switch faster than the shortest time step, {process.shortest_step:.2g}, "
            "so these flows may be far from the true ones. A larger γ or μ is smoother."
        )
    terminal.warn(warnings)
