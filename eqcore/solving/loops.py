"""When walks go round in circles, and when H cuts off a route that drivers would take."""

from functools import partial
from math import floor, inf, sqrt
from typing import Any

import numpy as np

from eqcore.arrays import Flags, Floats, dot
from eqcore.loading import Graph
from eqcore.loading.by_class import hop_limited, split_arcs
from eqcore.loading.graph import node_count
from eqcore.loading.routes import lengths
from eqcore.loading.threads import CalledOffError, unless_stopped
from eqcore.loading.walks.longer import longer_walks
from eqcore.model import Model
from eqcore.network import Network
from eqcore.notices import Kind, Notice
from eqcore.solving.feasibility import rounded
from eqcore.solving.fleet import Fleet
from eqcore.solving.generalised_cost import build_cost
from eqcore.solving.problem import Problem

_LOOPS_MATTER = 0.05  # of all link crossings
_QUICK_FACTORS = 20_000  # entries of a matrix that takes some hundredths of a second
_SHORT_LOOP = 4  # links: a turn back, or once round a block

# Sweep files keep only the text of warnings, so these words are part of their format.
_ENDLESS_LOOPS, _SOME_LOOPS = "round in loops", "round a loop"


def critical_gamma(network: Network, model: Model = Model()) -> float:  # noqa: B008 (frozen)
    """The γ at which exp(−t̄/γ) has spectral radius 1, to three digits.

    Above it drivers on walks circle, and the answer depends on H. It is 0 where a loop takes no
    time, and infinite where no γ reaches it.
    """
    fleet = Fleet(network, model)
    times = fleet.arcs.times(np.append(build_cost(network, model)[0].free_flow, fleet.fixed))
    graphs = [own.graph for own in fleet.graphs]
    return min(map(_critical_gamma, graphs, split_arcs(fleet.search(), times)))


def _critical_gamma(graph: Graph, times: Floats) -> float:
    everywhere = np.ones(len(times), bool)
    usual = float(times.mean()) or 1.0
    low, high = usual * 1e-6, usual * 1e6
    if _circles(_weights(graph, times, low, everywhere)):
        return 0.0
    if not _circles(_weights(graph, times, high, everywhere)):
        return inf
    while high > 1.001 * low:
        middle = sqrt(low * high)
        circles = _circles(_weights(graph, times, middle, everywhere))
        low, high = (low, middle) if circles else (middle, high)
    return high


def walk_warnings(problem: Problem, flows: Floats, times: Floats) -> list[str]:
    """What a user of walks should know about these flows at these times."""
    if problem.loading.max_links is None:
        return []
    try:
        size = problem.loading.arcs.size
        return _examine(problem, flows[:size], times[:size])
    except CalledOffError:
        return ["There was no time left to check whether loops or H affect these flows."]


def _examine(problem: Problem, flows: Floats, times: Floats) -> list[str]:
    walks = problem.loading.routes
    warnings: list[str] = []
    longer, used = longer_walks(walks, times), flows[-walks.arcs.count :]
    graphs, by_class = [own.graph for own in walks.classes], split_arcs(walks, used)
    each = zip(graphs, split_arcs(walks, walks.arcs.times(times)), by_class, strict=True)
    weights = [_weights(graph, t, walks.gamma, f > 1e-4 * f.max()) for graph, t, f in each]
    if endless := any(map(_circles, weights)):
        sentence = (
            f"Drivers go {_ENDLESS_LOOPS} at γ = {walks.gamma:g}, so the answer depends on the "
            f"longest walk allowed (H = {walks.max_links}). Lower γ, or use acyclic routes."
        )
        warnings.append(Notice(sentence, Kind.LOOPS, gamma=walks.gamma, share=None))
    elif (share := _share_in_short_loops(graphs, weights, by_class)) > _LOOPS_MATTER:
        sentence = (
            f"At γ = {walks.gamma:g} roughly {share:.0%} of the traffic on the links is going "
            f"{_SOME_LOOPS}. Lower γ, or use acyclic routes."
        )
        warnings.append(Notice(sentence, Kind.LOOPS, gamma=walks.gamma, share=share))
    if longer.trips > 0 and (cut_off := _without_fastest_route(problem, times)) > 0:
        sentence = (
            f"The fastest route of {cut_off:.4g} trips has more than H = {walks.max_links} "
            "links, so they cannot take it. Raise H (max-links), or use acyclic routes."
        )
    elif longer.matter and not endless:
        cut_off, target = longer.trips, f" to {longer.enough}" if longer.enough else ""
        sentence = (
            f"The answer depends on H = {walks.max_links}: at these times, at least "
            f"{rounded(cut_off, floor, 2):g} trips would take a walk of more links. "
            f"Raise H (max-links){target}, or use acyclic routes."
        )
    else:
        return warnings
    data = {"max_links": walks.max_links, "trips": cut_off}
    return [*warnings, Notice(sentence, Kind.ROUTES_CUT_OFF, **data)]


def _without_fastest_route(problem: Problem, times: Floats) -> float:
    """The trips whose fastest routes all have more than H links."""
    walks = problem.loading.routes
    free, routes = problem.shortest.better_trees(times)
    if lengths(routes).max() <= (walks.max_links or 0):
        return 0.0
    allowed = hop_limited(walks).pair_times(times)
    return float(walks.trips.demand[allowed > free * (1 + 1e-9)].sum())


def tells_of_loops(stored_warnings: str) -> bool:
    """Did this text, from a sweep's row, come from a notice of loops?"""
    return _ENDLESS_LOOPS in stored_warnings or _SOME_LOOPS in stored_warnings


def _weights(graph: Graph, times: Floats, gamma: float, used: Flags) -> Any:
    """The matrix W = exp(−t/γ) over the used links."""
    from scipy import sparse

    ends = graph.tail[used].astype(np.int32), graph.head[used].astype(np.int32)
    entries = np.exp(-np.minimum(times[used], 600 * gamma) / gamma)
    return sparse.csc_array((entries, ends), (node_count(graph),) * 2)


def _circles(weights: Any) -> bool:
    """Is the spectral radius 1 or more? Just then I − W has a pivot that is not positive."""
    from scipy import sparse
    from scipy.sparse.linalg import splu

    system = sparse.eye_array(weights.shape[0], format="csc") * (1 - 1e-12) - weights
    on_diagonal = {"diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}
    factorise = partial(splu, system, permc_spec="MMD_AT_PLUS_A", **on_diagonal)
    try:
        factors = unless_stopped(factorise) if system.nnz > _QUICK_FACTORS else factorise()
    except RuntimeError:  # exactly singular
        return True
    return not (factors.U.diagonal() > 0).all()


def _share_in_short_loops(graphs: list[Graph], weights: list[Any], flows: list[Floats]) -> float:
    """An estimate: a driver at v goes once round the loops of k links with odds (Wᵏ)_vv."""
    crossings = 0.0
    for graph, step, own in zip(graphs, weights, flows, strict=True):
        arriving = np.bincount(graph.head, own, node_count(graph)).astype(np.float64)
        power = step
        for links in range(1, _SHORT_LOOP + 1):
            power = power @ step if links > 1 else step
            crossings += links * dot(arriving, power.diagonal())
    share = crossings / (sum(float(own.sum()) for own in flows) or 1.0)
    return share / (1 + share)
