"""The one driver: it owns the stop rule, the clock, the trace and cancellation."""

from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from itertools import chain
from math import inf, isfinite
from typing import Any

import numpy as np

from eqcore.arrays import Floats, dot
from eqcore.compiled import working_seconds
from eqcore.errors import InputError
from eqcore.loading.threads import CalledOffError, available_cores, interruptible
from eqcore.methods import Iterate, Start, Task
from eqcore.model import Model
from eqcore.network import Network
from eqcore.notices import Kind, Notice
from eqcore.solving.chosen_trips import class_trips
from eqcore.solving.generalised_cost import split_delays
from eqcore.solving.loops import walk_warnings
from eqcore.solving.method_choice import choose_method
from eqcore.solving.problem import Problem, Reorder
from eqcore.solving.result import Result, Status
from eqcore.solving.start import checked_start, start_from
from eqcore.solving.step import SolverState, Step, TracePoint
from eqcore.solving.stop_rule import StopRule

_NEAR_ROUNDING = 1e-8  # a method that ends within this error would do no better from cold


class Run(Iterator[Step]):
    """A solve that advances one iteration at each `next`. Only that time is on its clock."""

    problem: Problem  # from the first step on
    last: Iterate  # once the run has ended

    def __init__(
        self,
        network: Network,
        model: Model,
        method: str = "auto",
        stop_rule: StopRule = StopRule(),  # noqa: B008 (frozen)
        start: Result | Step | SolverState | None = None,
        reorder: Reorder | None = None,
    ) -> None:
        if not isinstance(network, Network):
            raise InputError(
                f"A solve takes a Network, not a {type(network).__name__}. "
                "Make one with eqcore.load or eqcore.Network.from_networkx."
            )
        self._method = choose_method(method, model)
        self._start = None if start is None else checked_start(network, start)
        self.network, self.model, self.stop_rule = network, model, stop_rule
        self.method = self._method.name
        self._reorder = reorder
        self._stop_asked = False
        self._spent, self._resumed = 0.0, 0.0
        self._trace: list[TracePoint] = []
        self._result: Result | None = None
        self._steps: Iterator[Step] | None = None

    def stop(self) -> None:
        """End soon, with the status "stopped". Safe from any thread or a signal handler."""
        self._stop_asked = True

    def finish(self) -> Result:
        """Take all the remaining steps."""
        for _ in self:
            pass
        return self.result

    def close(self) -> None:
        """Abandon the run, and free its arrays now instead of at some later garbage collection."""
        self._steps = iter(())

    @property
    def result(self) -> Result:
        if self._result is None:
            raise RuntimeError("The run has not ended. Take its remaining steps, or call finish().")
        return self._result

    def __next__(self) -> Step:
        if self._steps is None:
            _import_libraries(self.model)
            self._steps = self._drive()
        self._resumed = working_seconds()
        try:
            with interruptible(self._interrupted):
                return next(self._steps)
        finally:
            self._spent = self._seconds()

    def _seconds(self) -> float:
        return self._spent + working_seconds() - self._resumed

    def _interrupted(self) -> bool:
        limit = self.stop_rule.max_seconds
        return self._stop_asked or (limit is not None and self._seconds() >= limit)

    def _drive(self) -> Iterator[Step]:
        stop_rule, earlier, self._start = self.stop_rule, self._start, None
        threads = int(stop_rule.threads or available_cores())
        problem = Problem(self.network, self.model, threads, self._interrupted, self._reorder)
        self.problem = problem
        status: Status = "stopped"
        for iteration, iterate in enumerate(chain([problem.first], self._iterates(earlier))):
            step = self._measure(iteration, iterate)
            self._trace.append(TracePoint(*step))
            yield step
            if problem.shortfall(self._interrupted):
                status = "infeasible"
                break
            if stop_rule.reached is None:
                reached = iterate.error(problem.free_flow_cost) <= stop_rule.gap
            else:
                reached = stop_rule.reached(step)
            if reached and problem.settled:
                status = "converged"
                break
            if iteration == stop_rule.max_iterations or self._interrupted():
                break
        self.last, self._result = iterate, self._conclude(status, step, iterate)

    def _iterates(self, earlier: SolverState | None) -> Iterator[Iterate]:
        """The method's iterates. If a warm start leads it to a dead end, it starts again cold."""
        with suppress(CalledOffError):
            last, start = self.problem.first, start_from(self.problem, earlier)
            for last in self._method.run(self._task(start)):
                yield last
            warm = start.delays is not None or start.routes is not None
            far = last.error(self.problem.free_flow_cost) > _NEAR_ROUNDING
            if warm and far and not self._interrupted():
                yield from self._method.run(self._task(Start()))

    def _task(self, start: Start) -> Task:
        problem = self.problem
        return Task(
            problem.cost,
            problem.loading,
            problem.first.flows,
            problem.free_flow_cost,
            self.stop_rule.gap,
            self.stop_rule.epsilon,
            start,
            problem.wardrop,
            self._interrupted,
            problem.shortest.hierarchies,
        )

    def _measure(self, iteration: int, iterate: Iterate) -> Step:
        problem, cost, links = self.problem, self.problem.cost.links, self.network.link_count
        flows, dual = iterate.flows[:links], _of_links(iterate.delays, links)
        times = split_delays(cost, self.model, cost.felt_delays(flows, dual))[0]
        step = Step(
            iteration=iteration,
            seconds=self._seconds(),
            objective=iterate.objective,
            lower_bound=iterate.lower_bound if problem.settled else -inf,
            # A gap on provisional routes says nothing of the model that was asked for.
            relative_gap=iterate.relative_gap(problem.free_flow_cost) if problem.settled else inf,
            relative_accuracy=problem.relative_accuracy(iterate),
            max_overload=cost.overload(flows),
            total_travel_time=problem.fleet.total_time(iterate.flows, times),
            values=problem.loading.values,
            gradients=problem.loading.gradients,
        )
        # The method goes on from its own flows, whatever a caller does to these.
        step.flows = flows.copy()
        step.times, step.class_flows = times, problem.fleet.class_flows(iterate.flows)
        step.car_trips = problem.trips
        if self.model.mode_noise:
            by_class = class_trips(problem.fleet, iterate.flows)
            step.car_trips = sum(float(own.car_trips.sum()) for own in by_class)
        step.details = {name: _of_links(value, links) for name, value in iterate.details.items()}
        scenario = self.network, self.model.gamma, self.model.demand_scale
        from_routes = "from_routes" in iterate.details
        all_pairs = self.model.destination_noise > 0
        step.state = SolverState(*scenario, iteration, dual, iterate.routes, from_routes, all_pairs)
        return step

    def _conclude(self, status: Status, step: Step, last: Iterate) -> Result:
        problem, model, cost = self.problem, self.model, self.problem.cost
        delays = cost.felt_delays(last.flows, last.delays)
        links = self.network.link_count
        times, tolls = split_delays(cost.links, model, delays[:links])
        finite = isfinite(step.total_travel_time)
        warnings = [*self.network.warnings, *problem.warnings]
        shortfall = problem.shortfall(self._interrupted)
        if shortfall:
            warnings.append(shortfall.explain(self.network, model))
        elif status == "stopped":
            warnings.append(self._why_stopped(step))
        if not finite:
            warnings.append("Some times are too large for a computer. Raise μ or the capacities.")
        elif not shortfall:
            warnings += walk_warnings(problem, last.flows, cost.free_flow + last.delays)
        wardrop_gap = None
        if not (model.stochastic or model.stable):
            with suppress(CalledOffError):
                wardrop_gap = self._wardrop_gap(last, delays, finite)
        return Result(
            status=status,
            method=self.method,
            iterations=step.iteration,
            seconds=self._seconds(),
            objective=step.objective,
            lower_bound=step.lower_bound,
            relative_gap=inf if shortfall else step.relative_gap,
            relative_accuracy=step.relative_accuracy,
            total_travel_time=step.total_travel_time,
            max_overload=step.max_overload,
            trips=problem.trips,
            car_trips=step.car_trips,
            class_trips=class_trips(problem.fleet, last.flows),
            warnings=tuple(warnings),
            wardrop_gap=wardrop_gap,
            max_links=problem.loading.max_links,
            min_capacity_scale=shortfall.scale * model.capacity_scale if shortfall else None,
            bottlenecks=shortfall.bottlenecks if shortfall else (),
            flows=last.flows[:links].copy(),
            times=times,
            capacity=cost.links.capacity,
            free_flow=cost.links.free_flow,
            tolls=tolls,
            class_flows=problem.fleet.class_flows(last.flows),
            trace=tuple(self._trace),
            network=self.network,
            model=model,
            state=step.state,
            orders=tuple(own.orders for own in problem.loading.classes if own.orders),
        )

    def _wardrop_gap(self, last: Iterate, delays: Floats, finite: bool) -> float:
        cost, shortest = self.problem.cost, self.problem.shortest
        size = shortest.arcs.size
        perceived = (cost.free_flow + delays)[:size]
        if self.model.multistage:
            shortest.assign(last.flows[size : size + len(shortest.trips.demand)])
        if np.array_equal(delays, last.delays) and not self.model.multistage:
            least = last.lower_bound + cost.conjugate(delays)  # the certificate's search found it
        else:
            least = -shortest.value(perceived) if finite else 0.0
        extra = max(dot(last.flows[:size], perceived) - least, 0.0)
        return extra / least if least else inf if extra else 0.0

    def _why_stopped(self, step: Step) -> Notice:
        if self._stop_asked:
            cause = "It was stopped"
        elif step.iteration == self.stop_rule.max_iterations:
            cause = f"It reached the limit of {step.iteration:,} iterations"
        elif self._interrupted():
            cause = f"It reached the limit of {self.stop_rule.max_seconds:g} seconds"
        else:
            cause = "The method could get no further"
        left = f"a relative gap of {step.relative_gap:.2g}"
        if not self.problem.settled:
            left = "a rough first guess, before the drivers' routes were settled"
        if self.model.stable:
            left += f" and an overload of {step.max_overload:.2g}"
        asked = f"{self.stop_rule.gap:g} was asked for"
        sentence = f"The solve did not converge. {cause}, at {left}; {asked}."
        return Notice(sentence, Kind.NOT_CONVERGED, relative_gap=step.relative_gap)


def _of_links(value: Any, links: int) -> Any:
    """An array without its entries that are not links. Anything else stays as it is."""
    return value[:links].copy() if isinstance(value, np.ndarray) and len(value) > links else value


def _import_libraries(model: Model) -> None:
    """Import what only some models need, before a solve's clock starts."""
    if model.stable:
        import_module("highspy")
    if model.mu is not None:
        import_module("scipy.sparse")
    if model.destination_noise:
        import_module("scipy.sparse.csgraph")
    if model.stochastic and model.routes == "walks":
        import_module("scipy.sparse.linalg")
