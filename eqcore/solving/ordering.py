"""The acyclic route set of a problem: a solve at γ = 0, and the orders of nodes at its times."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from eqcore.loading import Orders, Routes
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


def order_nodes(task: Task, fits: bool) -> Ordering:
    """`task` is the problem over shortest routes. Demand that does not fit is ordered at t̄."""
    links, arcs = task.cost.links, task.loading.arcs
    columns = links.columns()
    new = Renumbering(task.loading, columns, task.cost.free_flow[arcs.links :])
    shortest, cost = new.search, task.cost.of_links(new.entries)
    task = replace(task, cost=cost, loading=shortest, hierarchies=shortest.hierarchies)
    task = replace(task, free_flows=task.free_flows[new.entries])
    # The sum over pairs rounds differently in each order, and ties can turn on its last digit.
    task = replace(task, free_flow_cost=float(f"{task.free_flow_cost:.10g}"))
    wardrop, times = None, cost.free_flow
    if fits:
        wardrop = solve_at_zero_noise(
            task, lambda iterate: iterate.error(task.free_flow_cost) <= ORDERING_GAP
        )
    settled = not task.interrupted()
    if wardrop and wardrop.routes:
        # The symmetries of one class's graph need not be those of the others.
        delays = new.classes[0].symmetric(wardrop.delays) if arcs.link is None else wardrop.delays
        times, routes = times + delays, wardrop.routes
    else:
        wardrop, routes = None, shortest.better_trees(times)[1]  # with no flow to admit
    orders, admitted = [], True
    by_class = split_arcs(shortest, shortest.arcs.times(times)), split_routes(shortest, routes)
    for own, own_times, own_routes in zip(new.classes, *by_class, strict=True):
        found = orders_admitting(own.graph, own.trips, own_times, own_routes, shortest.threads)
        admitted &= orders_admit(own.graph, own.trips, found, own_routes)
        orders.append(own.old_orders(found))
    routes = new.old_routes(routes)
    if wardrop:
        flows, delays = new.old_values(wardrop.flows), new.old_values(wardrop.delays)
        wardrop = replace(wardrop, flows=flows, delays=delays, routes=routes)
    return Ordering(wardrop, routes, tuple(orders), settled, admitted)
