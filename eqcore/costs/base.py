"""What every cost offers the methods."""

from abc import ABC, abstractmethod
from typing import Self

import numpy as np

from eqcore.arrays import Flags, Floats, Offsets
from eqcore.costs.link_curves import LinkCurves


class Cost(ABC):
    """Link costs σ(f) and their conjugate h. All arrays are by link.

    The dual variable is the delay s = t − t̄ ≥ 0 and not the time t, so that rounding can never
    put a time under free flow. Links that are not congestible keep s = 0.
    """

    hard_limits = False  # is it t̄·f up to the capacity, and forbidden above?

    def __init__(
        self,
        free_flow: Floats,
        capacity: Floats,
        congestible: Flags,
        delay_at_capacity: Floats,
        power: Floats,
    ) -> None:
        """For BPR the delay at capacity is t̄ρ, and `power`, the steepness, is 1/μ."""
        self.free_flow = free_flow
        self.capacity = capacity
        self.congestible = congestible
        self.limit = np.where(congestible, capacity, np.inf)
        # Neutral values on the other links spare every formula a special case.
        self.delay_at_capacity = np.where(congestible, delay_at_capacity, 0.0)
        self.power = np.where(congestible, power, 1.0)

    @staticmethod
    @abstractmethod
    def claims(mu: float | None) -> bool:
        """Is this the cost for that capacity softness? None means each link's own."""

    @abstractmethod
    def integral(self, flows: Floats) -> float:
        """Σ σ(f), in trip-minutes."""

    @abstractmethod
    def conjugate(self, delays: Floats) -> float:
        """h(s) = Σ σ*(t̄ + s)."""

    @abstractmethod
    def conjugate_change(self, before: Floats, after: Floats) -> float:
        """h(after) − h(before), accurate even when the two nearly agree."""

    @abstractmethod
    def prox(self, pull: Floats, weight: Floats | float) -> Floats:
        """The s ≥ 0 that minimises weight·h(s) − ⟨pull, s⟩ + ½‖s‖²."""

    @abstractmethod
    def conjugate_curvature(self, flows: Floats, delays: Floats) -> Floats:
        """h″: the flow that one more minute lets in, at a point (f, s) of each link's curve."""

    @abstractmethod
    def felt_delays(self, flows: Floats, dual: Floats) -> Floats:
        """The delays that drivers meet, given their flows and a method's dual point."""

    @abstractmethod
    def marginal(self) -> "Cost":
        """The cost with times τ + f·τ′, whose equilibrium is this one's system optimum."""

    @abstractmethod
    def own_delays(self, marginal: Floats) -> Floats:
        """Of a `marginal()` cost: the part of each delay that is time and not toll."""

    @property
    def links(self) -> "Cost":
        """This cost without any entries that are not links."""
        return self

    def columns(self) -> list[Floats]:
        """All that tells one link's cost from another's."""
        return [self.free_flow, self.limit, self.delay_at_capacity, self.power]

    def of_links(self, links: Offsets) -> Self:
        """The same cost over these links, in this order."""
        curves = self.congestible[links], self.delay_at_capacity[links], self.power[links]
        return type(self)(self.free_flow[links], self.capacity[links], *curves)

    def excess(self, flows: Floats) -> Floats:
        """The flow that the cost forbids: none, unless capacities are hard."""
        return np.zeros_like(flows)

    def overload(self, flows: Floats) -> float:
        """max (f − f̄)₊/f̄ over the congestible links."""
        return max(float((flows / self.limit).max()) - 1, 0.0)


class SmoothCost(Cost):
    """A cost whose time τ follows from the flow: a volume-delay function."""

    @abstractmethod
    def delays(self, flows: Floats) -> Floats:
        """τ(f) − t̄, capped at LARGEST_DELAY."""

    @abstractmethod
    def slopes(self, flows: Floats) -> Floats:
        """τ′(f)."""

    @abstractmethod
    def flows_at(self, delays: Floats) -> Floats:
        """The inverse of `delays`."""

    @abstractmethod
    def link_curves(self) -> LinkCurves:
        """The same curves, for kernels that move flow a link at a time."""
