"""A network and a model, checked and turned into the parts that a method needs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import repeat
from typing import TypeVar

import numpy as np

from eqcore.arrays import dot, norm
from eqcore.costs.padded import padded
from eqcore.demand import ChosenLoading, Stages
from eqcore.errors import InputError
from eqcore.loading import Acyclic, Loading, Orders, Walks, logit_loading
from eqcore.loading.base import Load
from eqcore.loading.by_class import combined
from eqcore.loading.graph import node_count
from eqcore.loading.routes import lengths
from eqcore.loading.threads import CalledOffError, interruptible, stop_asked
from eqcore.loading.walks.longer import longer_walks
from eqcore.methods import Iterate, Task, certify
from eqcore.model import Model
from eqcore.network import Network
from eqcore.solving.chosen_trips import build_stages
from eqcore.solving.feasibility import Shortfall, find_shortfall
from eqcore.solving.fleet import Fleet
from eqcore.solving.generalised_cost import build_cost
from eqcore.solving.memo import keep, recall
from eqcore.solving.ordering import ORDERING_GAP, Ordering, order_nodes
from eqcore.solving.result import Result

_MAX_WALK_STATES = 250_000_000  # H times the nodes: 2 GB a thread for the fallback's layers
_MAX_ORDERED_NODES = 500_000_000  # origins times nodes: 2 GB of orders

# Replaces a problem's own acyclic orders by others that admit an answer at γ = 0, for a comparison.
Reorder = Callable[[Task, Ordering], Sequence[Orders]]

# The fields of a model that do not change the times at free flow, or the routes that exist there.
_CONGESTION = ("mu", "capacity_scale", "objective")

T = TypeVar("T")


def loading_of(result: Result) -> Loading:
    """A new loading over the route set that a result was solved on, with its trips by car."""
    fleet = Fleet(result.network, result.model)
    shortest, each_class = fleet.search(), zip(fleet.classes, result.class_trips, strict=True)
    if result.model.multistage:
        shortest.assign(np.concatenate([own.pce * made.car_trips for own, made in each_class]))
    if result.max_links is None and not result.orders:  # γ = 0, or stopped during set-up
        return shortest
    each = zip(shortest.classes, result.orders or repeat(None), strict=False)
    gamma, max_links = result.model.gamma, result.max_links
    classes = [logit_loading(own.graph, own.trips, gamma, max_links, o) for own, o in each]
    return combined(classes, shortest.arcs)


class Problem:
    """Everything about a solve that does not depend on its method. Raises InputError.

    It belongs to one thread, but its costly parts are shared with other problems on the network.
    """

    def __init__(
        self,
        network: Network,
        model: Model,
        threads: int = 1,
        interrupted: Callable[[], bool] = stop_asked,
        reorder: Reorder | None = None,
    ) -> None:
        self.network, self.model = network, model
        self.trips = network.demand.total * model.demand_scale
        if not 1e-50 < self.trips < 1e50:
            raise InputError(
                f"{network.name} has {self.trips:g} trips between different zones. "
                "Give it a demand that can be assigned."
            )
        links, self.warnings = build_cost(network, model)
        self.fleet = Fleet(network, model)
        self.cost = padded(links, self.fleet.fixed)
        self.warnings += self.fleet.notices()
        self.shortest, times = self.fleet.search(threads), self.cost.free_flow
        unused = "gamma", "routes", "max_links", "mode_noise", *_CONGESTION
        with interruptible(lambda: False):  # without this search there are no flows to report
            free = self._searched(self._key("free flow", *unused), lambda: self.shortest(times))
        if np.isinf(free.value):
            self._refuse_unrouted()
        self.free_flow_cost, hierarchies = -free.value, self.shortest.hierarchies
        self._task = self._fixed_task = Task(
            self.cost, self.shortest, free.flows, -free.value, ORDERING_GAP, hierarchies=hierarchies
        )
        self.stages: Stages | None = None
        if model.multistage:
            free = self._add_stages()
        self.wardrop: Iterate | None = None  # the γ = 0 answer that ordered the acyclic routes
        self.settled = True  # False if an interruption left the route set provisional
        self._shortfall: list[Shortfall | None] = []
        self.loading = self._chosen(self.shortest)
        if model.stochastic:
            try:
                self.loading, free = self._logit(interrupted, reorder)
            except CalledOffError:  # the shortest routes stand in, and prove no bound
                self.settled, free = False, free._replace(value=np.inf)
        nothing = np.zeros_like(free.flows)
        self.first = certify(self.cost, free.flows, free.entropy, nothing, free.value)

    def _add_stages(self) -> Load:
        """Extend the cost by the trips of each mode, and return the loading at free flow."""
        self.stages = stages = build_stages(self.fleet, self.shortest, self._task.usual_time)
        self.cost = padded(self.cost.links, np.append(self.fleet.fixed, stages.fixed))
        with interruptible(lambda: False):
            value, flows, stages.zero = self._chosen(self.shortest)(self.cost.free_flow)
        self.free_flow_cost = dot(self.cost.free_flow, flows)
        self._task = replace(
            self._task, cost=self.cost, free_flows=flows, free_flow_cost=self.free_flow_cost
        )
        return Load(value + stages.zero, flows, 0.0)

    def _chosen(self, routes: Loading) -> Loading:
        return routes if self.stages is None else ChosenLoading(routes, self.stages)

    def _logit(
        self, interrupted: Callable[[], bool], reorder: Reorder | None
    ) -> tuple[Loading, Load]:
        """The model's route set, and its loading at free flow."""
        walks, times = self.model.routes == "walks", self.cost.free_flow
        loading = self._chosen(self._walks() if walks else self._acyclic(interrupted, reorder))
        key = self._key("logit", *_CONGESTION) if walks else self._key("logit")
        # Not kept: a route set of this problem's own, or stages, which remember their last choice.
        if reorder is not None or not self.settled or self.stages:
            free = loading(times)
        elif (free := recall(self.network, key)) is None:
            keep(self.network, key, free := loading(times))
        loading.values = loading.gradients = 1
        return loading, free

    @cached_property
    def initial_gap(self) -> float:
        """gap₀, the yardstick of the paper's relative accuracy ε̃."""
        if self.model.stable:
            return dot(self.cost.free_flow, self.cost.excess(self.first.flows))
        return self.first.gap

    def relative_accuracy(self, iterate: Iterate) -> float:
        """ε̃ = gap/gap₀; with hard capacities, at least the share of f⁰'s overflow that is left."""
        if iterate.lower_bound == -np.inf:
            return 1.0
        if self.initial_gap == 0:
            return 0.0
        if np.isinf(self.initial_gap):  # at least the largest float, so this is an upper bound
            return min(iterate.gap / float(np.finfo(float).max), 1.0)
        left = iterate.excess / norm(self.cost.excess(self.first.flows)) if iterate.excess else 0.0
        return max(iterate.gap / self.initial_gap, left)

    def shortfall(self, interrupted: Callable[[], bool]) -> Shortfall | None:
        """Why the demand does not fit under hard capacities, or None if nothing proves that."""
        if self.model.stable and self.settled and not self._shortfall:
            task = replace(self._fixed_task, interrupted=interrupted)
            key = self._key("shortfall", "gamma"), self.model.stochastic
            try:
                found = self._searched(
                    key, partial(find_shortfall, task, self.loading, self.stages), interrupted
                )
            except CalledOffError:
                found = None
            self._shortfall.append(found)
        return self._shortfall[0] if self._shortfall else None

    def _key(self, part: str, *unused: str) -> object:
        """A part depends on every field of the model but the `unused` ones."""
        fields = (value for name, value in vars(self.model).items() if name not in unused)
        return part, type(self.cost), *fields

    def _searched(
        self, key: object, search: Callable[[], T], interrupted: Callable[[], bool] = lambda: False
    ) -> T:
        """What `search` gives, now or earlier. Either way `shortest` is left in the same state."""
        if (kept := recall(self.network, key)) is not None:
            found: T = kept[0]
            self.shortest.restore(kept[1])
            return found
        found = search()
        if not interrupted():
            keep(self.network, key, (found, self.shortest.snapshot()))
        return found

    def _refuse_unrouted(self) -> None:
        cut_off = np.flatnonzero(np.isinf(self.shortest.pair_times(self.cost.free_flow)))
        raise self.fleet.no_route(cut_off)

    def _walks(self) -> Loading:
        def walks(max_links: int) -> Loading:
            gamma, each = self.model.gamma, self.shortest.classes
            classes = [Walks(own.graph, own.trips, gamma, max_links, own.threads) for own in each]
            return combined(classes, self.shortest.arcs)

        key = self._key("H", "gamma", "demand_scale", *_CONGESTION)
        max_links = self._searched(key, self._checked_max_links)
        if self.model.max_links is not None:
            return walks(max_links)
        key = self._key("raised H", *_CONGESTION)
        if (raised := recall(self.network, key)) is None:
            longer = longer_walks(walks(max_links), self.cost.free_flow)
            raised = longer.enough if longer.matter and longer.enough else max_links
            keep(self.network, key, raised := min(raised, self._most_links))
        return walks(raised)

    @property
    def _most_links(self) -> int:
        return _MAX_WALK_STATES // max(self._nodes, 2500)

    @property
    def _nodes(self) -> int:
        return node_count(self.fleet.graphs[0].graph)  # all classes have the same

    def _checked_max_links(self) -> int:
        max_links = self.model.max_links
        if max_links is None:
            # Of routes that tie, the one with the fewest links counts, wherever its rows stand.
            times = self._fixed_task.cost.free_flow + 1e-9 * self._fixed_task.usual_time
            longest = int(lengths(self.shortest.better_trees(times)[1]).max())
            # Half as much again for detours, and on a small network room for any simple route.
            max_links = max(longest * 3 // 2 + 2, min(self.network.node_count - 1, 10))
        else:
            is_link = np.arange(self.fleet.arcs.size) < self.network.link_count
            fewest = self.shortest.pair_times(is_link.astype(np.float64))
            if fewest.max() > max_links:
                raise InputError(
                    f"H = {max_links} (max-links) is too small: every route "
                    f"{self.fleet.pair_label(int(fewest.argmax()))} has at least "
                    f"{fewest.max():.0f} links. Raise it to {fewest.max():.0f} or more."
                )
        if max_links > (most := self._most_links):
            raise InputError(
                f"H = {max_links} (max-links) is too large: walks on this network allow {most}. "
                "Lower it, or use acyclic routes."
            )
        return int(max_links)

    def _acyclic(self, interrupted: Callable[[], bool], reorder: Reorder | None) -> Loading:
        origins = len(self.shortest.trips.origin)
        if origins * self._nodes > _MAX_ORDERED_NODES:
            raise InputError(
                f"Acyclic routes keep an order of all nodes for each origin, and "
                f"{origins:,} origins by {self._nodes:,} nodes is too many."
            )
        fits = self.shortfall(interrupted) is None
        task = replace(self._task, interrupted=interrupted)
        key = self._key("orders", "gamma")
        ordering = self._searched(key, lambda: order_nodes(task, fits, self.stages), interrupted)
        self.wardrop, self.settled = ordering.wardrop, ordering.settled
        orders = ordering.orders if reorder is None else reorder(task, ordering)
        gamma, each = self.model.gamma, zip(self.shortest.classes, orders, strict=True)
        classes = [Acyclic(own.graph, own.trips, gamma, order, own.threads) for own, order in each]
        loading = combined(classes, self.shortest.arcs)
        loading.admitted = ordering.routes if ordering.admitted and reorder is None else None
        return loading
