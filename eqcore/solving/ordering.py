"""The acyclic route set of a problem: a solve at γ = 0, and the orders of nodes at its times."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eqcore.demand import ChosenLoading, Stages
from eqcore.loading import Loading, Orders, Routes
from eqcore.loading.acyclic.orders import orders_admit, orders_admitting
from eqcore.loading.acyclic.renumbering import Renumbering
from eqcore.loading.by_class import split_arcs, split_routes
from eqcore.methods import Iterate, Task
from eqcore.methods.zero_noise import solve_at_zero_noise

# The orders are part of the model, so they depend neither on the gap asked for nor on a warm
# start: they always come from a cold solve to this gap.
ORDERING_GAP = 1e-7


class Ordering(NamedTuple):
    wardrop: Iterate | None  # the answer at γ = 0
    routes: Routes  # those that the orders admit
    orders: Sequence[Orders]  # by class
    settled: bool  # False if an interruption left the orders provisional
    admitted: bool  # False if a check found that the orders bar some of those routes after all


def order_nodes(task: Task, fits: bool, stages: Stages | None) -> Ordering:
    """`task` is the problem over shortest routes. Demand that does not fit is ordered at t̄."""
    if stages is not None:
        task.loading.assign(stages.given)
    links, arcs = task.cost.links, task.loading.arcs
    columns = links.columns()
    new = Renumbering(task.loading, columns, task.cost.free_flow[arcs.links : arcs.size])
    shortest, entries = new.search, new.entries
    loading: Loading = shortest
    if stages is not None:
        trips = [own.trips for own in shortest.classes]
        loading = ChosenLoading(shortest, stages.reordered(trips, new.pairs))
        by_mode = range(arcs.size, len(task.free_flows), len(new.pairs))
        entries = np.concatenate([entries, *(first + new.pairs for first in by_mode)])
    cost = task.cost.of_links(entries)
    task = replace(task, cost=cost, loading=loading, hierarchies=shortest.hierarchies)
    task = replace(task, free_flows=task.free_flows[entries])
    # The sum over pairs rounds differently in each order, and ties can turn on its last digit.
    task = replace(task, free_flow_cost=float(f"{task.free_flow_cost:.10g}"))
    wardrop, times = None, cost.free_flow
    if fits:
        wardrop = solve_at_zero_noise(
            task, lambda iterate: iterate.error(task.free_flow_cost) <= ORDERING_GAP
        )
    settled = not task.interrupted()
    if wardrop and wardrop.routes:
        # A graph's symmetries need not be those of the other classes, or of the other mode.
        plain = len(entries) == arcs.links
        delays = new.classes[0].symmetric(wardrop.delays) if plain else wardrop.delays
        times, routes = times + delays, wardrop.routes
    else:
        wardrop = None  # with no flow to admit
        routes = shortest.better_trees(times[: arcs.size])[1]
    orders, admitted = [], True
    by_class = split_arcs(shortest, shortest.arcs.times(times)), split_routes(shortest, routes)
    for own, own_times, own_routes in zip(new.classes, *by_class, strict=True):
        found = orders_admitting(own.graph, own.trips, own_times, own_routes, shortest.threads)
        admitted &= orders_admit(own.graph, own.trips, found, own_routes)
        orders.append(own.old_orders(found))
    routes = new.old_routes(routes)
    if wardrop:
        flows, delays = (each[np.argsort(entries)] for each in (wardrop.flows, wardrop.delays))
        wardrop = replace(wardrop, flows=flows, delays=delays, routes=routes)
    return Ordering(wardrop, routes, tuple(orders), settled, admitted)
