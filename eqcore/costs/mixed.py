"""The cost of a network whose links do not all have the BPR curve."""

from typing import NamedTuple, final

import numpy as np

from eqcore.arrays import Floats, Offsets, dot
from eqcore.costs import shapes
from eqcore.costs.base import SmoothCost
from eqcore.costs.bpr import Bpr, BprCurves
from eqcore.costs.link_curves import delay_after, for_kernels, slope_at
from eqcore.costs.shapes import NONE, Shapes, delay_at, slope_of

# Over a smaller relative change of a delay, Simpson's rule errs less than a difference rounds.
_SMALL_CHANGE = 1e-3


@for_kernels
class MixedCurves(NamedTuple):
    bpr: BprCurves
    others: Shapes

    def delay_after(self, link: int, flow: float, delay: float, change: float) -> float:
        own = self.others
        if own.kind[link] == NONE:
            return delay_after(self.bpr, link, flow, delay, change)
        x = max(flow + change, 0.0) / own.capacity[link]
        return float(own.minutes[link] * delay_at(own.kind[link], x, own.shape[link], own.marginal))

    def slope(self, link: int, flow: float, delay: float) -> float:
        own = self.others
        if own.kind[link] == NONE:
            return slope_at(self.bpr, link, flow, delay)
        slope = slope_of(own.kind[link], flow / own.capacity[link], own.shape[link], own.marginal)
        return float(own.minutes[link] / own.capacity[link] * slope)


@final
class Mixed(SmoothCost):
    """The sum of two parts, each of which has no delay on the links of the other."""

    def __init__(self, bpr: Bpr, others: Shapes) -> None:
        self._bpr, self._others, self._is_other = bpr, others, others.kind != NONE
        at_capacity = bpr.delay_at_capacity + shapes.delays(others, bpr.capacity)
        congestible = bpr.congestible | self._is_other
        super().__init__(bpr.free_flow, bpr.capacity, congestible, at_capacity, bpr.power)

    @staticmethod
    def claims(mu: float | None) -> bool:
        return mu is None

    def _on_bpr(self, delays: Floats) -> Floats:
        return np.where(self._is_other, 0.0, delays)

    def _other_flows(self, delays: Floats) -> Floats:
        return shapes.flows_where(self._others, np.zeros(len(delays)), delays)

    def _other_conjugates(self, flows: Floats, delays: Floats) -> Floats:
        """Fenchel's equality, at points (f, s) of the curves."""
        return flows * np.where(self._is_other, delays, 0.0) - shapes.areas(self._others, flows)

    def delays(self, flows: Floats) -> Floats:
        return self._bpr.delays(flows) + shapes.delays(self._others, flows)

    def slopes(self, flows: Floats) -> Floats:
        return self._bpr.slopes(flows) + shapes.slopes(self._others, flows)

    def flows_at(self, delays: Floats) -> Floats:
        return self._bpr.flows_at(self._on_bpr(delays)) + self._other_flows(delays)

    def link_curves(self) -> MixedCurves:
        return MixedCurves(self._bpr.link_curves(), self._others)

    def integral(self, flows: Floats) -> float:
        return self._bpr.integral(flows) + float(shapes.areas(self._others, flows).sum())

    def conjugate(self, delays: Floats) -> float:
        others = self._other_conjugates(self._other_flows(delays), delays)
        return self._bpr.conjugate(self._on_bpr(delays)) + float(others.sum())

    def conjugate_change(self, before: Floats, after: Floats) -> float:
        change = after - before
        small = np.abs(change) <= _SMALL_CHANGE * before
        first, last = self._other_flows(before), self._other_flows(after)
        middle = self._other_flows(np.where(small, before + change / 2, 0.0))
        near = dot(np.where(small, change, 0.0), first + 4 * middle + last) / 6  # h′ is the flow
        far = self._other_conjugates(last, after) - self._other_conjugates(first, before)
        on_bpr = self._bpr.conjugate_change(self._on_bpr(before), self._on_bpr(after))
        return on_bpr + near + float(far[~small].sum())

    def prox(self, pull: Floats, weight: Floats | float) -> Floats:
        flows = shapes.flows_where(self._others, weight * np.ones(len(pull)), pull)
        return self._bpr.prox(pull, weight) + shapes.delays(self._others, flows)

    def conjugate_curvature(self, flows: Floats, delays: Floats) -> Floats:
        curvature = self._bpr.conjugate_curvature(flows, self._on_bpr(delays))
        slopes = shapes.slopes(self._others, flows)
        return np.divide(1.0, slopes, out=curvature, where=self._is_other & (delays > 0))

    def felt_delays(self, flows: Floats, dual: Floats) -> Floats:
        return self._bpr.felt_delays(flows, dual) + shapes.delays(self._others, flows)

    def marginal(self) -> "Mixed":
        assert not self._others.marginal
        return Mixed(self._bpr.marginal(), self._others._replace(marginal=True))

    def own_delays(self, marginal: Floats) -> Floats:
        own = shapes.delays(self._others._replace(marginal=False), self._other_flows(marginal))
        return self._bpr.own_delays(self._on_bpr(marginal)) + own

    def columns(self) -> list[Floats]:
        others = self._others
        return [*super().columns(), others.kind.astype(float), others.minutes, others.shape]

    def of_links(self, links: Offsets) -> "Mixed":
        kind, capacity, minutes, shape, marginal = self._others
        others = Shapes(kind[links], capacity[links], minutes[links], shape[links], marginal)
        return Mixed(self._bpr.of_links(links), others)
