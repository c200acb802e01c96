"""The inner loop of route projection: flow moves from each pair's slow routes to its fastest."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Offsets
from eqcore.compiled import inlined, kernel
from eqcore.costs.link_curves import LinkCurves, delay_after, slope_at
from eqcore.loading.threads import draw, share_out
from eqcore.methods.route_projection.choices import Choices
from eqcore.methods.route_projection.differences import Moved, list_moved, room_to_move

_ROUNDS, _FIRST_LEAP, _SWEEPS = 40, 3, 4
_FOCUS = 8  # a pair is shifted if its regret is above the mean regret over this
_PAIRS_A_BLOCK, _LINKS_A_VISIT = 500, 8


class Links(NamedTuple):
    """The curve of each link, and where on it the link is now."""

    curves: LinkCurves
    free_flow: Floats
    flow: Floats
    delay: Floats
    time: Floats


def equalise(
    options: Choices, links: Links, enough: float, threads: int, interrupted: Callable[[], bool]
) -> bool:
    """Shift `options.flow` and `links` until the regret is under `enough`, or until interrupted.

    The regret is Σ x·(route time − pair's least), and pairs with the same choice count as one.
    A round measures it for every pair, which threads can share. Then one thread sweeps over the
    shrinking list of those furthest from a tie, and leaps in the round's direction.
    False if the rounds ran out first.
    """
    regrets, times = np.empty(len(options.first) - 1), np.empty(len(options.flow))
    before, work = options.flow.copy(), len(options.links) // _LINKS_A_VISIT
    for turn in range(_ROUNDS):
        share_out(threads, work, _measure, options, links.time, times, regrets)
        total = float(regrets.sum())
        if total <= enough or interrupted():
            return True
        threshold = max(enough / 2, total / _FOCUS) / len(regrets)
        _sweep(options, links, np.flatnonzero(regrets > threshold), threshold, times)
        if turn >= _FIRST_LEAP:
            _leap(options, links, before)
        elif turn == _FIRST_LEAP - 1:
            before[:] = options.flow
    return False


@kernel
def _measure(
    ticket: Offsets, options: Choices, link_times: Floats, times: Floats, regrets: Floats
) -> None:
    while True:
        first = draw(ticket) * _PAIRS_A_BLOCK
        if first >= len(regrets):
            break
        for pair in range(first, min(first + _PAIRS_A_BLOCK, len(regrets))):
            regrets[pair] = _fastest(options, link_times, pair, times)[1]


@kernel
def _sweep(
    options: Choices, links: Links, listed: Offsets, threshold: float, times: Floats
) -> None:
    length, moved = len(listed), room_to_move(options, len(links.flow))
    delay = np.empty(len(moved.link))
    for _ in range(_SWEEPS):
        kept = 0
        for place in range(length):
            pair = listed[place]
            best, regret = _fastest(options, links.time, pair, times)
            if regret > threshold:
                listed[kept] = pair
                kept += 1
                for entry in range(options.first[pair], options.first[pair + 1]):
                    if entry != best and options.flow[entry] > 0:
                        _shift(options, links, entry, best, moved, delay)
        length = kept


@inlined
def _fastest(options: Choices, link_times: Floats, pair: int, times: Floats) -> tuple[int, float]:
    """The pair's fastest entry, and the time that its drivers would save on it."""
    best, excess = options.first[pair], 0.0
    for entry in range(options.first[pair], options.first[pair + 1]):
        along = options.fixed[entry]
        for k in range(np.uint64(options.start[entry]), np.uint64(options.start[entry + 1])):
            along += link_times[options.links[k]]
        times[entry] = along
        if along < times[best]:
            best = entry
    for entry in range(options.first[pair], options.first[pair + 1]):
        excess += options.flow[entry] * (times[entry] - times[best])
    return best, excess


@inlined
def _shift(
    options: Choices, links: Links, slow: int, fast: int, moved: Moved, delay: Floats
) -> None:
    """Move flow from one entry to another until their times nearly tie, or the first is empty."""
    size = list_moved(options, slow, fast, moved)
    constant, saving, slope = options.fixed[slow] - options.fixed[fast], 0.0, 0.0
    for k in range(size):
        link = moved.link[k]
        constant -= moved.sign[k] * links.free_flow[link]
        saving -= moved.sign[k] * links.delay[link]
        slope += slope_at(links.curves, link, links.flow[link], links.delay[link])
    saving += constant
    if saving <= 0:
        return

    # Newton's step, kept if it leaves the routes near a tie. On steep curves: double, then bisect.
    available = options.flow[slow]
    shift, low, high = min(saving / slope, available), 0.0, np.inf
    for attempt in range(200):
        left = constant
        for k in range(size):
            delay[k] = _delay_after(links, moved.link[k], moved.sign[k] * shift)
            left -= moved.sign[k] * delay[k]
        if abs(left) <= 0.4 * saving or (left > 0 and shift == available) or attempt == 199:
            break
        low, high = (shift, high) if left > 0 else (low, shift)
        shift = min(2 * shift, available) if high == np.inf else (low + high) / 2
    for k in range(size):
        _move(links, moved.link[k], moved.sign[k] * shift, delay[k])
    options.flow[slow] -= shift
    options.flow[fast] += shift


@inlined
def _delay_after(links: Links, link: int, change: float) -> float:
    return delay_after(links.curves, link, links.flow[link], links.delay[link], change)


@inlined
def _move(links: Links, link: int, change: float, delay: float) -> None:
    links.flow[link] = max(links.flow[link] + change, 0.0)
    links.delay[link], links.time[link] = delay, links.free_flow[link] + delay


@kernel
def _leap(options: Choices, links: Links, before: Floats) -> None:
    """Repeat the move since `before` in doubling strides, while the objective falls.

    Two pairs that trade places on a steep link advance only a little in each sweep, always the same
    way. A pair stops at the first of its routes to empty. `before` becomes the flows on entry.
    """
    flow, count = options.flow, len(links.flow)
    direction, moving, length = np.empty(len(flow)), np.empty(len(options.first), np.int64), 0
    for pair in range(len(options.first) - 1):
        moved = False
        for entry in range(np.uint64(options.first[pair]), np.uint64(options.first[pair + 1])):
            direction[entry], before[entry] = flow[entry] - before[entry], flow[entry]
            moved |= direction[entry] != 0
        moving[length] = pair
        length += moved
    step, change, delay = np.empty(len(flow)), np.empty(count), np.empty(count)
    for doubling in range(30):
        change[:] = 0.0
        increase = 0.0  # of twice the objective, by the trapezoid rule, which errs on the safe side
        for pair in moving[:length]:
            entries = range(options.first[pair], options.first[pair + 1])
            stride, balance, largest = 2.0 ** max(doubling - 2, -1), 0.0, options.first[pair]
            for entry in entries:
                balance += direction[entry]
                if direction[entry] > direction[largest]:
                    largest = entry
            direction[largest] -= balance  # or long strides would magnify rounding into lost trips
            for entry in entries:
                if direction[entry] < 0:
                    stride = min(stride, flow[entry] / -direction[entry])
            for entry in entries:
                step[entry] = stride * direction[entry]
                if step[entry] != 0:
                    amount, end = step[entry], np.uint64(options.start[entry + 1])
                    increase += 2 * amount * options.fixed[entry]
                    for k in range(np.uint64(options.start[entry]), end):
                        change[options.links[k]] += amount
        for link in range(count):
            if change[link] != 0:
                delay[link] = _delay_after(links, link, change[link])
                increase += change[link] * (links.time[link] + links.free_flow[link] + delay[link])
        if not increase < 0:
            return
        for link in range(count):
            if change[link] != 0:
                _move(links, link, change[link], delay[link])
        for pair in moving[:length]:
            for entry in range(options.first[pair], options.first[pair + 1]):
                flow[entry] = max(flow[entry] + step[entry], 0.0)
