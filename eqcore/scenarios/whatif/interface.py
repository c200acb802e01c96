"""`what_if`: the edits of the Explore page, from Python."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Unpack

from eqcore.network import Network
from eqcore.network.network import Id
from eqcore.scenarios.whatif.comparison import Comparison
from eqcore.scenarios.whatif.edits import Scenario, in_force
from eqcore.scenarios.whatif.naming import named_edits
from eqcore.scenarios.whatif.sides import solve_sides, tight_gap
from eqcore.solving import iterate
from eqcore.solving.interface import SolveOptions
from eqcore.work import finish


def what_if(
    network: Network,
    *,
    close: Iterable[Id] = (),
    widen: Mapping[Id, float] | None = None,
    toll: Mapping[Id, float] | None = None,
    ban: Iterable[Sequence[Id]] = (),
    allow: Iterable[Sequence[Id]] = (),
    add: Iterable[tuple[Id, Id, float, float]] = (),
    add_both_ways: Iterable[tuple[Id, Id, float, float]] = (),
    system_optimum: bool = False,
    **options: Unpack[SolveOptions],
) -> Comparison:
    """Solve a network as it is and with edits, and compare the two. Check `comparison.status`.

    Links go by their `link_id`, and each is one direction of a street.
    close: the links to close. Trips left with no route are named in the warnings and the tables.
    widen: for each link, a factor on its capacity. Under 1 narrows it.
    toll: for each link, a toll, as the minutes that drivers would give to avoid it.
    ban: turns to ban, each as (from link, to link) or as (from node, via node, to node).
    allow: turns that the network bans, whose bans to lift.
    add: new one-way roads, each as (from node, to node, minutes when empty, capacity).
    add_both_ways: the same, each with a second link back.
    system_optimum: after the edits, route everyone for the least total time.
    options: those of `solve`, for both sides, except `method` and `start`. The default `gap` is
        far tighter than `solve`'s, so that the difference is not noise.

    Raises InputError when an edit or an option cannot be used, or no trip is left.
    """
    if chosen := options.keys() & {"method", "start"}:
        raise TypeError(f"what_if chooses the {min(chosen)} itself")
    of_links = {"close": close, "widen": widen, "toll": toll}
    others = {"ban": ban, "allow": allow, "add": add, "add_both_ways": add_both_ways}
    edits = named_edits(network, of_links | others)
    asked = iterate(network, **options)
    model = asked.model
    stop_rule = replace(asked.stop_rule, gap=options.get("gap", tight_gap(model)))
    wanted = replace(model, objective="system") if system_optimum else model
    changed = Scenario(wanted, in_force(edits))
    sides = finish(solve_sides(network, Scenario(model), changed, lambda _: stop_rule))
    return Comparison(network, *sides)
