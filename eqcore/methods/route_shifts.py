"""The inner loop of route projection: flow moves from each pair's slow routes to its fastest."""

import numpy as np

from eqcore.arrays import Floats, Index, Offsets
from eqcore.compiled import inlined, kernel
from eqcore.costs.bpr import LARGEST_DELAY
from eqcore.loading import Routes

_ROUNDS, _SWEEPS = 50, 10


@kernel
def equalise(
    routes: Routes,
    flows: Floats,
    free_flow: Floats,
    capacity: Floats,
    rise: Floats,
    power: Floats,
    enough: float,
) -> None:
    """Shift `routes.flow` and `flows` until Σ x·(route time − pair's least) is under `enough`.

    Routes are sorted by pair. A round is one sweep over all pairs with a choice, then more sweeps
    over the shrinking list of those still furthest from a tie.
    """
    group, member, start, links = _choices(routes, len(flows))
    groups, route_flow = len(group) - 1, routes.flow
    delay, time = np.empty(len(flows)), np.empty(len(flows))
    for link in range(len(flows)):
        delay[link] = _delay(flows[link], capacity[link], rise[link], power[link])
        time[link] = free_flow[link] + delay[link]
    listed, cost = np.empty(groups, np.int64), np.empty(len(member))
    side = np.zeros(len(flows), np.int8)
    moved, sign, trial = np.empty(len(flows), np.uint32), np.empty(len(flows)), np.empty(len(flows))
    threshold = enough / max(groups, 1) / 2
    for _ in range(_ROUNDS):
        for g in range(groups):
            listed[g] = g
        count, total = groups, 0.0
        for sweep in range(_SWEEPS):
            kept = 0
            for g in listed[:count]:
                best, excess = group[g], 0.0
                for r in range(group[g], group[g + 1]):
                    along = 0.0
                    for k in range(np.uint64(start[r]), np.uint64(start[r + 1])):
                        along += time[links[k]]
                    cost[r] = along
                    if along < cost[best]:
                        best = r
                for r in range(group[g], group[g + 1]):
                    excess += route_flow[member[r]] * (cost[r] - cost[best])
                if sweep == 0:
                    total += excess
                if excess <= threshold:
                    continue
                listed[kept] = g
                kept += 1
                for r in range(group[g], group[g + 1]):
                    available = route_flow[member[r]]
                    if r == best or available == 0:
                        continue
                    # Only the links that the two routes do not share change their flow.
                    for k in range(start[best], start[best + 1]):
                        side[links[k]] = 1
                    size = 0
                    for k in range(start[r], start[r + 1]):
                        moved[size], sign[size] = links[k], -1.0
                        size += 1 - side[links[k]]
                        side[links[k]] = 0
                    for k in range(start[best], start[best + 1]):
                        moved[size], sign[size] = links[k], 1.0
                        size += side[links[k]]
                        side[links[k]] = 0
                    constant, saving, slope = 0.0, 0.0, 0.0
                    for k in range(size):
                        link = moved[k]
                        constant -= sign[k] * free_flow[link]
                        saving -= sign[k] * delay[link]
                        slope += power[link] * delay[link] / (flows[link] + 1e-30)
                    saving += constant
                    if saving <= 0:
                        continue
                    # Newton's step, kept if it leaves the routes near a tie; else a bracket on it.
                    shift, low, high = min(saving / slope, available), 0.0, np.inf
                    for attempt in range(200):
                        left = constant
                        for k in range(size):
                            link = moved[k]
                            change = sign[k] * shift
                            ratio = change / flows[link]
                            growth = power[link] * ratio
                            if abs(growth) < 0.02 and abs(ratio) < 0.02:
                                trial[k] = delay[link] * (1 + growth * (1 + (growth - ratio) / 2))
                            else:
                                flow = flows[link] + change
                                trial[k] = _delay(flow, capacity[link], rise[link], power[link])
                            left -= sign[k] * trial[k]
                        if abs(left) <= 0.3 * saving or attempt == 199:
                            break
                        if left > 0 and shift == available:
                            break
                        low, high = (shift, high) if left > 0 else (low, shift)
                        shift = min(2 * shift, available) if high == np.inf else (low + high) / 2
                    for k in range(size):
                        link = moved[k]
                        flows[link] = max(flows[link] + sign[k] * shift, 0.0)
                        delay[link], time[link] = trial[k], free_flow[link] + trial[k]
                    route_flow[member[r]] -= shift
                    route_flow[member[best]] += shift
            count = kept
        if total <= enough:
            return
        threshold = max(enough, total / 10) / groups / 2


@inlined
def _delay(flow: float, capacity: float, rise: float, power: float) -> float:
    load = max(flow, 0.0) / capacity
    if power == 4:  # the usual curve, without the cost of a general power
        return min(rise * (load * load) * (load * load), LARGEST_DELAY)
    return min(rise * float(load**power), LARGEST_DELAY)


@kernel
def _choices(routes: Routes, link_count: int) -> tuple[Offsets, Offsets, Offsets, Index]:
    """The pairs that have several routes, without the links that all of a pair's routes share.

    Group g holds entries `group[g]:group[g + 1]`; entry r is route `member[r]` over
    `links[start[r]:start[r + 1]]`.
    """
    count = len(routes.pair)
    group, member = np.zeros(count + 1, np.int64), np.empty(count, np.int64)
    start, links = np.zeros(count + 1, np.int64), np.empty(len(routes.links) + 1, np.uint32)
    users = np.zeros(link_count, np.int64)
    groups, entries, size, first = 0, 0, 0, 0
    while first < count:
        end = first + 1
        while end < count and routes.pair[end] == routes.pair[first]:
            end += 1
        if end - first > 1:
            for k in range(routes.start[first], routes.start[end]):
                users[routes.links[k]] += 1
            for route in range(first, end):
                for k in range(routes.start[route], routes.start[route + 1]):
                    links[size] = routes.links[k]
                    size += users[routes.links[k]] < end - first
                member[entries] = route
                entries += 1
                start[entries] = size
            for k in range(routes.start[first], routes.start[end]):
                users[routes.links[k]] = 0
            groups += 1
            group[groups] = entries
        first = end
    return group[: groups + 1], member[:entries], start, links
