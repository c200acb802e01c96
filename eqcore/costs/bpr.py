"""The BPR curve (Bureau of Public Roads 1964, Traffic Assignment Manual)."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, dot
from eqcore.compiled import kernel
from eqcore.costs.base import SmoothCost
from eqcore.costs.link_curves import LARGEST_DELAY, for_kernels


@for_kernels
class BprCurves(NamedTuple):
    capacity: Floats
    delay_at_capacity: Floats
    power: Floats

    def delay_after(self, link: int, flow: float, delay: float, change: float) -> float:
        power, ratio = self.power[link], change / flow
        if max(power, 1.0) * abs(ratio) < 0.02:  # a short series is as good, and much cheaper
            return float(delay * (1 + power * ratio * (1 + (power - 1) * ratio / 2)))
        load = max(flow + change, 0.0) / self.capacity[link]
        growth = (load * load) * (load * load) if power == 4 else load**power
        return float(min(self.delay_at_capacity[link] * growth, LARGEST_DELAY))

    def slope(self, link: int, flow: float, delay: float) -> float:
        return float(self.power[link] * delay / (flow + 1e-30))


class Bpr(SmoothCost):
    """τ(f) = t̄ + delay_at_capacity·(f/f̄)^power."""

    @staticmethod
    def claims(mu: float | None) -> bool:
        return mu != 0

    @cached_property
    def _quartic(self) -> bool:
        """Is every power the usual 4? Two squarings cost far less than a general power."""
        return bool((self.power[self.congestible] == 4).all())

    def _curve(self, flows: Floats) -> Floats:
        with np.errstate(over="ignore"):
            load = flows / self.limit
            growth = np.square(load * load) if self._quartic else load**self.power
            delays: Floats = self.delay_at_capacity * growth
        return delays

    def delays(self, flows: Floats) -> Floats:
        return np.minimum(self._curve(flows), LARGEST_DELAY)

    def slopes(self, flows: Floats) -> Floats:
        """τ′(f), taken as 0 on an empty link."""
        return self.power * self.delays(flows) / np.maximum(flows, 1e-30)

    def flows_at(self, delays: Floats) -> Floats:
        unit = np.where(self.congestible, self.delay_at_capacity, 1.0)
        return np.asarray(self.capacity * (delays / unit) ** (1 / self.power))

    def link_curves(self) -> BprCurves:
        return BprCurves(self.limit, self.delay_at_capacity, self.power)

    def integral(self, flows: Floats) -> float:
        return dot(flows, self.free_flow + self._curve(flows) / (self.power + 1))

    def _conjugates(self, delays: Floats) -> Floats:
        with np.errstate(over="ignore"):
            terms: Floats = self.flows_at(delays) * delays * (self.power / (self.power + 1))
        return terms

    def conjugate(self, delays: Floats) -> float:
        return float(self._conjugates(delays).sum())

    def conjugate_change(self, before: Floats, after: Floats) -> float:
        larger = np.maximum(before, after)
        with np.errstate(divide="ignore"):  # a delay of 0 gives ln 0, and rightly a share of 1
            shrink = np.log1p(-np.abs(after - before) / np.where(larger > 0, larger, 1.0))
        share = -np.expm1((1 + 1 / self.power) * shrink)
        return dot(self._conjugates(larger), np.copysign(share, after - before))

    def prox(self, pull: Floats, weight: Floats | float) -> Floats:
        return _prox(pull, weight * self.capacity, self.delay_at_capacity, self.power)

    def conjugate_curvature(self, flows: Floats, delays: Floats) -> Floats:
        unbounded = np.full_like(flows, np.inf)
        with np.errstate(over="ignore"):
            return np.divide(flows, self.power * delays, out=unbounded, where=delays > 0)

    def felt_delays(self, flows: Floats, dual: Floats) -> Floats:
        return self._curve(flows)

    def marginal(self) -> "Bpr":
        steeper = self.delay_at_capacity * (1 + self.power)
        return type(self)(self.free_flow, self.capacity, self.congestible, steeper, self.power)

    def own_delays(self, marginal: Floats) -> Floats:
        own: Floats = marginal / (1 + self.power)
        return own


@kernel
def _prox(pull: Floats, room: Floats, delay_at_capacity: Floats, power: Floats) -> Floats:
    """By link, with D the delay at capacity: D·q^power at the root q of D·q^power + room·q = pull.

    In u = ln q the logarithm of the left side is convex and increasing, so Newton's method
    descends to the root from any u above it, and no power can overflow on the way.
    """
    delays = np.zeros(len(pull))
    for link in range(len(pull)):
        if delay_at_capacity[link] == 0 or pull[link] <= 0:
            continue
        p, log_pull = power[link], math.log(pull[link])
        curve_root = (log_pull - math.log(delay_at_capacity[link])) / p
        line_root = log_pull - math.log(room[link])
        u = min(curve_root, line_root)
        for _ in range(100):
            curve, line = math.exp(p * (u - curve_root)), math.exp(u - line_root)
            step = math.log(curve + line) * (curve + line) / (p * curve + line)
            u -= step
            if step * max(p, 1.0) < 1e-8:
                break
        delays[link] = pull[link] * math.exp(p * (u - curve_root))
    return delays
