"""Routes stored as a tree for each origin, so that those which begin alike share their first links.

On a road network that takes several times less memory than a list of links for each route, and as
much less work to add up times or flows.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from eqcore.arrays import Flags, Floats, Index, Offsets
from eqcore.compiled import inlined, kernel
from eqcore.loading.threads import draw, share_out

_MAX_BLOCKS = 16
_STEPS_A_VISIT = 8  # a pass over this many steps is as much work as a search's visit to a link


class RouteTrees(NamedTuple):
    """Origin o has the routes `first_route[o]:first_route[o + 1]`, sorted by pair.

    It has `steps[o]` steps, stored from `first_step[o]` on and numbered from there. Step 0 is the
    origin itself. Any other takes its `link` after the earlier step `before`. A route is known by
    its `last` step. Two steps may arrive at one node, by different ways.
    """

    pair: Index
    flow: Floats
    last: Index
    first_route: Offsets
    first_step: Offsets
    steps: Offsets
    link: Index
    before: Index
    link_count: int


def unshared(
    pair: Index, flow: Floats, first_route: Offsets, start: Offsets, links: Index, link_count: int
) -> RouteTrees:
    """Trees with a branch for each route, from lists of links that begin at the destination."""
    steps = np.diff(start[first_route]) + 1
    link, before = np.zeros((2, steps.sum()), np.uint32)
    last, first_step = np.empty_like(pair), np.cumsum(steps) - steps
    trees = RouteTrees(pair, flow, last, first_route, first_step, steps, link, before, link_count)
    _branch(trees, start, links)
    return trees


def side_by_side(parts: Sequence[RouteTrees], pairs: Sequence[int]) -> RouteTrees:
    """Trees on several graphs as one, with all numbered part after part. `pairs` counts each's."""

    def joined(field: str, sizes: Iterable[int] | None = None) -> Any:
        arrays = [getattr(part, field) for part in parts]
        whole, end, shift = np.concatenate(arrays), 0, 0
        for array, size in zip(arrays, sizes or (), strict=False):
            if shift:
                whole[end : end + len(array)] += shift
            end, shift = end + len(array), shift + size
        return whole

    counts = np.concatenate([np.diff(part.first_route) for part in parts])
    return RouteTrees(
        joined("pair", pairs),
        joined("flow"),
        joined("last"),
        np.append(0, np.cumsum(counts)),
        joined("first_step", [len(part.link) for part in parts]),
        joined("steps"),
        joined("link", [part.link_count for part in parts]),
        joined("before"),
        sum(part.link_count for part in parts),
    )


def route_times(trees: RouteTrees, times: Floats, threads: int = 1) -> Floats:
    """The sum of link times along each route."""
    totals = np.empty(len(trees.pair))
    share_out(threads, _work(trees), _add_times, trees, int(trees.steps.max()), times, totals)
    return totals


def link_flows(trees: RouteTrees, threads: int = 1) -> Floats:
    """The sum of route flows on each link."""
    flows = np.zeros((min(len(trees.steps), _MAX_BLOCKS), trees.link_count))
    share_out(threads, _work(trees), _add_flows, trees, int(trees.steps.max()), flows)
    total: Floats = flows.sum(axis=0)
    return total


def merged(old: RouteTrees, kept: Flags, new: RouteTrees, threads: int = 1) -> RouteTrees:
    """The old routes that are `kept`, and the new ones. No argument is changed."""
    first_route = _count_kept(kept, old.first_route) + new.first_route
    room, routes = old.steps + new.steps, first_route[-1]
    both = RouteTrees(
        np.empty(routes, np.uint32),
        np.empty(routes),
        np.empty(routes, np.uint32),
        first_route,
        np.cumsum(room) - room,
        np.empty_like(room),
        np.empty(room.sum(), np.uint32),
        np.empty(room.sum(), np.uint32),
        old.link_count,
    )
    share_out(threads, 3 * _work(old), _merge, old, kept, new, int(room.max()), both)
    return both


def _work(trees: RouteTrees) -> int:
    return len(trees.link) // _STEPS_A_VISIT


@kernel
def steps_of(trees: RouteTrees, origin: int) -> tuple[Index, Index]:
    """One origin's part of `link` and of `before`."""
    first, end = trees.first_step[origin], trees.first_step[origin] + trees.steps[origin]
    return trees.link[first:end], trees.before[first:end]


@inlined
def routes_of(trees: RouteTrees, origin: int) -> range:
    return range(np.uint64(trees.first_route[origin]), np.uint64(trees.first_route[origin + 1]))


@inlined
def load_steps(link: Index, before: Index, carried: Floats, flows: Floats) -> None:
    """Add to `flows` the trips that end at each step, which `carried` holds. It is left all 0."""
    for back in range(1, len(link)):
        step = np.uint64(len(link) - back)
        flows[link[step]] += carried[step]
        carried[before[step]] += carried[step]
        carried[step] = 0.0
    carried[0] = 0.0


@kernel
def listed_links(trees: RouteTrees, chosen: Offsets, start: Offsets) -> Index:
    """The links of each chosen route from its destination back, at its place in `start`."""
    links, origin = np.empty(start[-1], np.uint32), 0
    for place in range(len(chosen)):
        while chosen[place] < trees.first_route[origin]:
            origin -= 1
        while chosen[place] >= trees.first_route[origin + 1]:
            origin += 1
        link, before = steps_of(trees, origin)
        step = trees.last[chosen[place]]
        for k in range(start[place], start[place + 1]):
            links[k], step = link[step], before[step]
    return links


@kernel
def _branch(trees: RouteTrees, start: Offsets, links: Index) -> None:
    for origin in range(len(trees.steps)):
        link, before = steps_of(trees, origin)
        count = 1
        for route in range(trees.first_route[origin], trees.first_route[origin + 1]):
            step = 0
            for k in range(start[route + 1] - 1, start[route] - 1, -1):
                link[count], before[count] = links[k], step
                step, count = count, count + 1
            trees.last[route] = step


@kernel
def _add_times(
    ticket: Offsets, trees: RouteTrees, most: int, times: Floats, totals: Floats
) -> None:
    elapsed = np.zeros(most)
    while True:
        origin = draw(ticket)
        if origin >= len(trees.steps):
            break
        link, before = steps_of(trees, origin)
        for step in range(1, len(link)):
            elapsed[step] = elapsed[before[step]] + times[link[step]]
        for route in routes_of(trees, origin):
            totals[route] = elapsed[trees.last[route]]


@kernel
def _add_flows(ticket: Offsets, trees: RouteTrees, most: int, flows: Floats) -> None:
    carried, origins, blocks = np.zeros(most), len(trees.steps), len(flows)
    while True:
        block = draw(ticket)
        if block >= blocks:
            break
        for origin in range(block * origins // blocks, (block + 1) * origins // blocks):
            for route in routes_of(trees, origin):
                carried[trees.last[route]] += trees.flow[route]
            link, before = steps_of(trees, origin)
            load_steps(link, before, carried, flows[block])


@kernel
def _count_kept(kept: Flags, first_route: Offsets) -> Offsets:
    first_kept = np.zeros(len(first_route), np.int64)
    for origin in range(len(first_route) - 1):
        count = first_kept[origin]
        for route in range(np.uint64(first_route[origin]), np.uint64(first_route[origin + 1])):
            count += kept[route]
        first_kept[origin + 1] = count
    return first_kept


@kernel
def _merge(
    ticket: Offsets, old: RouteTrees, kept: Flags, new: RouteTrees, most: int, both: RouteTrees
) -> None:
    copied, grafted = (
        np.zeros(most, np.uint32),
        np.zeros(most, np.uint32),
    )  # their numbers in `both`
    child, sibling = np.zeros(most, np.uint32), np.zeros(most, np.uint32)
    while True:
        origin = draw(ticket)
        if origin >= len(both.steps):
            break
        link, before = both.link[both.first_step[origin] :], both.before[both.first_step[origin] :]
        link[0], before[0] = 0, 0

        old_link, old_before = steps_of(old, origin)
        copied[: len(old_link)] = 0
        for route in routes_of(old, origin):
            copied[old.last[route]] |= kept[route]
        for back in range(1, len(old_link)):
            step = np.uint64(len(old_link) - back)
            copied[old_before[step]] |= copied[step]
        count, copied[0], child[0] = np.uint32(1), 0, 0
        for old_step in range(1, len(old_link)):
            if copied[old_step]:
                parent = copied[old_before[old_step]]
                link[count], before[count], copied[old_step] = old_link[old_step], parent, count
                child[count], sibling[count], child[parent] = 0, child[parent], count
                count = np.uint32(count + 1)

        new_link, new_before = steps_of(new, origin)
        for new_step in range(1, len(new_link)):
            parent = grafted[new_before[new_step]]
            same = child[parent]
            while same and link[same] != new_link[new_step]:
                same = sibling[same]
            if not same:
                same, count = count, np.uint32(count + 1)
                link[same], before[same] = new_link[new_step], parent
                child[same], sibling[same], child[parent] = 0, child[parent], same
            grafted[new_step] = same
        both.steps[origin] = count

        place, fresh = both.first_route[origin], new.first_route[origin]
        stale, end = old.first_route[origin], old.first_route[origin + 1]
        while place < both.first_route[origin + 1]:
            no_more = fresh == new.first_route[origin + 1]
            if no_more or (stale < end and old.pair[stale] <= new.pair[fresh]):
                both.pair[place], both.flow[place] = old.pair[stale], old.flow[stale]
                both.last[place] = copied[old.last[stale]]
                place, stale = place + kept[stale], stale + 1
            else:
                both.pair[place], both.flow[place] = new.pair[fresh], new.flow[fresh]
                both.last[place] = grafted[new.last[fresh]]
                place, fresh = place + 1, fresh + 1
