"""Acyclic routes for an edited network that differ from the baseline's only where they must.

Orders made afresh would turn round every pair of nodes that nearly tie, all over the network, and
the flow that this moves would look like an effect of the edit.
"""

import numpy as np

from eqcore.arrays import Flags, Index, Offsets
from eqcore.compiled import kernel
from eqcore.loading import AnyRoutes, Graph, Orders, Routes
from eqcore.loading.acyclic.orders import unbar_needed
from eqcore.loading.graph import build_trips
from eqcore.loading.routes import by_pair, link_flows, taken
from eqcore.methods import Task
from eqcore.solving import Result
from eqcore.solving.ordering import ORDERING_GAP, Ordering


def orders_near(baseline: Result, place: Offsets, task: Task, own: Ordering) -> list[Orders]:
    """The baseline's orders, mended to admit an answer at γ = 0 and reach all that `own` do.

    `place` is by link of the baseline: its position in the edited network, or −1 if it is closed.
    """
    graph, trips = task.loading.plain.graph, task.loading.trips
    orders, reached, barred = (
        own.orders[0].nodes.copy(),
        own.orders[0].reached,
        own.orders[0].barred.copy(),
    )
    old_orders, old_reached, old_barred = baseline.orders[0]
    old_trips = build_trips(baseline.network, baseline.network.demand, baseline.model.demand_scale)
    old_rows = {source: row for row, source in enumerate(old_trips.origin.tolist())}
    routes, kept = own.routes, place >= 0
    same_trips = all(np.array_equal(old_trips[part], trips[part]) for part in (0, 1, 2, 3))
    if baseline.state.routes and same_trips:
        routes = _if_still_best(baseline.state.routes, place, task, own) or routes
    routes = by_pair(routes)
    first_route = np.searchsorted(routes.pair, trips.first_pair)
    for origin, source in enumerate(trips.origin.tolist()):
        if (row := old_rows.get(source)) is not None:
            first, last = first_route[origin : origin + 2]
            links = routes.links[routes.start[first] : routes.start[last]]
            lengths = np.diff(routes.start[first : last + 1])
            carrying = np.repeat(routes.flow[first:last] > 0, lengths)
            used = np.zeros(len(graph.tail), bool)
            used[links[carrying]] = True
            old, new = (
                old_orders[row, : old_reached[row]],
                own.orders[0].nodes[origin, : reached[origin]],
            )
            _mend(graph, used, old, new, orders[origin])
            barred[origin, place[kept]] = old_barred[row, kept]
            unbar_needed(graph, orders[origin, : reached[origin]], used, barred[origin])
    return [Orders(orders, reached, barred)]


def _if_still_best(old: AnyRoutes, place: Offsets, task: Task, own: Ordering) -> Routes | None:
    """Many sets of routes answer the problem at γ = 0. Keep the baseline's while they are one."""
    old = taken(old, np.flatnonzero(old.flow > 0))
    if own.wardrop is None or (place[old.links] < 0).any():
        return None
    old = old._replace(links=place[old.links].astype(np.uint32))
    cost = task.cost
    flows = link_flows(old, len(cost.limit))
    fits = (cost.excess(flows) <= ORDERING_GAP * cost.limit).all()
    as_good = cost.integral(flows) <= own.wardrop.objective * (1 + ORDERING_GAP)
    return old if fits and as_good else None


@kernel
def _mend(graph: Graph, used: Flags, old: Index, new: Index, mended: Index) -> None:
    """Take the nodes in the `old` order, but hold each back until it can be reached and the tails
    of its used links are placed. Those held back follow the `new` order, which has no such snag.
    """
    nodes = len(graph.first_in) - 1
    rank, placed = np.full(nodes, nodes), np.zeros(nodes, np.bool_)
    for place in range(len(new)):
        rank[new[place]] = place
    due = np.zeros(nodes, np.bool_)
    mended[0], placed[new[0]], count = new[0], True, 1
    for turn in range(len(old) + len(new)):
        node = old[turn] if turn < len(old) else new[turn - len(old)]
        if rank[node] == nodes or placed[node] or due[node]:
            continue
        due[node] = True
        place = last = rank[node]
        while place <= last:
            node = new[place]
            place += 1
            if placed[node] or not due[node]:
                continue
            entered, waits = False, False
            for k in range(graph.first_in[node], graph.first_in[node + 1]):
                tail = graph.in_tail[k]
                entered |= placed[tail]
                waits |= used[graph.in_link[k]] and rank[tail] < rank[node] and not placed[tail]
            if entered and not waits:
                mended[count], placed[node] = node, True
                count += 1
                for k in range(graph.first_out[node], graph.first_out[node + 1]):
                    head = graph.out_head[k]
                    if due[head] and not placed[head]:
                        place, last = min(place, rank[head]), max(last, rank[head])
