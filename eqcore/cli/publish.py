"""`eqcore publish`: Explore as one HTML file."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from eqcore.cli import terminal
from eqcore.cli.flags import NetworkFlags, option, with_flags
from eqcore.model import ROUTE_SETS, Model

if TYPE_CHECKING:
    from eqcore.ui.explore.publish.edition import Edition
    from eqcore.ui.explore.publish.solving import Publication


@with_flags()
def publish(
    source: NetworkFlags,
    *,
    out: Annotated[Path, option("FILE.html", "The page to write.")],
    model: Model,
    routes: Annotated[
        str | None,
        option("|".join(ROUTE_SETS), "The routes on offer when γ > 0. Default: as in the app."),
    ] = None,
    gap: Annotated[float, option("X", "Stop USTM's curves at this relative gap.")] = 1e-4,
    max_iterations: Annotated[
        int | None, option("N", "USTM's budget at each stop. Default: by the network's size.")
    ] = None,
) -> None:
    """Write a web page in which the γ and μ sliders work with no server.

    The page opens at --gamma and --mu. The exit status is 0 if it was written, 2 for bad input,
    and 4 after Ctrl-C.
    """
    from eqcore.cli.outputs import load_and_check, writer_for
    from eqcore.io import SAMPLES
    from eqcore.io.writing import write_whole
    from eqcore.solving import StopRule
    from eqcore.solving.generalised_cost import build_cost
    from eqcore.ui.explore.profile import profile_of
    from eqcore.ui.explore.publish.edition import check_size, edition_of
    from eqcore.ui.explore.publish.page import contents
    from eqcore.ui.widgets import networks

    write = writer_for("--out", out, {".html": write_whole, ".htm": write_whole})
    StopRule(gap=gap, max_iterations=max_iterations)  # refuses bad ones before any work
    model = replace(model, routes=routes or model.routes)
    network = load_and_check(source, [out])
    check_size(network)
    build_cost(network, model)  # and so does this, for settings that no stop could be solved with
    # The maps take their free-flow times from the network alone.
    factors = {name: getattr(model, name) for name in ("toll_factor", "distance_factor")}
    if given := {name: factor for name, factor in factors.items() if factor is not None}:
        network = replace(network, **given)
    if source.network in SAMPLES and source == NetworkFlags(source.network) and not given:
        token = source.network  # the app's own sample, whose stored answers serve
    else:
        token = networks.token("own-", network)
    terminal.announce_compiling()
    if routes is None and model.max_links is None:
        model = replace(model, routes=profile_of(networks.by_token(token)).usual_routes)
    edition = edition_of(token, model, gap, max_iterations)
    page = _watch(edition)
    write(out, page.html)
    print(terminal.plain(f"{out}: {page.size}. {contents(edition)}"))
    terminal.warn([*network.warnings, *page.warnings])


def _watch(edition: "Edition") -> "Publication":
    from eqcore.ui.explore.answers.store import Store
    from eqcore.ui.explore.publish import solving

    brake = solving.Brake()
    with terminal.on_interrupt(brake.pull), terminal.progress_bar() as show:
        for page in solving.publish(edition, Store(), brake):
            if brake.pulled:
                break
            if page is not None:
                show(page.share, page.progress)
                if page.html:
                    return page
    terminal.note("Stopped. No file was written.")
    raise typer.Exit(terminal.EXIT_STATUS["stopped"])
