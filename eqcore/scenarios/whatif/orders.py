"""Acyclic routes for an edited network that differ from the baseline's only where they must.

Orders made afresh would turn round every pair of nodes that nearly tie, all over the network, and
the flow that this moves would look like an effect of the edit.
"""

import numpy as np

from eqcore.arrays import Flags, Index, Offsets
from eqcore.compiled import kernel
from eqcore.loading import AnyRoutes, Graph, GraphLoading, Orders, Routes
from eqcore.loading.acyclic.orders import unbar_needed
from eqcore.loading.by_class import split_routes
from eqcore.loading.routes import joined, taken
from eqcore.methods import Task
from eqcore.model import Model
from eqcore.network import Network
from eqcore.scenarios.routes.choices import RouteChoice
from eqcore.scenarios.routes.pairs import loaded_pairs
from eqcore.scenarios.whatif.matching import ArcFinder, Matching, match
from eqcore.solving.fleet import Fleet
from eqcore.solving.ordering import ORDERING_GAP, Ordering


class OrdersNear:
    """The baseline's orders, mended to admit an answer at γ = 0 and reach all that new ones do.

    `routes` are the baseline's at γ = 0. `place` is by link of the baseline: its position in the
    edited `network`, or −1 if that lacks it.
    """

    def __init__(
        self,
        baseline: RouteChoice,
        routes: AnyRoutes | None,
        place: Offsets,
        network: Network,
        model: Model,
    ) -> None:
        self._baseline, self._routes, self._place = baseline, routes, place
        self._fleet = Fleet(network, model)
        self._finders = [ArcFinder(network, graph) for graph in self._fleet.graphs]

    def __call__(self, task: Task, own: Ordering) -> list[Orders]:
        baseline, place = self._baseline, self._place
        old_link = np.full(self._fleet.network.link_count, -1)
        old_link[place[place >= 0]] = np.flatnonzero(place >= 0)
        old_number = {each.name: number for number, each in enumerate(baseline.fleet.classes)}
        routes = split_routes(task.loading, self._if_still_best(task, own) or own.routes)
        orders = list(own.orders)
        for number, vehicles in enumerate(self._fleet.classes):
            if (was := old_number.get(vehicles.name)) is not None:
                old = ArcFinder(baseline.network, baseline.fleet.graphs[was])
                matching = match(old, self._finders[number], old_link)
                before, after = baseline.loading.classes[was], task.loading.classes[number]
                orders[number] = _mended(
                    before, old.junction, matching, after, orders[number], routes[number]
                )
        return orders

    def _if_still_best(self, task: Task, own: Ordering) -> Routes | None:
        """Many sets of routes answer the problem at γ = 0. Keep the baseline's if they are one."""
        baseline, pairs = self._baseline, loaded_pairs(self._fleet, task.loading)
        same_trips = np.array_equal(baseline.pairs, pairs)
        # Chosen trips differ with γ, so the routes at γ = 0 do not carry these.
        same_trips &= not self._fleet.model.multistage
        if self._routes is None or own.wardrop is None or not same_trips:
            return None
        used = taken(self._routes, np.flatnonzero(self._routes.flow > 0))
        by_class = split_routes(baseline.loading, used), baseline.fleet.graphs
        parts, first_pair, first_arc = [], np.uint32(0), np.uint32(0)
        for old, graph, new, loading in zip(
            *by_class, self._finders, task.loading.classes, strict=True
        ):
            pair, links = old.pair + first_pair, self._place[graph.link[old.links]]
            if (kept := new.retraced(old, links, pairs.origin[pair].astype(np.int64))) is None:
                return None
            parts.append(kept._replace(pair=pair, links=kept.links + first_arc))
            first_pair += np.uint32(len(loading.trips.demand))
            first_arc += np.uint32(len(new.link))
        routes, cost = joined(parts), task.cost
        flows = task.loading.arcs.route_flows(routes)
        fits = (cost.excess(flows) <= ORDERING_GAP * cost.limit).all()
        as_good = cost.integral(flows) <= own.wardrop.objective * (1 + ORDERING_GAP)
        return routes if fits and as_good else None


def _mended(
    before: GraphLoading,
    junction: Offsets,
    matching: Matching,
    after: GraphLoading,
    own: Orders,
    routes: Routes,
) -> Orders:
    """One class's orders. `junction` is by node of the old graph."""
    graph, trips, old = after.graph, after.trips, before.orders
    assert old is not None
    orders, reached, barred = own.nodes.copy(), own.reached, own.barred.copy()
    old_rows = {source: row for row, source in enumerate(before.trips.origin.tolist())}
    first_route, kept = np.searchsorted(routes.pair, trips.first_pair), matching.arc >= 0
    split = np.bincount(matching.node)[matching.node] > 1
    for origin, source in enumerate(trips.origin.tolist()):
        if (row := old_rows.get(source)) is None:
            continue
        first, last = first_route[origin : origin + 2]
        arcs = routes.links[routes.start[first] : routes.start[last]]
        carrying = np.repeat(routes.flow[first:last] > 0, np.diff(routes.start[first : last + 1]))
        used = np.zeros(len(graph.tail), bool)
        used[arcs[carrying]] = True
        new = own.nodes[origin, : reached[origin]]
        rank = _ranks(old.nodes[row, : old.reached[row]], junction)[matching.node]
        if split.any():
            # A part of a split node that no old route reached would open routes that are new.
            entering = used | ~kept | old.usable(before.graph, row)[matching.arc]
            rank[split & (np.bincount(graph.head, entering, len(rank)) == 0)] = len(junction)
        as_before = new[np.argsort(rank[new], kind="stable")]
        _mend(graph, used, as_before, new, orders[origin])
        barred[origin, kept] = old.barred[row, matching.arc[kept]]
        unbar_needed(graph, orders[origin, : reached[origin]], used, barred[origin])
    return Orders(orders, reached, barred)


def _ranks(order: Index, junction: Offsets) -> Offsets:
    """By node, its place in an order. One that is not in it takes its junction's first place."""
    first = np.full(len(junction), len(junction))
    np.minimum.at(first, junction[order], np.arange(len(order)))
    rank = first[junction]
    rank[order] = np.arange(len(order))
    return rank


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
