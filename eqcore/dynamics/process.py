"""What the drivers and their mean field have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from math import inf

from eqcore.arrays import Floats
from eqcore.costs import SmoothCost
from eqcore.errors import InputError
from eqcore.model import Model
from eqcore.network import Network
from eqcore.solving.basic_model import basic_network, require_basic
from eqcore.solving.problem import Problem

_WHY_BASIC = "The logit dynamics have one kind of driver, and no turn penalties or bans."


def check_model(model: Model) -> None:
    """Refuse a model that has no such dynamics."""
    if model.stable:
        raise InputError(
            "The logit dynamics need μ (mu) above 0. At μ = 0 a road's time does not follow from "
            "its flow, so drivers have nothing to react to. Try a small μ, such as 0.05."
        )
    if model.objective != "user":
        raise InputError("In the logit dynamics drivers choose for themselves: use objective user.")
    if model.multistage:
        raise InputError(
            "In the logit dynamics drivers choose only their routes. "
            "Leave out --destination-noise and --mode-noise."
        )


def simulated_network(network: Network) -> Network:
    """The network without its file's own turns, and with a warning. Refuses classes and others."""
    return basic_network(network, _WHY_BASIC)


class Process(ABC):
    """Link flows that move from time 0 to `horizon`."""

    def __init__(self, problem: Problem, horizon: float) -> None:
        check_model(problem.model)
        require_basic(problem.network, _WHY_BASIC)
        if not 0 <= horizon < inf:
            raise InputError(f"The horizon is {horizon:g}. Give a finite number, 0 or more.")
        if not isinstance(problem.cost, SmoothCost):
            raise InputError("The logit dynamics need a cost that gives a time for each flow.")
        self.problem, self.cost, self.horizon = problem, problem.cost, horizon
        [self.loading] = problem.loading.classes
        self.time = 0.0  # how far it has come

    @property
    @abstractmethod
    def flows(self) -> Floats:
        """By link, in trips. They serve the whole demand once `advance(0)` has ended."""

    @abstractmethod
    def advance(self, until: float) -> Iterator[None]:
        """Move on to the time `until`, with a pause after each short stretch of work."""

    def run(self, until: float | None = None) -> Floats:
        """The flows at `until`, or at the horizon."""
        for _ in self.advance(self.horizon if until is None else until):
            pass
        return self.flows

    def times(self, flows: Floats) -> Floats:
        """τ(f), in minutes."""
        return self.cost.free_flow + self.cost.delays(flows)
