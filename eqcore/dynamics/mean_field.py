"""The limit of very many drivers: df/dt = loading at τ(f) − f."""

from collections.abc import Iterator
from math import expm1, inf, sqrt

import numpy as np

from eqcore.arrays import Floats, norm
from eqcore.dynamics.listing import list_routes
from eqcore.dynamics.process import Process
from eqcore.loading.routes import least_by_pair, route_times
from eqcore.solving import Run, StopRule
from eqcore.solving.problem import Problem

EFFORT = 4e9  # links visited in a whole run: some tens of seconds
_OVERHEAD = 20_000  # the cost of any loading, in links visited
_SHORTEST_STEPS, _LONGEST_STEP = (1e-5, 0.02), 0.25
_TOLERANCE = 1e-5  # of a step, as a share of the flows
_DAMPING = 0.1  # a step's error, as a share of its move
_AT_REST = 1e-10
SETTLED = 15.0  # by then under one driver in a million has yet to revise
_FORGOTTEN = 30.0  # by then a share e⁻³⁰ of the drivers has yet to revise


class MeanField(Process):
    """An exponential Runge–Kutta method of second order, with a step that adapts.

    Each step mixes the state with two loadings, so flows stay positive and serve the demand.
    SciPy's solvers promise neither, and stall at γ = 0, where the loading jumps. Here `effort` sets
    a shortest step instead. While that binds the flows tremble, and on steep curves they may be far
    from the true path. But that path closes on the equilibrium like e⁻ᵗ, so from `SETTLED` on the
    solver's answer takes the place of trembling flows.
    """

    def __init__(self, problem: Problem, horizon: float, effort: float = EFFORT) -> None:
        super().__init__(problem, horizon)
        loading = self.loading
        self._links = len(self.cost.free_flow)
        self._listed = list_routes(loading) if loading.gamma else None
        visits = len(loading.trips.origin) * self._links * max((loading.max_links or 0) / 8, 2)
        affordable = 2 * min(horizon, _FORGOTTEN) * (visits + _OVERHEAD) / effort
        self.shortest_step = float(np.clip(affordable, *_SHORTEST_STEPS))
        self._last_forced = -inf  # when the shortest step was last too long
        self._step, self._solved = self.shortest_step, False
        # The link flows, then the route flows if they are listed, or else the entropy term.
        self._state = self._choices(np.zeros(self._links))
        self._target = self._choices(self._state)

    @property
    def flows(self) -> Floats:
        return self._state[: self._links].copy()

    @property
    def trembling(self) -> bool:
        """Has the shortest step been too long of late?"""
        return min(self.time, _FORGOTTEN) - self._last_forced < 1

    @property
    def exact_objective(self) -> bool:
        """Is `objective` that of the route flows, and not an upper bound on it?"""
        return self._listed is not None or not self.problem.model.stochastic

    @property
    def objective(self) -> float:
        """Objective (1), a Lyapunov function.

        Where routes are too many to list, the entropy term is the mean of those of past choices.
        That is an upper bound, which also only falls and has the same limit.
        """
        flows, rest = np.split(self._state, [self._links])
        if self._listed is not None:
            demand = self.problem.loading.trips.demand[self._listed.pair]
            rest = self.problem.model.gamma * rest * np.log(np.maximum(rest / demand, 1e-300))
        return self.cost.integral(flows) + float(rest.sum())

    def advance(self, until: float) -> Iterator[None]:
        links = self._links
        while self.time < until:
            if self.time >= SETTLED and self.trembling and not self._solved:
                yield from self._settle()
            state, target = self._state, self._target
            size, drift = norm(state[:links]), norm((target - state)[:links])
            if drift <= _AT_REST * size or self.time >= _FORGOTTEN:
                self.time = until
                break
            step = min(self._step, until - self.time)
            revised = -expm1(-step)
            guess = state + revised * (target - state)
            correction = (1 - revised / step) * (self._choices(guess) - target)
            allowed = min(_TOLERANCE * size, _DAMPING * revised * drift)
            error = norm(correction[:links]) / allowed if allowed else 0.0
            if error <= 1 or step <= self.shortest_step:
                self._last_forced = self.time if error > 1 else self._last_forced
                state = guess + correction
                state[:links] = np.maximum(state[:links], 0)  # against rounding
                self._state, self._target = state, self._choices(state)
                self.time = min(self.time + step, until)
            if error > 1 or step == self._step:
                step *= min(max(0.9 / sqrt(error + 1e-9), 0.2), 1.5)
                self._step = min(max(step, self.shortest_step), _LONGEST_STEP)
            yield

    def _settle(self) -> Iterator[None]:
        """Come to rest at the equilibrium, if the solver finds it."""
        problem = self.problem
        stop_rule = StopRule(gap=1e-10, max_iterations=500, threads=problem.loading.threads)
        run = Run(problem.network, problem.model, stop_rule=stop_rule)
        for _ in run:
            yield
        self._solved = True
        if run.result.status == "converged":
            last = run.last
            state = self._choices_at(self.cost.free_flow + last.delays)
            state[: self._links] = last.flows
            self._state, self._target, self._last_forced = state, state, -inf

    def _choices(self, state: Floats) -> Floats:
        """The state that all drivers would choose at this state's times."""
        return self._choices_at(self.times(state[: self._links]))

    def _choices_at(self, times: Floats) -> Floats:
        loading, routes = self.problem.loading, self._listed
        load = loading(times)
        if routes is None:
            return np.append(load.flows, load.entropy)
        demand, costs = loading.trips.demand, route_times(routes, times)
        detours = costs - least_by_pair(routes.pair, costs, len(demand))[routes.pair]
        weights = np.exp(-np.minimum(detours, 700 * loading.gamma) / loading.gamma)
        scale = demand / np.bincount(routes.pair, weights)
        return np.append(load.flows, weights * scale[routes.pair])
