"""Gradient projection over routes generated on demand: the fast method for Beckmann at γ = 0."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import cast

import numpy as np

from eqcore.arrays import Flags, Floats, Index, dot
from eqcore.compiled import kernel
from eqcore.costs import SmoothCost
from eqcore.costs.link_curves import LARGEST_DELAY
from eqcore.loading.route_trees import RouteTrees, merged
from eqcore.loading.routes import AnyRoutes, as_trees
from eqcore.methods.base import Iterate, StallDetector, Start, Task, certify
from eqcore.methods.route_projection.choices import Grouping
from eqcore.methods.route_projection.joint_steps import JointSteps
from eqcore.methods.route_projection.response import Response
from eqcore.methods.route_projection.shifts import Links, equalise
from eqcore.methods.route_projection.waves import routes_in_waves

# The shifts between two searches aim to leave this share of the gap. A search by Dijkstra's method
# costs more, so more is made of it: the shifts go further, and every better route is added.
_LEFT_BY_SHIFTS, _LEFT_AFTER_DIJKSTRA = 0.03, 0.01
# Where routes are found slowly, as on a grid, tying the known ones exactly is wasted. So the shifts
# may leave more: this much of the share that the last iteration left.
_LEFT_AS_BEFORE = 0.3
_ROUNDING = 1e-13
# A pair's regret is the time that all its drivers would save on its shortest route. A new route
# must save this share of the mean regret: most pairs are small, and their turn comes later.
_WORTH_ADDING = 0.3
# An empty route is kept while it is this near to a tie, in regrets of the mean driver, times the
# pair's size beside the mean pair. The next shifts often want such a route back.
_NEAR_TIE, _MAX_SIZE = 2.0, 10.0


def route_projection(task: Task, response: Response | None = None) -> Iterator[Iterate]:
    """Give each pair its shortest route, then shift flow among the known routes until they tie.

    The trees are the costly part, and serve twice: they find the routes and certify the gap.
    The shifts touch only pairs that have a choice, so many sweeps cost less than one search.

    Jayakrishnan, Tsai, Prashker and Rajadhyaksha (1994), "A faster path-based algorithm for traffic
    assignment".
    """
    cost, shortest = task.smooth_cost, task.shortest
    response = response or Response()
    demand, arcs, links = shortest.trips.demand, shortest.arcs, len(cost.links.free_flow)
    threads, random = shortest.threads, np.random.default_rng(0)
    if task.start.routes is not None:
        routes = as_trees(task.start.routes, shortest.trips.first_pair, arcs.count)
    elif task.start.delays is not None:
        routes = shortest.better_trees(cost.free_flow + task.start.delays)[1]
        routes = routes._replace(flow=demand.copy())
    else:
        routes = routes_in_waves(shortest, cost)
    stall, joint = StallDetector(40), JointSteps(cast(SmoothCost, cost.links))
    fast = all(shortest.hierarchies)
    least_left, worth = (_LEFT_BY_SHIFTS, _WORTH_ADDING) if fast else (_LEFT_AFTER_DIJKSTRA, 0)
    flows, excess = arcs.route_flows(routes, threads), 0.0
    if fast and task.start.routes is None:  # distances alone cost little
        times = cost.free_flow + cost.delays(flows)
        excess = max(dot(flows, times) + shortest.value(times), 0.0)
    while True:
        demand = shortest.trips.demand
        total = float(demand.sum())
        delays = cost.delays(flows)
        times = cost.free_flow + delays
        taking = arcs.route_times(routes, times, threads)
        to_beat = _to_beat(
            routes.pair, taking, demand, worth * excess / len(demand), response.tolerated
        )
        least, found = shortest.better_trees(times, to_beat)
        shortest_total = dot(least, demand)
        iterate = response.certify(
            certify(cost, flows, 0.0, delays, -shortest_total, routes), least
        )
        yield iterate
        if stall.exhausted(iterate.gap):
            return
        before, excess = excess, max(dot(flows, times) - shortest_total, 0.0)
        left = max(least_left, _LEFT_AS_BEFORE * min(excess / before, 1.0) if before else 0.0)
        kept = _worth_keeping(routes, taking, least, demand, total, _NEAR_TIE * excess / total)
        del taking, to_beat, least  # each is as long as the demand, and memory peaks below
        routes = merged(routes, kept, found, threads)
        del found
        if response.respond(routes, cost):
            flows = arcs.route_flows(routes, threads)
            delays = cost.delays(flows)
            times = cost.free_flow + delays
        wanted = task.gap * task.free_flow_cost
        enough = max(left * excess, min(wanted, excess) / 4)
        on_links = (each[:links].copy() for each in (cost.free_flow, flows, delays, times))
        state = Links(cost.link_curves(), *on_links)
        grouping = Grouping(routes, shortest, cost.free_flow, random)
        tied = equalise(grouping.choices, state, enough, threads, task.interrupted)
        above_rounding = iterate.error(task.free_flow_cost) > _ROUNDING
        if not tied and above_rounding and delays.max() < LARGEST_DELAY:
            joint.equalise(grouping.choices, state.flow, enough)
        grouping.pass_on()
        del grouping
        flows = arcs.route_flows(routes, threads)


@kernel
def _to_beat(pair: Index, times: Floats, demand: Floats, saving: float, most: float) -> Floats:
    """By pair, the time under which a new route would save its drivers that much in all, or
    the `most` for each."""
    to_beat = np.full(len(demand), np.inf)
    for route in range(len(pair)):
        to_beat[pair[route]] = min(to_beat[pair[route]], times[route])
    for own in range(len(demand)):
        to_beat[own] -= min(saving / max(demand[own], 1e-300), most)
    return to_beat


@kernel
def _worth_keeping(
    routes: RouteTrees, times: Floats, least: Floats, demand: Floats, total: float, slack: float
) -> Flags:
    """The routes that carry flow, or nearly tie."""
    kept, per_mean = np.empty(len(times), np.bool_), len(demand) / total
    for route in range(len(times)):
        pair = routes.pair[route]
        near = times[route] - least[pair] <= slack * min(demand[pair] * per_mean, _MAX_SIZE)
        kept[route] = near | (routes.flow[route] > 0)
    return kept


def one_step(task: Task, cost: SmoothCost, routes: AnyRoutes | None) -> Iterate:
    """Improve `routes` once, on a curve that stands in for the task's own cost."""
    steps = route_projection(replace(task, cost=cost, start=Start(routes=routes), gap=0.0))
    *_, iterate = islice(steps, 2)  # the first only certifies the start
    return iterate
