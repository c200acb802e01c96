"""Newton's method on the trips, while each pair keeps the shares of its routes."""

from collections.abc import Callable
from typing import cast

import numpy as np

from eqcore.arrays import Floats, dot
from eqcore.costs import Cost
from eqcore.demand import Choice, ChosenLoading
from eqcore.loading.route_trees import RouteTrees
from eqcore.loading.routes import least_by_pair
from eqcore.methods.base import Iterate, Task, certify
from eqcore.methods.route_projection.response import Curves, Response

# The steps' least noise starts at this share of a usual trip. It falls by this factor whenever the
# problem with that noise has less than this share of the gap left.
_FIRST_NOISE, _COOLING, _SETTLED = 0.1, 2.0, 0.5
_FORCING, _MAX_PRODUCTS = 0.1, 30
_FEW = 0.01  # of the mean pair's trips
_BACKTRACKS = 8
# A step must gain this share of what its slope promises, or all could jump to and fro for ever.
_SUFFICIENT = 1e-3
# A link's give is the flow that a minute of delay on it turns away. These keep the step finite on a
# link that nobody uses, and on one whose curve is nearly vertical.
_LEAST_GIVE, _STEEPEST = 1e-9, 1e12
_FELT = 0.8  # of a link's slope: drivers who change routes will take off some of a rise
_SURPRISE = 0.1  # of a minute of regret


class DemandSteps(Response):
    """The trips are always those that people choose at some expected times, so they keep their
    totals. A step moves those times toward the ones that the trips will then cause.

    A small noise makes the choice nearly all or nothing, and Newton's model poor. So the steps
    start with larger noises, and lower them whenever those account for most of the gap.
    """

    def __init__(self, task: Task, cost: Cost, delays: Floats | None) -> None:
        """`cost` is that of the links and arcs alone."""
        loading = cast(ChosenLoading, task.loading)
        self._task, self._cost, self._stages = task, cost, loading.stages
        self._shortest, self._arcs = loading.routes, loading.arcs
        self._least_noise = _FIRST_NOISE * task.usual_time
        self._delays = np.zeros_like(cost.free_flow) if delays is None else delays  # expected
        times = self._shortest.pair_times(cost.free_flow + self._delays)
        self._take(self._stages.choose(times, self._least_noise))

    def _take(self, choice: Choice) -> None:
        self._choice = choice
        self._shortest.assign(choice.car)
        self.tolerated = min(filter(None, choice.noises)) / 2

    def certify(self, fixed: Iterate, least: Floats) -> Iterate:
        stages, choice = self._stages, self._choice
        flows, at_least = stages.entries(fixed.flows, choice), choice._replace(times=least)
        delays = np.zeros(len(flows))
        delays[: len(fixed.delays)] = fixed.delays
        entropy, bound = stages.entropy(choice), stages.bound(at_least)
        whole = certify(self._task.cost, flows, entropy, delays, -bound, fixed.routes)
        if choice.noises != stages.noises:
            smooth = stages.entropy(choice, choice.noises) - stages.bound(at_least, choice.noises)
            if whole.gap + smooth - (entropy - bound) < _SETTLED * whole.gap:
                self._least_noise /= _COOLING
        return whole

    def surprise(self, least: Floats) -> float:
        return _SURPRISE * dot(self._choice.car, np.abs(least - self._choice.times))

    def respond(self, routes: RouteTrees, curves: Curves) -> bool:
        stages, choice = self._stages, self._choice
        arcs, threads = self._arcs, self._shortest.threads
        pair, pairs = routes.pair.astype(np.intp), len(choice.car)
        flows = arcs.route_flows(routes, threads)
        free_flow = self._cost.free_flow
        taking = arcs.route_times(routes, free_flow + curves.delays(flows), threads)
        share = self._shares(routes, taking)

        def mean(amounts: Floats) -> Floats:
            sums = arcs.route_sums(routes, amounts, threads)
            return cast(Floats, np.bincount(pair, share * sums, pairs))

        def spread(trips: Floats) -> Floats:
            return arcs.route_flows(routes._replace(flow=share * trips[pair]), threads)

        if stages.noises.at_least(self._least_noise) != choice.noises:
            choice = stages.choose(choice.times, self._least_noise)
            flows = spread(choice.car)
            taking = arcs.route_times(routes, free_flow + curves.delays(flows), threads)
        lost, diagonal = stages.response(choice)

        def flows_at(delays: Floats) -> Floats:
            return flows - spread(lost(mean(free_flow + delays) - choice.times))

        # A tangent at the present flow is no guide on a steep curve. So each link first goes to
        # where its curve meets the demand's answer to that link alone.
        give = spread(diagonal) + _LEAST_GIVE * flows.max() / self._task.usual_time
        wanted = flows_at(self._delays)
        landed = curves.prox(self._delays + wanted / give, 1 / give)
        admitted = np.maximum(wanted - give * (landed - self._delays), 0.0)
        root = np.sqrt(_FELT * np.minimum(curves.slopes(admitted), _STEEPEST / give))
        self._delays = landed + root * _conjugate_gradients(
            lambda y: y + root * spread(lost(mean(root * y))),
            root * (flows_at(landed) - admitted),
            1 + root * root * give,
        )
        step = mean(free_flow + self._delays) - choice.times
        before = self._objective(curves, flows, choice)
        slope = np.bincount(pair, share * taking, pairs) - choice.times
        for _ in range(_BACKTRACKS):
            trial = stages.choose(np.maximum(choice.times + step, 0.0), self._least_noise)
            change = self._objective(curves, spread(trial.car), trial) - before
            promised = min(dot(slope, trial.car - choice.car), 0.0)
            if change <= _SUFFICIENT * promised + 1e-13 * abs(before):
                choice = trial
                break
            if self._task.interrupted():
                break
            step /= 3
        routes.flow[:] = share * choice.car[pair]
        self._take(choice)
        return True

    def _shares(self, routes: RouteTrees, taking: Floats) -> Floats:
        """Of each pair's trips. The shifts pass over a pair with few, but a slow route would keep
        it that way, so here it leaves any such route for its fastest."""
        pair, car = routes.pair, self._choice.car
        slower = taking - least_by_pair(pair, taking, len(car))[pair]
        few = (car < _FEW * car.mean())[pair]
        flow = np.where(few & (slower > self.tolerated), 0.0, routes.flow)
        flow += 1e-300 * (slower == 0)
        share: Floats = flow / np.bincount(pair, flow)[pair]
        return share

    def _objective(self, curves: Curves, flows: Floats, choice: Choice) -> float:
        stages = self._stages
        others = stages.other_minutes(choice) + stages.entropy(choice, choice.noises)
        return curves.integral(flows) + others


def _conjugate_gradients(
    product: Callable[[Floats], Floats], right: Floats, diagonal: Floats
) -> Floats:
    """Roughly, the y with product(y) = right."""
    y, residual, direction = np.zeros_like(right), right.copy(), np.zeros_like(right)
    size, enough = np.inf, _FORCING**2 * dot(right, right / diagonal)
    for _ in range(_MAX_PRODUCTS):
        before, size = size, dot(residual, residual / diagonal)
        if not enough < size < np.inf:
            break
        direction = residual / diagonal + size / before * direction
        image = product(direction)
        if not 0 < (bend := dot(direction, image)) < np.inf:
            break
        y += size / bend * direction
        residual -= size / bend * image
    return y
