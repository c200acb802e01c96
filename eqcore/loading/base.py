"""What every route set offers the methods."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from eqcore.arrays import Flags, Floats, Index, dot
from eqcore.loading.arcs import Arcs
from eqcore.loading.by_origin import NO_PARTS, ByOrigin, blank
from eqcore.loading.curvature import Curvature, GraphCurvature
from eqcore.loading.graph import Graph, Trips, node_count
from eqcore.loading.hierarchy.contraction import Hierarchy
from eqcore.loading.route_trees import RouteTrees
from eqcore.loading.routes import AnyRoutes, Routes, by_pair

UNSEEN = 45.0  # a logit weight e^45 times smaller than the largest is lost in rounding

Parts = Sequence[ByOrigin]  # one for each class


class Orders(NamedTuple):
    """The acyclic route set: an origin's routes go forward in its order, on links not barred."""

    nodes: Index  # (origins, nodes)
    reached: Index  # (origins,): how many entries of each order count
    barred: Flags  # (origins, links): the link's ends tie, so that neither comes first

    def of_origin(self, origin: int) -> "Orders":
        return Orders(self.nodes[[origin]], self.reached[[origin]], self.barred[[origin]])

    def usable(self, graph: Graph, origin: int) -> Flags:
        """By link: may this origin's routes take it?"""
        count = int(self.reached[origin])
        rank = np.full(node_count(graph), count)
        rank[self.nodes[origin, :count]] = np.arange(count)
        usable: Flags = (rank[graph.tail] < rank[graph.head]) & ~self.barred[origin]
        return usable


class Load(NamedTuple):
    """All drivers' choice at fixed times t."""

    value: float  # Φ(t)
    flows: Floats  # −∇Φ(t), by link
    entropy: float  # γ Σ x ln(x/d), the objective's second term


class Loading(ABC):
    """Given link times, Φ and the link flows. Counts how often it was asked for each."""

    max_links: int | None = None  # H, for walks
    # Routes known to fit. Where their flow goes round in several circles, a check can miss that.
    admitted: AnyRoutes | None = None

    def __init__(self, trips: Trips, arcs: Arcs, gamma: float, threads: int) -> None:
        self.trips = trips
        self.arcs = arcs
        self.gamma = gamma
        self.threads = threads
        self.values = 0
        self.gradients = 0

    @property
    @abstractmethod
    def classes(self) -> Sequence["GraphLoading"]:
        """The loadings that make up this one, each on one graph."""

    @property
    def routes(self) -> "Loading":
        """The part that loads given trips: all of it, unless trips answer to times."""
        return self

    def with_routes(self, routes: "Loading") -> "Loading":
        """This loading with another such part."""
        return routes

    @abstractmethod
    def __call__(self, times: Floats, parts: Parts = ()) -> Load:
        """Load the network. A logit loading also fills `parts`, made by `blank_parts`."""

    @abstractmethod
    def value(self, times: Floats) -> float:
        """Φ alone, which spares the reverse pass."""

    @abstractmethod
    def pair_times(self, times: Floats) -> Floats:
        """Each pair's least time, or its soft minimum if γ > 0; infinite with no route."""

    @abstractmethod
    def curvature(self, parts: Parts) -> Curvature:
        """∇²Φ at the times of the loading that filled `parts`."""

    def blank_parts(self) -> Parts:
        return [own.blank() for own in self.classes]

    def assign(self, demand: Floats) -> None:
        """From now on, load these trips for the same pairs."""
        self.trips = self.trips._replace(demand=demand)

    def admits(self, routes: AnyRoutes) -> bool:
        """Can the route set serve the demand with no more flow on any link than these routes?"""
        return routes is self.admitted or self._admits(routes)

    def _admits(self, routes: AnyRoutes) -> bool:
        return True


class RouteSearch(Loading):
    """A loading at γ = 0, which can list its shortest routes."""

    @property
    @abstractmethod
    def hierarchies(self) -> Sequence[Hierarchy | None]:
        """By class, where one is worth having."""

    @abstractmethod
    def better_trees(self, times: Floats, known: Floats | None = None) -> tuple[Floats, RouteTrees]:
        """Each pair's least time, and its shortest route where that beats the `known` time."""

    def better_routes(self, times: Floats, known: Floats | None = None) -> tuple[Floats, Routes]:
        """The same, with a list of links for each route."""
        least, trees = self.better_trees(times, known)
        return least, by_pair(trees)

    @abstractmethod
    def snapshot(self) -> Any:
        """All that earlier searches left behind: the counts, and the trees, which break ties."""

    @abstractmethod
    def restore(self, snapshot: Any) -> None:
        """Go back to a snapshot."""


class GraphLoading(Loading):
    """A route set on one graph, whose arcs it calls links."""

    orders: Orders | None = None  # for acyclic routes

    def __init__(self, graph: Graph, trips: Trips, gamma: float, threads: int) -> None:
        super().__init__(trips, Arcs(len(graph.tail)), gamma, threads)
        self.graph = graph

    @property
    def classes(self) -> Sequence["GraphLoading"]:
        return [self]

    @abstractmethod
    def _pass(self, times: Floats, gradient: bool, parts: ByOrigin) -> tuple[Floats, Floats]:
        """Φ by block of origins and, with `gradient`, the flows by block and link."""

    def __call__(self, times: Floats, parts: Parts = ()) -> Load:
        values, by_block = self._pass(self._checked(times), True, parts[0] if parts else NO_PARTS)
        self.values += 1
        self.gradients += 1
        value, flows = float(values.sum()), by_block.sum(axis=0)
        return Load(value, flows, -value - dot(flows, times) if self.gamma else 0.0)

    def value(self, times: Floats) -> float:
        self.values += 1
        return float(self._pass(self._checked(times), False, NO_PARTS)[0].sum())

    def pair_times(self, times: Floats) -> Floats:
        wanted = NO_PARTS._replace(pair_times=np.empty(len(self.trips.demand)))
        self._pass(self._checked(times), False, wanted)
        return wanted.pair_times

    def curvature(self, parts: Parts) -> GraphCurvature:
        return GraphCurvature(self.graph, self.trips, self.gamma, self.threads, parts[0])

    def blank(self) -> ByOrigin:
        return blank(len(self.trips.origin), len(self.graph.tail), node_count(self.graph))

    @property
    def _visits(self) -> int:
        """The work of one sweep over the links from every origin."""
        return len(self.trips.origin) * len(self.graph.tail)

    def _checked(self, times: Floats) -> Floats:
        least, most = times.min(initial=0.0), times.max(initial=0.0)
        if times.shape != self.graph.tail.shape or not (least == 0 and most < np.inf):
            raise ValueError("A loading needs one finite time of 0 or more for each link.")
        return np.require(times, np.float64, ["C", "W"])
