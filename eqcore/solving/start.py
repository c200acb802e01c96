"""What an earlier result or step can give a new solve."""

from typing import Any

import numpy as np

from eqcore.errors import InputError
from eqcore.loading.class_graphs import classes_of
from eqcore.methods import Start
from eqcore.network import Network
from eqcore.solving.problem import Problem
from eqcore.solving.result import Result
from eqcore.solving.step import SolverState, Step


def checked_start(network: Network, start: Result | Step | SolverState) -> SolverState:
    earlier = start.state if isinstance(start, Result | Step) else start
    if not isinstance(earlier, SolverState):
        raise InputError("`start` takes the result of an earlier solve, or one of its steps.")
    other = earlier.network
    if not (np.array_equal(other.tail, network.tail) and np.array_equal(other.head, network.head)):
        raise InputError(
            f"`start` is a result on {other.name}, whose links are not those of {network.name}. "
            "Leave it out, or pass a result on the same links."
        )
    return earlier


def start_from(problem: Problem, earlier: SolverState | None) -> Start:
    """The earlier delays and, where the pairs are the same, its routes scaled to this demand."""
    if earlier is None or earlier.iteration == 0:  # demand that does not fit gets no further
        return Start()
    old, new, routes = earlier.network, problem.network, earlier.routes
    same_kind = earlier.all_pairs == (problem.model.destination_noise > 0)
    if routes is not None and same_kind and _same_pairs_and_graphs(old, new):
        growth = problem.loading.trips.demand / np.bincount(routes.pair, routes.flow)
        routes = routes._replace(flow=routes.flow * growth[routes.pair])
    else:
        routes = None
    delays = np.zeros(len(problem.cost.free_flow))
    delays[: new.link_count] = np.where(problem.cost.links.congestible, earlier.delays, 0.0)
    # Delays that the new cost prices above no delay at all would be a worse start than none.
    bound = -problem.loading.value(problem.cost.free_flow + delays) - problem.cost.conjugate(delays)
    return Start(delays if bound > problem.first.lower_bound else None, earlier.gamma, routes)


def _same_pairs_and_graphs(old: Network, new: Network) -> bool:
    def outline(network: Network) -> list[Any]:
        turns, parts = network.turns, [network.through, bool(network.classes)]
        if turns:
            parts += [network.zones, turns.from_link, turns.to_link, np.isinf(turns.penalty)]
            parts += [turns.no_u_turns, *turns.banned_sequences]
        for own in classes_of(network):
            parts += [own.demand.origin, own.demand.destination, own.barred]
        return parts

    if old is new:
        return True
    one, other = outline(old), outline(new)
    return len(one) == len(other) and all(map(np.array_equal, one, other))
