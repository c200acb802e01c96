"""Newton steps on all pairs' routes at once, for when shifts a pair at a time have stalled.

That happens on steep curves, where one pair can leave a full link only as another joins it.
"""

from typing import Any

import numpy as np

from eqcore.arrays import Floats, dot
from eqcore.cholesky import factor, solve_factored
from eqcore.costs import SmoothCost
from eqcore.loading import Routes
from eqcore.loading.routes import incidence, least_by_pair
from eqcore.methods.line_search import best_step
from eqcore.methods.route_projection.choices import Choices

_STEPS, _PASSES, _STEEP_LINKS = 6, 6, 300


class JointSteps:
    """Minimises ⟨c, d⟩ + ½ Σ τ′·(Δf)² + ½ Σ d²/w over changes d of route flows, pair by pair.

    The last term damps the step, with w a route's flow over a multiple of the mean driver's regret.
    That multiple adapts, and is kept from one call to the next.
    """

    def __init__(self, cost: SmoothCost) -> None:
        self._cost, self._damping = cost, 1.0

    def equalise(self, choices: Choices, flows: Floats, enough: float) -> None:
        """Move `choices.flow`, part of the link `flows`, until the regret is under `enough`.

        The regret is Σ x·(route time − pair's least). Pairs with the same choice count as one.
        """
        cost, links = self._cost, len(self._cost.limit)
        pairs, x = len(choices.first) - 1, choices.flow
        pair = np.repeat(np.arange(pairs, dtype=np.uint32), np.diff(choices.first))
        usage = incidence(Routes(pair, choices.start, choices.links, x), links)
        for _ in range(_STEPS):
            times = choices.fixed + usage @ (cost.free_flow + cost.delays(flows))
            regret = times - least_by_pair(pair, times, pairs)[pair]
            if dot(x, regret) <= enough:
                return
            unit = self._damping * dot(x, regret) / x.sum()  # times below are in this unit
            demand = np.bincount(pair, x)[pair]
            slopes = cost.slopes(flows) / unit
            steep = np.argsort(-slopes * flows, kind="stable")[:_STEEP_LINKS]
            steep = steep[slopes[steep] * flows[steep] > 1]
            weight = x + 1e-3 * demand * (regret == 0)  # so that an empty best route can fill
            target = _target(x, pair, weight, regret / unit, usage[:, steep], slopes[steep])
            target *= demand / np.bincount(pair, target)[pair]
            aim = np.maximum(flows + (target - x) @ usage, 0.0)
            step = best_step(cost, flows, aim, dot(target - x, choices.fixed))
            x[:], flows = (1 - step) * x + step * target, (1 - step) * flows + step * aim
            change = 0.5 if step > 0.7 else 3.0 if step < 0.3 else 1.0
            self._damping = min(max(self._damping * change, 1e-3), 1e3)


def _target(
    x: Floats, pair: Any, weight: Floats, times: Floats, usage: Any, slopes: Floats
) -> Floats:
    """x + d, by a dense system over the steep links. A route that would go negative is emptied."""
    from scipy import sparse

    by_pair = sparse.csr_array((np.ones(len(x)), (pair, np.arange(len(x)))))
    emptied, change = np.zeros(len(x)), np.zeros(len(x))

    def response(times: Floats) -> Floats:
        level = by_pair @ (weight * times - emptied) / (by_pair @ weight)
        return np.asarray(emptied - weight * (times - level[pair]))

    for _ in range(_PASSES):
        weighted = sparse.diags_array(weight) @ usage
        sums = by_pair @ weighted
        covariance = usage.T @ weighted - sums.T @ sparse.diags_array(1 / (by_pair @ weight)) @ sums
        system = covariance.toarray(order="C") + np.diag(1 / slopes + 1e-13 * covariance.diagonal())
        if not factor(system):
            break
        change = response(times + usage @ solve_factored(system, response(times) @ usage))
        negative = (x + change < 0) & (weight > 0)
        if not negative.any():
            break
        emptied[negative], weight[negative] = -x[negative], 0.0
    return np.maximum(x + change, 0.0)
