"""The method of multipliers for hard capacities: a modest gap soon, and routes for the program."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Offsets, dot
from eqcore.compiled import inlined, kernel
from eqcore.loading.route_trees import merged
from eqcore.loading.routes import as_trees, least_by_pair
from eqcore.methods.base import Iterate, Task, certify
from eqcore.methods.route_projection.choices import Choices, Grouping
from eqcore.methods.route_projection.differences import Moved, list_moved, room_to_move
from eqcore.methods.route_projection.response import Response

# Between two searches. Early on new routes gain most, and later sweeps do.
_LEAST_SWEEPS, _MOST_SWEEPS, _ROUNDS_A_SWEEP = 4, 32, 8
_OVERSHOOT = 1.4  # of a shift, beyond a tie; under 2 it still lowers the Lagrangian
_UPDATE = 0.5  # the share of the way that a multiplier goes to its queue, after each sweep
# Chosen trips answer only once a round, and can swing if its updates add up to more than one.
_ROUND_OF_UPDATES = 1.0
_SOFTEST, _STIFFEST = 0.1, 1e6  # the queue that a whole capacity too much adds, in mean links
_STIFFEN, _BALANCE = 1.25, 50.0  # by this factor, while the misfit is so many times the regret
_SPENT_ON_MARGIN, _WIDEST_MARGIN = 0.4, 0.002  # shares of the gap asked for, and of a capacity
_TRIFLE = 0.1  # of the mean pair's regret: a route that saves less is not worth keeping


class _Queues(NamedTuple):
    """By link. The queue is max(pressure, 0), with pressure = multiplier + stiffness·overflow."""

    multiplier: Floats
    stiffness: Floats
    pressure: Floats


class _Augmented(NamedTuple):
    """The augmented Lagrangian as a smooth cost, whose delay is max(at_empty + stiffness·f, 0)."""

    free_flow: Floats
    at_empty: Floats
    stiffness: Floats

    def delays(self, flows: Floats) -> Floats:
        return np.maximum(self.at_empty + self.stiffness * flows, 0.0)

    def prox(self, pull: Floats, weight: Floats) -> Floats:
        return self.delays(pull / weight) / (1 + self.stiffness / weight)

    def slopes(self, flows: Floats) -> Floats:
        return self.stiffness * (self.delays(flows) > 0)

    def integral(self, flows: Floats) -> float:
        queues = self.delays(flows)
        waiting = dot(queues, queues / np.maximum(self.stiffness, 1e-300)) / 2
        return dot(self.free_flow, flows) + waiting


def approach_capacities(task: Task, response: Response | None = None) -> Iterator[Iterate]:
    """Minimise the augmented Lagrangian over routes, and update its multipliers all the while.

    Each round finds shortest routes at the present queues, which also certifies the gap. Then it
    sweeps over the drivers' choices in random order: a fixed one is many times slower.

    Stiff queues remove overflow sooner, and soft ones let the route times tie sooner, so the
    stiffness follows whichever lags. The last overflow is the slowest to go, so the method aims a
    little under each capacity, by a margin that costs a share of the gap asked for.

    Larsson and Patriksson (1995), "An augmented Lagrangean dual algorithm for link capacity side
    constrained traffic assignment problems".
    """
    if task.interrupted():
        return
    cost, shortest, start = task.cost, task.shortest, task.start
    most_update = np.inf if response is None else _ROUND_OF_UPDATES
    response = response or Response()
    demand, arcs, threads = shortest.trips.demand, shortest.arcs, shortest.threads
    queues = np.zeros(arcs.size) if start.delays is None else start.delays
    if start.routes is None:
        routes = shortest.better_trees(cost.free_flow + queues)[1]._replace(flow=demand.copy())
    else:
        routes = as_trees(start.routes, shortest.trips.first_pair, arcs.count)
    unit = (float(cost.links.free_flow.mean()) or 1.0) / cost.limit
    multiplier, stiffness, margin, trifle = queues.copy(), _SOFTEST, 0.0, 0.0
    flows, random = arcs.route_flows(routes, threads), np.random.default_rng(0)
    queues = np.maximum(queues + stiffness * unit * (flows - cost.capacity), 0.0)
    for rounds in count():
        demand, times = shortest.trips.demand, cost.free_flow + queues
        known = least_by_pair(routes.pair, arcs.route_times(routes, times, threads), len(demand))
        least, found = shortest.better_trees(
            times, known - np.minimum(trifle, response.tolerated * demand) / demand
        )
        iterate = response.certify(
            certify(cost, flows, 0.0, queues, -dot(least, demand), routes), least
        )
        yield iterate
        size = max(iterate.objective, task.free_flow_cost)
        regret = max(dot(flows, times) - dot(least, demand), 0.0)
        trifle = _TRIFLE * regret / len(demand)
        over = flows / cost.limit - (1 - margin)
        misfit = float(np.where(queues > 0, np.abs(over), over).max())
        lag = regret + response.surprise(least)
        stiffness *= _STIFFEN if misfit * size > _BALANCE * lag else 1 / _STIFFEN
        stiffness = min(max(stiffness, _SOFTEST), _STIFFEST)
        if queued := dot(queues, cost.capacity):
            margin = min(_SPENT_ON_MARGIN * task.gap * size / queued, _WIDEST_MARGIN)
        pressure = multiplier + stiffness * unit * (flows - (1 - margin) * cost.capacity)

        routes = merged(routes, routes.flow > 0, found, threads)
        grouping = Grouping(routes, shortest, cost.free_flow, random)
        choices = grouping.choices
        state = _Queues(multiplier, stiffness * unit, pressure)
        constant = choices.fixed + _sums(choices, cost.free_flow)
        sweeps = min(max(rounds // _ROUNDS_A_SWEEP, _LEAST_SWEEPS), _MOST_SWEEPS)
        update = min(_UPDATE, most_update / sweeps)
        for _ in range(sweeps):
            if task.interrupted():
                return
            order = random.permutation(len(choices.first) - 1)
            queues = _sweep(choices, constant, order, state, update)
        grouping.pass_on()
        at_empty = multiplier - state.stiffness * (1 - margin) * cost.capacity
        response.respond(routes, _Augmented(cost.free_flow, at_empty, state.stiffness))
        flows = arcs.route_flows(routes, threads)


@kernel
def _sums(choices: Choices, times: Floats) -> Floats:
    totals = np.empty(len(choices.flow))
    for option in range(len(totals)):
        totals[option] = _along(choices, option, times)
    return totals


@inlined
def _along(choices: Choices, option: int, values: Floats) -> float:
    """The sum of the positive values on an option's links."""
    total = 0.0
    for k in range(np.uint64(choices.start[option]), np.uint64(choices.start[option + 1])):
        total += max(values[choices.links[k]], 0.0)
    return total


@kernel
def _sweep(
    choices: Choices, constant: Floats, order: Offsets, state: _Queues, update: float
) -> Floats:
    """Shift each choice toward its fastest option, and update the multipliers. Return the queues.

    `constant` is each option's time at free flow.
    """
    multiplier, _, pressure = state
    links = len(pressure)
    moved = room_to_move(choices, links)
    for choice in order:
        options = range(choices.first[choice], choices.first[choice + 1])
        best, least = choices.first[choice], np.inf
        for option in options:
            time = constant[option] + _along(choices, option, pressure)
            if time < least:
                best, least = option, time
        for option in options:
            if option != best and choices.flow[option] > 0:
                _shift(choices, option, best, constant[option] - constant[best], state, moved)
    queues = np.empty(links)
    for link in range(links):
        queues[link] = max(pressure[link], 0.0)
        step = update * (queues[link] - multiplier[link])
        multiplier[link] += step
        pressure[link] += step
    return queues


@inlined
def _shift(
    choices: Choices, slow: int, fast: int, constant: float, state: _Queues, moved: Moved
) -> None:
    """Move flow from one option to another, which is faster by `constant` at free flow."""
    _, stiffness, pressure = state
    size = list_moved(choices, slow, fast, moved)
    saving, slope = constant, 0.0
    for k in range(size):
        link = moved.link[k]
        saving -= moved.sign[k] * max(pressure[link], 0.0)
        slope += stiffness[link] * (pressure[link] > 0)
    if saving <= 0:
        return
    shift = min(_OVERSHOOT * saving / slope, choices.flow[slow])
    for _attempt in range(20):  # the shift may start queues that the slope did not count
        left = constant
        for k in range(size):
            link, sign = moved.link[k], moved.sign[k]
            left -= sign * max(pressure[link] + sign * shift * stiffness[link], 0.0)
        if left >= -0.7 * saving:
            break
        shift *= saving / (saving - left)
    for k in range(size):
        pressure[moved.link[k]] += moved.sign[k] * shift * stiffness[moved.link[k]]
    choices.flow[slow] -= shift
    choices.flow[fast] += shift
