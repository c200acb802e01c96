"""What the drivers and their mean field have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from math import inf

from eqcore.arrays import Floats
from eqcore.costs import SmoothCost
from eqcore.errors import InputError
from eqcore.model import Model
from eqcore.network import Network, Turns
from eqcore.solving.problem import Problem


def check_model(model: Model) -> None:
    """Refuse a model that has no such dynamics."""
    if model.stable:
        raise InputError(
            "The logit dynamics need μ (mu) above 0. At μ = 0 a road's time does not follow from "
            "its flow, so drivers have nothing to react to. Try a small μ, such as 0.05."
        )
    if model.objective != "user":
        raise InputError("In the logit dynamics drivers choose for themselves: use objective user.")


def simulated_network(network: Network) -> Network:
    """The network without its file's own turns, and with a warning. Refuses classes and others."""
    if network.turns and network.turns.from_network_file:
        warning = (
            f"The turn bans and penalties of the network's file were left out: "
            f"{network.turns.count:,}. The logit dynamics cannot take them."
        )
        network = replace(network, turns=Turns(), warnings=[*network.warnings, warning])
    _check_network(network)
    return network


def _check_network(network: Network) -> None:
    if network.classes:
        raise InputError(
            f"The logit dynamics have one kind of driver, and {network.name} has vehicle classes. "
            "Give one demand in their place (--trips), or choose another network."
        )
    if network.turns:
        raise InputError(
            "Drivers in the logit dynamics know no turn penalties or bans. Give --turns none, and "
            "leave out --no-u-turns."
        )


class Process(ABC):
    """Link flows that move from time 0 to `horizon`."""

    def __init__(self, problem: Problem, horizon: float) -> None:
        check_model(problem.model)
        _check_network(problem.network)
        if not 0 <= horizon < inf:
            raise InputError(f"The horizon is {horizon:g}. Give a finite number, 0 or more.")
        if not isinstance(problem.cost, SmoothCost):
            raise InputError("The logit dynamics need a cost that gives a time for each flow.")
        self.problem, self.cost, self.horizon = problem, problem.cost, horizon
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
