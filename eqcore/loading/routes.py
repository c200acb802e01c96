"""Explicit routes with their flows, for the methods that generate routes on demand."""

from typing import Any, NamedTuple

import numpy as np

from eqcore.arrays import Floats, Index, Offsets
from eqcore.compiled import inlined, kernel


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


@kernel
def merged(old: Routes, new: Routes) -> Routes:
    """The old routes that carry flow, and the new ones. All three are sorted by pair."""
    room = len(old.pair) + len(new.pair)
    pair, flow, start = np.empty(room, np.uint32), np.empty(room), np.zeros(room + 1, np.int64)
    links = np.empty(len(old.links) + len(new.links), np.uint32)
    count, next_old = 0, 0
    for next_new in range(len(new.pair) + 1):
        last = next_new == len(new.pair)
        while next_old < len(old.pair) and (last or old.pair[next_old] <= new.pair[next_new]):
            # Most routes stay, so they are copied in unbroken runs.
            first, begin = next_old, start[count]
            while next_old < len(old.pair) and old.flow[next_old] > 0:
                if not last and old.pair[next_old] > new.pair[next_new]:
                    break
                pair[count], flow[count] = old.pair[next_old], old.flow[next_old]
                count, next_old = count + 1, next_old + 1
                start[count] = begin + old.start[next_old] - old.start[first]
            _copy(old.links, old.start[first], old.start[next_old], links, begin)
            next_old += next_old == first  # past a route with no flow
        if not last:
            begin, end = new.start[next_new], new.start[next_new + 1]
            _copy(new.links, begin, end, links, start[count])
            pair[count], flow[count] = new.pair[next_new], new.flow[next_new]
            start[count + 1] = start[count] + end - begin
            count += 1
    return Routes(pair[:count], start[: count + 1], links[: start[count]], flow[:count])


@inlined
def _copy(source: Index, begin: int, end: int, target: Index, place: int) -> None:
    for k in range(np.uint64(end - begin)):
        target[np.uint64(place) + k] = source[np.uint64(begin) + k]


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
