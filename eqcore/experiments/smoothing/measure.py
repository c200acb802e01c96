"""A γ = 0 problem solved three ways: directly, through the noise γ* of (24), and regularised."""

from dataclasses import dataclass, replace

import numpy as np

from eqcore.arrays import norm
from eqcore.errors import InputError
from eqcore.experiments.rates.measure import Point, measure_point
from eqcore.experiments.reference import Reference
from eqcore.experiments.runner import Runner
from eqcore.methods import certify
from eqcore.model import Model
from eqcore.network import Network
from eqcore.solving import Step
from eqcore.solving.basic_model import basic_network, require_basic
from eqcore.work import Work

WAYS = ("direct", "smoothed", "regularised")

_WHY_BASIC = "The noise γ* of this experiment is worked out for one kind of driver and no turns."


@dataclass(frozen=True)
class Smoothing:
    """A γ = 0 problem, and the walks over which it is smoothed."""

    reference: Reference
    walks: Model  # at γ = 1
    log_routes: float  # Σ d_w ln|P_w|

    def gamma(self, accuracy: float) -> float:
        """γ* = ε/(2 Σ d_w ln|P_w|): the entropy term then moves no objective by more than ε/2."""
        return self.reference.epsilon(accuracy) / (2 * self.log_routes)


@dataclass(frozen=True)
class Attempt:
    """One way's run to one target."""

    way: str
    point: Point
    gamma: float = 0.0
    certified: float | None = None  # smoothed: the ε̃ that its answer proves at γ = 0


def smoothed_network(network: Network) -> Network:
    """The network without its file's own turns, and with a warning. Refuses classes and others."""
    return basic_network(network, _WHY_BASIC)


def prepare_smoothing(runner: Runner, reference: Reference) -> Work[Smoothing]:
    """Count the walks: at t = 0 each weighs 1, so the forward pass gives Φ = γ Σ d_w ln|P_w|."""
    if reference.model.stochastic:
        raise InputError("Smoothing is a way to solve a problem with γ = 0. Set γ to 0.")
    require_basic(runner.network, _WHY_BASIC)
    if reference.initial_gap == 0:
        raise InputError("Free flow is already the answer. Raise the demand or lower the capacity.")
    # With fewer links than its shortest routes have, the smoothed problem would be another one.
    walks = replace(reference.model, gamma=1.0, routes="walks")
    walks = replace(walks, max_links=walks.max_links or reference.max_links * 3 // 2 + 2)
    run = runner.start(walks, "ustm")
    next(runner.steps(run))
    yield
    with runner.stoppable():
        log_routes = run.problem.loading.value(np.zeros(runner.network.link_count))
    if log_routes <= 0:
        raise InputError("Every trip has only one route, so there is nothing to smooth.")
    return Smoothing(reference, walks, log_routes)


def attempt(runner: Runner, smoothing: Smoothing, way: str, accuracy: float) -> Work[Attempt]:
    """Solve to the relative accuracy ε̃, by the gap, in one of the `WAYS`."""
    if way == "smoothed":
        return (yield from _smoothed(runner, smoothing, accuracy))
    method = "ustm" if way == "direct" else "ustm-regularised"
    point = yield from measure_point(runner, accuracy, smoothing.reference, method=method)
    return Attempt(way, point)


def _smoothed(runner: Runner, smoothing: Smoothing, accuracy: float) -> Work[Attempt]:
    """Solve at γ* to ε/2, then certify those flows and times on the problem at γ = 0."""
    reference, gamma = smoothing.reference, smoothing.gamma(accuracy)
    epsilon = reference.epsilon(accuracy) / 2
    original = runner.start(reference.model, "ustm")
    next(runner.steps(original))
    problem = original.problem
    cost = problem.cost

    def reached(step: Step) -> bool:
        gap = step.relative_gap * max(abs(step.objective), problem.free_flow_cost)
        return gap <= epsilon and norm(cost.excess(step.flows)) <= accuracy * problem.first.excess

    model = replace(smoothing.walks, gamma=gamma)
    result = yield from runner.solve(model, "ustm", epsilon=epsilon, reached=reached)
    delays = result.state.delays
    proof = certify(cost, result.flows, 0.0, delays, problem.loading.value(cost.free_flow + delays))
    return Attempt("smoothed", Point.of(accuracy, result), gamma, problem.relative_accuracy(proof))
