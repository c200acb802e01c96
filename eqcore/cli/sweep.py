"""`eqcore sweep`: a solve for each pair of γ and μ, saved as it goes."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from eqcore.cli import terminal
from eqcore.cli.experiments import RunFlags, number
from eqcore.cli.flags import NetworkFlags, option, with_flags
from eqcore.errors import InputError
from eqcore.model import Model


@with_flags(without=("gamma", "mu"))
def sweep(
    source: NetworkFlags,
    *,
    out: Annotated[Path, option("FILE.csv", "A row a cell. Cells that it holds are not redone.")],
    gamma: Annotated[str, option("G,G,...", "Values of the driver noise γ, in minutes.")] = "0",
    mu: Annotated[str, option("M,M,...", "Values of μ; `own` keeps each link's curve.")] = "own",
    model: Model,
    method: Annotated[str, option("NAME", "auto, ustm, frank-wolfe, and others.")] = "auto",
    gap: Annotated[float, option("X", "Stop each cell at this relative gap.")] = 1e-4,
    runs: RunFlags,
) -> None:
    """Solve for every pair of γ and μ.

    Rows are saved as they finish, and the same command resumes. A cell that has no answer says so
    in its status. The exit status is 0 if every cell has its row, 2 for bad input, and 4 after
    Ctrl-C.
    """
    from eqcore.cli.outputs import load_and_check
    from eqcore.experiments.runner import Runner, Stopped
    from eqcore.experiments.sweep.cells import Sweep, failed_row, solve_cell, wardrop_flows
    from eqcore.experiments.sweep.file import resumed
    from eqcore.experiments.workers import one

    plan, stop_rule = Sweep(model, method), runs.stop_rule(gap=gap)
    cells = plan.cells(
        [number("--gamma", text) for text in gamma.split(",")],
        [None if text.strip() == "own" else number("--mu", text) for text in mu.split(",")],
    )
    if out.suffix.lower() != ".csv":
        raise InputError(f"{out}: a sweep is written as CSV. Give a name that ends in .csv.")
    network = load_and_check(source, [out])
    table, runner = resumed(out, plan, Runner(network, stop_rule), cells)
    if runner.network is not network:
        terminal.warn(
            [
                f"{out} was begun without the turns of the network's file, so it goes on without "
                "them. To apply them, give --out another name."
            ]
        )
    missing = table.missing(cells)
    if (done := len(cells) - len(missing)) > 0:
        terminal.note(f"{out} already holds {done:,} of the {len(cells):,} cells.")
    try:
        if missing:
            with runs.open(runner) as workers, terminal.progress_bar() as show:
                show(None, "Finding the Wardrop flows")
                task = partial(solve_cell, sweep=plan, wardrop=one(workers, wardrop_flows, plan))
                show(done / len(cells), "Solving")
                for cell, row in workers.map(task, missing):
                    table.add(failed_row(cell, row) if isinstance(row, Exception) else row)
                    done += 1
                    show(done / len(cells), f"{done:,} of {len(cells):,} cells")
    except Stopped:
        terminal.note(f"Stopped after {done:,} of {len(cells):,} cells. The same command goes on.")
        raise typer.Exit(terminal.EXIT_STATUS["stopped"]) from None
    counts = Counter(table.rows[cell]["status"] for cell in cells)
    print(terminal.plain(f"{out}: " + ", ".join(f"{n:,} {name}" for name, n in counts.items())))
