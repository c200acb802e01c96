"""A cost of links, followed by entries that never congest. `loading/arcs.py` says what for."""

from typing import cast, final

import numpy as np

from eqcore.arrays import Floats, Offsets, dot
from eqcore.costs.base import Cost, SmoothCost
from eqcore.costs.link_curves import LinkCurves


def padded(links: Cost, fixed: Floats) -> Cost:
    """`fixed` holds the further entries' times."""
    return Padded(links, fixed) if len(fixed) else links


@final
class Padded(SmoothCost):
    """It is smooth, or has hard limits, as the cost of its links is or has."""

    def __init__(self, links: Cost, fixed: Floats) -> None:
        self._links, self._count, self._fixed = links, len(links.free_flow), fixed
        self._smooth, self.hard_limits = cast(SmoothCost, links), links.hard_limits
        super().__init__(
            np.append(links.free_flow, fixed),
            self._with(links.capacity, 1.0),
            self._with(links.congestible) > 0,
            self._with(links.delay_at_capacity),
            self._with(links.power),
        )

    def _with(self, by_link: Floats | np.ndarray, rest: float = 0.0) -> Floats:
        entries = np.full(self._count + len(self._fixed), rest)
        entries[: self._count] = by_link
        return entries

    @staticmethod
    def claims(mu: float | None) -> bool:
        return False

    @property
    def links(self) -> Cost:
        return self._links

    def integral(self, flows: Floats) -> float:
        fixed = dot(self._fixed, flows[self._count :])
        return self._links.integral(flows[: self._count]) + fixed

    def conjugate(self, delays: Floats) -> float:
        return self._links.conjugate(delays[: self._count])

    def conjugate_change(self, before: Floats, after: Floats) -> float:
        return self._links.conjugate_change(before[: self._count], after[: self._count])

    def prox(self, pull: Floats, weight: Floats | float) -> Floats:
        own = weight[: self._count] if isinstance(weight, np.ndarray) else weight
        return self._with(self._links.prox(pull[: self._count], own))

    def conjugate_curvature(self, flows: Floats, delays: Floats) -> Floats:
        own = self._links.conjugate_curvature(flows[: self._count], delays[: self._count])
        return self._with(own, np.inf)

    def felt_delays(self, flows: Floats, dual: Floats) -> Floats:
        return self._with(self._links.felt_delays(flows[: self._count], dual[: self._count]))

    def marginal(self) -> Cost:
        return Padded(self._links.marginal(), self._fixed)

    def own_delays(self, marginal: Floats) -> Floats:
        return self._with(self._links.own_delays(marginal[: self._count]))

    def of_links(self, links: Offsets) -> "Padded":
        """Any order that keeps the links before the other entries."""
        own, others = links[: self._count], links[self._count :] - self._count
        return Padded(self._links.of_links(own), self._fixed[others])

    def excess(self, flows: Floats) -> Floats:
        return self._with(self._links.excess(flows[: self._count]))

    def overload(self, flows: Floats) -> float:
        return self._links.overload(flows[: self._count])

    def delays(self, flows: Floats) -> Floats:
        return self._with(self._smooth.delays(flows[: self._count]))

    def slopes(self, flows: Floats) -> Floats:
        return self._with(self._smooth.slopes(flows[: self._count]))

    def flows_at(self, delays: Floats) -> Floats:
        return self._with(self._smooth.flows_at(delays[: self._count]))

    def link_curves(self) -> LinkCurves:
        """Of the links alone."""
        return self._smooth.link_curves()
