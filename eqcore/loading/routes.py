"""Explicit routes with their flows, for the methods that generate routes on demand."""

from typing import Any, NamedTuple

import numpy as np

import eqcore.loading.route_trees as route_trees
from eqcore.arrays import Floats, Index, Offsets
from eqcore.compiled import inlined, kernel
from eqcore.loading.route_trees import RouteTrees


class Routes(NamedTuple):
    """Route r serves `pair[r]` over `links[start[r]:start[r + 1]]`, listed from the destination."""

    pair: Index
    start: Offsets
    links: Index
    flow: Floats


# Either way to store routes. Both have `pair` and `flow`, and the functions here take both.
AnyRoutes = Routes | RouteTrees


def joined(parts: list[Routes]) -> Routes:
    """All the routes, one part after the other."""
    if len(parts) == 1:
        return parts[0]
    shifts = np.cumsum([0, *(len(part.links) for part in parts)])
    starts = [part.start[:-1] + shift for part, shift in zip(parts, shifts, strict=False)]
    return Routes(
        np.concatenate([part.pair for part in parts]),
        np.concatenate([*starts, shifts[-1:]]),
        np.concatenate([part.links for part in parts]),
        np.concatenate([part.flow for part in parts]),
    )


def taken(routes: AnyRoutes, chosen: Offsets) -> Routes:
    """The chosen routes, in the order given."""
    if isinstance(routes, RouteTrees):
        start = np.append(0, np.cumsum(lengths(routes)[chosen]))
        links = route_trees.listed_links(routes, chosen, start)
    else:
        start, links = _gather(routes.start, routes.links, chosen)
    return Routes(routes.pair[chosen], start, links, routes.flow[chosen])


def by_pair(routes: AnyRoutes) -> Routes:
    """The same routes, sorted by pair."""
    return taken(routes, np.argsort(routes.pair, kind="stable"))


def as_trees(routes: AnyRoutes, first_pair: Offsets, link_count: int) -> RouteTrees:
    """The same routes, by origin. Those that were lists of links share no steps."""
    if isinstance(routes, RouteTrees):
        return routes
    pair, start, links, flow = by_pair(routes)
    first_route = np.searchsorted(pair, first_pair)
    return route_trees.unshared(pair, flow, first_route, start, links, link_count)


def lengths(routes: AnyRoutes) -> Offsets:
    """The number of links in each route."""
    if isinstance(routes, RouteTrees):
        return route_times(routes, np.ones(routes.link_count)).astype(np.int64)
    return np.diff(routes.start)


def route_times(routes: AnyRoutes, times: Floats, threads: int = 1) -> Floats:
    """The sum of link times along each route."""
    if isinstance(routes, RouteTrees):
        return route_trees.route_times(routes, times, threads)
    return _route_times(routes, times)


def link_flows(routes: AnyRoutes, link_count: int, threads: int = 1) -> Floats:
    """The sum of route flows on each link."""
    if isinstance(routes, RouteTrees):
        return route_trees.link_flows(routes, threads)
    return _link_flows(routes, link_count)


def incidence(routes: Routes, link_count: int) -> Any:
    """A sparse matrix with a row for each route, and a 1 for each of its links."""
    from scipy import sparse

    entries = np.ones(len(routes.links)), routes.links.astype(np.int64), routes.start
    return sparse.csr_array(entries, (len(routes.pair), link_count))


@kernel
def _gather(start: Offsets, links: Index, chosen: Offsets) -> tuple[Offsets, Index]:
    new_start = np.zeros(len(chosen) + 1, np.int64)
    for place in range(len(chosen)):
        new_start[place + 1] = new_start[place] + start[chosen[place] + 1] - start[chosen[place]]
    new_links = np.empty(new_start[-1], np.uint32)
    for place in range(len(chosen)):
        _copy(links, start[chosen[place]], start[chosen[place] + 1], new_links, new_start[place])
    return new_start, new_links


@inlined
def _copy(source: Index, begin: int, end: int, target: Index, place: int) -> None:
    for k in range(np.uint64(end - begin)):
        target[np.uint64(place) + k] = source[np.uint64(begin) + k]


@kernel
def _route_times(routes: Routes, times: Floats) -> Floats:
    start, links = routes.start, routes.links
    totals = np.empty(len(routes.pair))
    for route in range(len(totals)):
        total = 0.0
        for k in range(np.uint64(start[route]), np.uint64(start[route + 1])):
            total += times[links[k]]
        totals[route] = total
    return totals


@kernel
def least_by_pair(pair: Index, values: Floats, pairs: int) -> Floats:
    """The least of each pair's values."""
    least = np.full(pairs, np.inf)
    for route in range(len(pair)):
        least[pair[route]] = min(least[pair[route]], values[route])
    return least


@kernel
def _link_flows(routes: Routes, link_count: int) -> Floats:
    start, links = routes.start, routes.links
    flows = np.zeros(link_count)
    for route in range(len(routes.pair)):
        flow = routes.flow[route]
        for k in range(np.uint64(start[route]), np.uint64(start[route + 1])):
            flows[links[k]] += flow
    return flows


@kernel
def with_room(links: Index) -> Index:
    """A longer array that starts with the same entries."""
    longer = np.empty(3 * len(links), np.uint32)
    for k in range(len(links)):
        longer[k] = links[k]
    return longer
