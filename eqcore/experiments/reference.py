"""What an exact solve says about a problem: the constants of the paper's theory."""

from dataclasses import dataclass
from math import inf, isfinite, sqrt

import numpy as np

from eqcore.arrays import norm
from eqcore.errors import InputError
from eqcore.experiments.runner import Runner
from eqcore.model import Model
from eqcore.notices import Kind, kind_of
from eqcore.solving import Result
from eqcore.solving.problem import Problem
from eqcore.work import Work

MEASURES = ("gap", "function")

_EXACT_GAP = 1e-10
_EXACT_ITERATIONS = 2000
_HUGE_GAP = 100  # objectives
_RESOLVED = 0.1  # the most that the optimum's own uncertainty may be, as a share of ε


class DoesNotFit(InputError):
    """The demand exceeds the hard capacities, so there is nothing to converge to."""

    def __init__(self, message: str, capacity_scale: float | None = None) -> None:
        super().__init__(message)
        self.capacity_scale = capacity_scale  # the least that fits


@dataclass(frozen=True)
class Reference:
    """A model's optimum, how far free flow is from it, and the sizes that enter the bound (10)."""

    model: Model
    optimum: float  # −F*, from below
    uncertainty: float  # the exact solve's own error, in trip-minutes
    initial_gap: float  # gap₀
    initial_error: float  # F(t̄) − F*
    radius: float  # R = ‖t* − t̄‖/√2
    max_links: int  # H
    trips: float  # d, in car equivalents
    warnings: tuple[str, ...]

    def epsilon(self, accuracy: float, measure: str = "gap") -> float:
        """The absolute ε of a relative accuracy ε̃. Raises InputError where it has no meaning."""
        if measure == "gap":
            if not isfinite(self.initial_gap):
                raise InputError(
                    "The first duality gap is too large for a computer, so no share of it can be "
                    "a target. Raise μ or the capacities, or measure by the function."
                )
            return accuracy * self.initial_gap
        if self.initial_gap == 0:
            return 0.0
        epsilon = accuracy * self.initial_error
        if not self.uncertainty <= _RESOLVED * epsilon:
            raise InputError(
                f"The optimum is known only to within {self.uncertainty:.2g}, too roughly to "
                f"measure an error of {epsilon:.2g}. Ask for less accuracy, or measure by the gap."
            )
        return epsilon

    def cautions(self, measure: str = "gap") -> list[str]:
        """The problem's warnings, and one where the measure's yardstick is too long to trust."""
        cautions, size = list(self.warnings), max(abs(self.optimum), self.initial_error)
        if measure == "gap" and 0 < _HUGE_GAP * size < self.initial_gap < inf:
            cautions.append(
                f"The first gap is {self.initial_gap / size:.2g} times the objective, so a small "
                "share of it can still be a rough answer, and β and the bound say little. "
                "A larger μ or more capacity mends that."
            )
        return cautions

    def most_iterations(self, epsilon: float) -> float:
        """(10): min(16R̄√(L₁/ε), (16L₀R̄/ε)²), with L₁ = Hd/γ and L₀ = 2√H·d."""
        if epsilon == 0:
            return 0.0
        reach = 16 * self.radius * (sqrt(5) if self.model.stable else 1)
        rough = reach * 2 * sqrt(self.max_links) * self.trips / epsilon
        gamma = self.model.gamma
        smooth = reach * sqrt(self.max_links * self.trips / gamma / epsilon) if gamma else inf
        return max(min(smooth, rough * rough), 1.0)


def require_fixed_trips(model: Model) -> None:
    if model.multistage:
        raise InputError(
            "This experiment measures USTM against the paper's bounds, which are for a fixed "
            "table of trips. Leave out --destination-noise and --mode-noise."
        )


def find_reference(runner: Runner, model: Model) -> Work[Reference]:
    """Solve with the fastest method, as tightly as it can. Raises DoesNotFit."""
    require_fixed_trips(model)
    run = runner.start(model, gap=_EXACT_GAP, max_iterations=_EXACT_ITERATIONS)
    for _ in runner.steps(run):
        yield
    exact, problem = run.result, run.problem
    require_fit(exact)
    # A solve that is cut short of a gap that nobody asked for still gives the constants.
    warnings = [text for text in exact.warnings if kind_of(text) != Kind.NOT_CONVERGED]
    error = run.last.error(problem.free_flow_cost) if problem.settled else inf
    with runner.stoppable():
        max_links = exact.max_links or _longest_route(problem, exact)
    if not error <= 1e-6:
        warnings.append(
            f"The solve that finds the optimum stopped at a relative error of "
            f"{error:.2g}, so R and the bound are estimates."
        )
    return Reference(
        model=model,
        optimum=exact.lower_bound,
        uncertainty=max(run.last.gap, error * abs(exact.objective)),
        initial_gap=problem.initial_gap,
        initial_error=max(exact.lower_bound - problem.first.lower_bound, 0.0),
        radius=norm(exact.state.delays) / sqrt(2),
        max_links=max_links,
        trips=float(problem.loading.trips.demand.sum()),
        warnings=tuple(warnings),
    )


def require_fit(result: Result) -> None:
    for warning in result.warnings:
        if kind_of(warning) == Kind.DOES_NOT_FIT:
            raise DoesNotFit(warning, result.min_capacity_scale)


def _longest_route(problem: Problem, result: Result) -> int:
    """H where the model sets none: the most links of a shortest route, empty or in equilibrium."""
    shortest, empty = problem.shortest, problem.cost.free_flow[: problem.shortest.arcs.size]
    loaded = empty.copy()
    loaded[: len(result.flows)] += result.state.delays
    found = (shortest.better_routes(times)[1] for times in (empty, loaded))
    return max(int(np.diff(routes.start).max()) for routes in found)
