"""Demand that does not fit under hard capacities: by how much, where, and why."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import ceil, floor, inf, log10
from typing import NamedTuple

from eqcore.demand import Stages
from eqcore.loading import Loading
from eqcore.loading.by_class import hop_limited
from eqcore.methods import Task
from eqcore.methods.column_generation.least_scale import least_scale
from eqcore.methods.column_generation.least_scale_by_choice import least_scale_by_choice
from eqcore.model import Model
from eqcore.network import Network
from eqcore.notices import Kind, Notice


class Shortfall(NamedTuple):
    scale: float  # the least factor on the model's capacities, above 1
    exact: bool  # False when the search was cut short, and the factor may be larger
    bottlenecks: tuple[int, ...]
    only_max_links: int | None  # H, when longer routes would carry the demand

    def explain(self, network: Network, model: Model) -> Notice:
        least, most = self.scale * model.capacity_scale, model.demand_scale / self.scale
        # Both are rounded in the safe direction, so that following the advice works.
        capacity, demand = rounded(least, ceil, 4), rounded(most, floor, 4)
        labels = Counter(network.link_label(link) for link in self.bottlenecks)
        named = [
            f"{label} ({count} links)" if count > 1 else label for label, count in labels.items()
        ]
        links = ", ".join(named[:5])
        if len(named) > 5:
            links += f" and {len(named) - 5} more"
        cause = "The demand does not fit under the capacities"
        remedy = f"Scale capacity by {capacity:g} or more, or demand by {demand:g} or less."
        if self.only_max_links is not None:
            cause += f" only because routes may have at most H = {self.only_max_links} links"
            remedy = f"Raise H (max-links), or s{remedy[1:]}"
        if not self.exact:
            remedy += " The search was cut short, so even that may not be enough."
        sentence = f"{cause}; the bottleneck is {links}. {remedy}"
        data = {"capacity_scale": least, "demand_scale": most, "max_links": self.only_max_links}
        return Notice(sentence, Kind.DOES_NOT_FIT, cause=cause, **data)


def rounded(number: float, direction: Callable[[float], int], digits: int) -> float:
    """Up or down to so many significant digits, ignoring floating-point noise far below them."""
    unit = 10.0 ** (floor(log10(number)) - digits + 1)
    return direction(round(number / unit, 6)) * unit


def find_shortfall(task: Task, loading: Loading, stages: Stages | None) -> Shortfall | None:
    """None if the demand fits on the loading's routes, or the search ended before any proof.

    `task` is the problem for fixed trips over shortest routes. The acyclic routes include those of
    the γ = 0 answer, so only H can make a route set too poor.
    """
    if stages and stages.noises.mode and stages.other_times.max() < inf:
        return None  # anyone can leave the car at home
    search = least_scale if stages is None else partial(least_scale_by_choice, stages=stages)
    fit, only_max_links = search(task), None
    if loading.max_links and fit.exact and not loading.admits(fit.routes):
        only_max_links = loading.max_links if fit.scale == 1 else None
        fit = search(replace(task, loading=hop_limited(loading)))
    if fit.scale == 1:
        return None
    return Shortfall(fit.scale, fit.exact, tuple(fit.bottlenecks.tolist()), only_max_links)
