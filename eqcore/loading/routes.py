"""Explicit routes with their flows, for the methods that generate routes on demand."""

from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Index, Offsets
from eqcore.compiled import kernel


class Routes(NamedTuple):
    """Route r serves `pair[r]` over `links[start[r]:start[r + 1]]`, listed from the destination."""

    pair: Index
    start: Offsets
    links: Index
    flow: Floats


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


def taken(routes: Routes, chosen: Offsets) -> Routes:
    """The chosen routes, in the order given."""
    start, links = _gather(routes.start, routes.links, chosen)
    return Routes(routes.pair[chosen], start, links, routes.flow[chosen])


def by_pair(routes: Routes) -> Routes:
    """The same routes, sorted by pair."""
    return taken(routes, np.argsort(routes.pair, kind="stable"))


@kernel
def _gather(start: Offsets, links: Index, chosen: Offsets) -> tuple[Offsets, Index]:
    new_start = np.zeros(len(chosen) + 1, np.int64)
    for place in range(len(chosen)):
        new_start[place + 1] = new_start[place] + start[chosen[place] + 1] - start[chosen[place]]
    new_links = np.empty(new_start[-1], np.uint32)
    for place in range(len(chosen)):
        source, target = np.uint64(start[chosen[place]]), np.uint64(new_start[place])
        for k in range(np.uint64(new_start[place + 1] - new_start[place])):
            new_links[target + k] = links[source + k]
    return new_start, new_links


@kernel
def route_times(routes: Routes, times: Floats) -> Floats:
    """The sum of link times along each route."""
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
def link_flows(routes: Routes, link_count: int) -> Floats:
    """The sum of route flows on each link."""
    start, links = routes.start, routes.links
    flows = np.zeros(link_count)
    for route in range(len(routes.pair)):
        flow = routes.flow[route]
        for k in range(np.uint64(start[route]), np.uint64(start[route + 1])):
            flows[links[k]] += flow
    return flows
