"""The choices that drivers have among the known routes, each counted once.

Many pairs choose between the same two stretches of road, however they come and go on. Shifting
their flow together is far less work than shifting it pair by pair.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Index, Offsets
from eqcore.compiled import inlined, kernel
from eqcore.loading import Loading
from eqcore.loading.route_trees import RouteTrees, route_times
from eqcore.loading.routes import with_room
from eqcore.loading.threads import Output, each

_ROUTES_A_BATCH, _MAX_BATCHES = 60_000, 8  # fewer batches leave fewer groups to one thread
_CHOICES_A_PIECE, _MAX_PIECES, _VISITS_A_CHOICE = 1000, 64, 20
_LABELS = 2.0**42  # sums of a thousand of them are still exact
_ODD = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio, which scatters its multiples


class Choices(NamedTuple):
    """Choice c has the options `first[c]:first[c + 1]`.

    Option k carries `flow[k]` over `links[start[k]:start[k + 1]]`, which leave out the links that
    all the options of its choice share. `fixed[k]` is the fixed cost of its arcs.
    """

    first: Offsets
    flow: Floats
    start: Offsets
    links: Index
    fixed: Floats


class _Groups(NamedTuple):
    """Pairs with several routes, grouped by their choice. Routes are known by their positions."""

    first: Offsets  # as in `Choices`
    sample: Index  # by option: one of its routes
    flow: Floats  # by option: that of all its routes
    route: Index  # all the routes of those pairs
    option: Index  # for each of them


class Grouping:
    """The pairs whose routes differ in the same links, each group with its one choice.

    Each link gets a random whole number, and so does each arc with a fixed cost. Two pairs are
    taken to be alike if the sums along their routes differ by the same amounts. A coincidence would
    only misdirect one shift: each pair keeps its trips, and link flows are added up from the routes
    again.

    Threads group the pairs within batches of origins, and those groups are then grouped in turn.
    """

    def __init__(
        self, routes: RouteTrees, shortest: Loading, free_flow: Floats, random: np.random.Generator
    ) -> None:
        self._routes, self._threads, self._arcs = routes, shortest.threads, shortest.arcs
        self._fixed = free_flow[self._arcs.links : self._arcs.size]
        labels = np.floor(random.random(self._arcs.size) * _LABELS)
        labels[self._arcs.links :] *= self._fixed != 0
        label = route_times(routes, self._arcs.gather(labels), self._threads)
        origins = len(routes.steps)
        count = min(len(label) // _ROUTES_A_BATCH + 1, _MAX_BATCHES)
        cuts = routes.first_route[np.arange(count + 1) * origins // count].tolist()
        self._batches = [slice(*ends) for ends in pairwise(cuts)]
        self._inner = self._by_batch(
            lambda _, own: _group(routes.pair[own], routes.flow[own], label[own])
        )
        if count == 1:
            self._outer, sample = self._inner[0], self._inner[0].sample
        else:
            sizes = np.concatenate([np.diff(groups.first) for groups in self._inner])
            self._group_of = np.repeat(np.arange(len(sizes), dtype=np.uint32), sizes)
            self._flow = np.concatenate([groups.flow for groups in self._inner])
            sample = np.concatenate([self._inner[k].sample + cuts[k] for k in range(count)])
            self._outer = _group(self._group_of, self._flow, label[sample])
            sample = sample[self._outer.sample]
        self.choices = self._list_choices(sample)

    def pass_on(self) -> None:
        """Change the routes' flows, so that they add up to `choices.flow`."""
        routes, inner, flows = self._routes, self._inner, [self.choices.flow]
        if len(inner) > 1:
            _share(self._outer, self.choices.flow, self._group_of, self._flow)
            flows = np.split(self._flow, np.cumsum([len(groups.flow) for groups in inner]))
        self._by_batch(
            lambda k, own: _share(inner[k], flows[k], routes.pair[own], routes.flow[own])
        )

    def _by_batch(self, job: Callable[[int, slice], Output]) -> list[Output]:
        batches, work = self._batches, len(self._routes.pair)
        return each(self._threads, work, lambda k: job(k, batches[k]), len(batches))

    def _list_choices(self, sample: Index) -> Choices:
        first = self._outer.first
        count = len(first) - 1
        pieces = min(count // _CHOICES_A_PIECE + 1, _MAX_PIECES)

        def piece(k: int) -> tuple[Offsets, Index]:
            own = first[k * count // pieces : (k + 1) * count // pieces + 1]
            return _differences(self._routes, own, sample)

        listed = each(self._threads, count * _VISITS_A_CHOICE, piece, pieces)
        sizes, links = map(np.concatenate, zip(*listed, strict=True))
        start, fixed = np.append(0, np.cumsum(sizes)), np.zeros(len(sizes))
        if self._arcs.link is not None:
            _to_links(start, links, self._arcs.link, self._fixed, fixed)
        return Choices(first, self._outer.flow.copy(), start, links, fixed)


@kernel
def _to_links(start: Offsets, arcs: Index, link: Index, by_arc: Floats, fixed: Floats) -> None:
    """Overwrite each option's arcs with their links, and add up their costs in `fixed`."""
    for option in range(len(fixed)):
        for k in range(np.uint64(start[option]), np.uint64(start[option + 1])):
            fixed[option] += by_arc[arcs[k]]
            arcs[k] = link[arcs[k]]


@kernel
def _group(pair: Index, flow: Floats, label: Floats) -> _Groups:
    """Routes are sorted by pair. A choice's options come in the order of their labels."""
    extra = 1  # more than the pairs that have a choice
    for k in range(1, len(pair)):
        extra += pair[k] == pair[k - 1]
    route, option = np.empty(2 * extra, np.uint32), np.empty(2 * extra, np.uint32)
    sample, total = np.empty(2 * extra, np.uint32), np.zeros(2 * extra)
    first, keys, bits = np.zeros(extra + 1, np.int64), np.empty(extra, np.uint64), 1
    while 1 << bits < 2 * extra:
        bits += 1
    table = np.zeros(1 << bits, np.uint32)  # 1 + a choice, at or after the place that its key gives
    choices, count, end = 0, 0, 0
    while end < len(pair) - 1:
        begin, end = end, end + 1
        while end < len(pair) and pair[end] == pair[begin]:
            end += 1
        size = end - begin
        if size == 1:
            continue
        for member in range(size):
            place = count + member
            while place > count and label[route[place - 1]] > label[begin + member]:
                route[place] = route[place - 1]
                place -= 1
            route[place] = begin + member
        key = np.uint64(size)
        for place in range(count + 1, count + size):
            key = (key * _ODD + np.uint64(label[route[place]] - label[route[count]])) * _ODD
        slot = np.int64(key >> np.uint64(64 - bits))
        while table[slot]:
            choice = table[slot] - 1
            if keys[choice] == key and first[choice + 1] - first[choice] == size:
                break
            slot = (slot + 1) & (len(table) - 1)
        if not table[slot]:
            keys[choices], first[choices + 1] = key, first[choices] + size
            for member in range(size):
                sample[first[choices] + member] = route[count + member]
            choices += 1
            table[slot] = choices
        for member in range(size):
            option[count] = first[table[slot] - 1] + member
            total[option[count]] += flow[route[count]]
            count += 1
    options = first[choices]
    return _Groups(
        first[: choices + 1], sample[:options], total[:options], route[:count], option[:count]
    )


@kernel
def _differences(routes: RouteTrees, first: Offsets, sample: Index) -> tuple[Offsets, Index]:
    """For the choices of `first`, each option's number of links, and those links."""
    sample = sample[first[0] : first[-1]]  # they are in order of origin
    start, links = np.zeros(len(sample) + 1, np.int64), np.empty(64 * len(sample) + 1, np.uint32)
    users, origin = np.zeros(routes.link_count, np.uint32), 0
    for choice in range(len(first) - 1):
        begin, end = first[choice] - first[0], first[choice + 1] - first[0]
        while sample[begin] >= routes.first_route[origin + 1]:
            origin += 1
        while start[begin] + (end - begin) * routes.steps[origin] > len(links):
            links = with_room(links)
        _list_options(routes, origin, sample[begin:end], users, start[begin : end + 1], links)
    used = start[-1]
    for option in range(len(sample)):
        start[option] = start[option + 1] - start[option]
    return start[:-1], links[:used].copy()


@inlined
def _list_options(
    routes: RouteTrees, origin: int, sample: Index, users: Index, start: Offsets, links: Index
) -> None:
    """Fill `links` from `start[0]` on, and the rest of `start`. `users` is all 0."""
    link, before = (
        routes.link[routes.first_step[origin] :],
        routes.before[routes.first_step[origin] :],
    )
    one, fork = np.uint64(1), routes.last[sample[0]]
    for option in range(1, len(sample)):
        step = routes.last[sample[option]]
        while step != fork:
            step, fork = before[max(step, fork)], min(step, fork)
    size = np.uint64(start[0])
    for option in range(len(sample)):
        step = routes.last[sample[option]]
        while step != fork:
            links[size] = link[step]
            users[link[step]] += 1
            size, step = size + one, before[step]
        start[option + 1] = size
    size = begin = np.uint64(start[0])
    for option in range(len(sample)):
        for k in range(begin, np.uint64(start[option + 1])):
            # Shared links go behind the others, where they can still be found to clear `users`.
            own = links[k]
            links[k], links[size] = links[size], own
            size += np.uint64(users[own] < len(sample))
        begin, start[option + 1] = np.uint64(start[option + 1]), size
    for k in range(np.uint64(start[0]), begin):
        users[links[k]] = 0


@kernel
def _share(groups: _Groups, target: Floats, pair: Index, flow: Floats) -> None:
    """Change the routes' `flow` to add up to each option's `target`.

    Pairs move whole, one after the other, so that few are left with more than one route.
    """
    route, option = groups.route, groups.option
    wanted = np.empty(len(target))
    for k in range(len(wanted)):
        wanted[k] = target[k] - groups.flow[k] if target[k] > 0 else -np.inf
    end = 0
    while end < len(route):
        begin, end = end, end + 1
        while end < len(route) and pair[route[end]] == pair[route[begin]]:
            end += 1
        freed, fullest = 0.0, begin
        for k in range(begin, end):
            leaving = min(max(-wanted[option[k]], 0.0), flow[route[k]])
            flow[route[k]] -= leaving
            wanted[option[k]] += leaving
            freed += leaving
            if target[option[k]] > target[option[fullest]]:
                fullest = k
        for k in range(begin, end):
            joining = min(max(wanted[option[k]], 0.0), freed)
            flow[route[k]] += joining
            wanted[option[k]] -= joining
            freed -= joining
        flow[route[fullest]] += freed  # only rounding is left
