"""Loadings on one graph a class, as one loading of the links: Φ(t) = Σ Φ_k(t + c_k).

Each class's trips are counted in cars. Pairs, origins and arcs are numbered class after class.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from eqcore.arrays import Floats, Index, dot
from eqcore.loading.arcs import Arcs
from eqcore.loading.base import GraphLoading, Load, Loading, Parts, RouteSearch
from eqcore.loading.curvature import Curvature, GraphCurvature
from eqcore.loading.graph import Trips
from eqcore.loading.hierarchy.contraction import Hierarchy
from eqcore.loading.route_trees import RouteTrees, side_by_side
from eqcore.loading.routes import AnyRoutes, Routes, by_pair, taken
from eqcore.loading.shortest.all_or_nothing import ShortestRoutes
from eqcore.loading.shortest.hop_limited import HopLimitedRoutes


def combined(classes: Sequence[GraphLoading], arcs: Arcs) -> Loading:
    """One loading of the links. Where they are the arcs of a lone graph, that graph's own."""
    return classes[0] if arcs.link is None else ByClass(classes, arcs)


def combined_search(classes: Sequence[ShortestRoutes], arcs: Arcs) -> RouteSearch:
    return classes[0] if arcs.link is None else SearchByClass(classes, arcs)


def search_like(loading: Loading, hierarchies: Sequence[Hierarchy | None] = ()) -> RouteSearch:
    """A new search for shortest routes, over the graphs and trips of any loading."""
    each = zip(loading.classes, hierarchies or [None] * len(loading.classes), strict=True)
    searches = [ShortestRoutes(own.graph, own.trips, own.threads, fast) for own, fast in each]
    return combined_search(searches, loading.arcs)


def hop_limited(walks: Loading) -> RouteSearch:
    """The same, among the routes that these walks allow."""
    return combined_search([HopLimitedRoutes(own) for own in walks.classes], walks.arcs)


def split_arcs(loading: Loading, by_arc: Any) -> list[Any]:
    """Each class's part of an array by arc."""
    return _split(by_arc, [len(own.graph.tail) for own in loading.classes])


def split_pairs(loading: Loading, by_pair: Any) -> list[Any]:
    """Each class's part of an array by pair."""
    return _split(by_pair, [len(own.trips.demand) for own in loading.classes])


def _split(array: Any, sizes: list[int]) -> list[Any]:
    return [array[begin:end] for begin, end in pairwise([0, *accumulate(sizes[:-1]), None])]


def split_routes(loading: Loading, routes: AnyRoutes) -> list[Routes]:
    """Each class's routes, sorted by pair, with its own numbers for pairs and arcs."""
    routes, parts, pair, arc = by_pair(routes), [], np.uint32(0), np.uint32(0)
    for own in loading.classes:
        next_pair = pair + np.uint32(len(own.trips.demand))
        part = taken(routes, np.arange(*np.searchsorted(routes.pair, [pair, next_pair])))
        parts.append(part._replace(pair=part.pair - pair, links=part.links - arc))
        pair, arc = next_pair, arc + np.uint32(len(own.graph.tail))
    return parts


class ByClass(Loading):
    def __init__(self, classes: Sequence[GraphLoading], arcs: Arcs) -> None:
        first, trips = classes[0], [own.trips for own in classes]
        sizes = np.concatenate([np.diff(own.first_pair) for own in trips])
        all_trips = Trips(
            np.concatenate([own.origin for own in trips]),
            np.append(0, np.cumsum(sizes)),
            np.concatenate([own.destination for own in trips]),
            np.concatenate([own.demand for own in trips]),
        )
        super().__init__(all_trips, arcs, first.gamma, first.threads)
        self._classes, self.max_links = classes, first.max_links

    @property
    def classes(self) -> Sequence[GraphLoading]:
        return self._classes

    def _by_class(self, times: Floats) -> list[Floats]:
        return split_arcs(self, self.arcs.times(times))

    def _each(self, times: Floats, job: Callable[[GraphLoading, Floats], Any]) -> list[Any]:
        return list(map(job, self._classes, self._by_class(times)))

    def __call__(self, times: Floats, parts: Parts = ()) -> Load:
        self.values += 1
        self.gradients += 1
        each = enumerate(zip(self._classes, self._by_class(times), strict=True))
        loads = [own(own_times, parts[k : k + 1]) for k, (own, own_times) in each]
        value = sum(load.value for load in loads)
        flows = self.arcs.scatter(np.concatenate([load.flows for load in loads]))
        return Load(value, flows, -value - dot(flows, times[: len(flows)]) if self.gamma else 0.0)

    def value(self, times: Floats) -> float:
        self.values += 1
        return float(sum(self._each(times, lambda own, times: own.value(times))))

    def pair_times(self, times: Floats) -> Floats:
        return np.concatenate(self._each(times, lambda own, times: own.pair_times(times)))

    def assign(self, demand: Floats) -> None:
        super().assign(demand)
        for own, part in zip(self._classes, split_pairs(self, demand), strict=True):
            own.assign(part)

    def _admits(self, routes: AnyRoutes) -> bool:
        return all(map(GraphLoading.admits, self._classes, split_routes(self, routes)))

    def curvature(self, parts: Parts) -> Curvature:
        each = zip(self._classes, parts, strict=True)
        return _CurvatureByClass(self, [own.curvature([part]) for own, part in each])


class _CurvatureByClass:
    """Only the links' entries are right: the fixed costs never move."""

    def __init__(self, loading: Loading, classes: list[GraphCurvature]) -> None:
        self._loading, self._arcs, self._classes = loading, loading.arcs, classes
        self.diagonal = self._arcs.scatter(np.concatenate([own.diagonal for own in classes]))
        self.backward = max(own.backward for own in classes)

    def __call__(self, direction: Floats) -> Floats:
        each = zip(self._classes, self._by_class(direction), strict=True)
        return self._arcs.scatter(np.concatenate([own(part) for own, part in each]))

    def between(self, links: Index) -> Floats:
        each = zip(self._classes, split_arcs(self._loading, self._arcs.link), strict=True)
        return np.asarray(sum(own.between(links, link) for own, link in each))

    def _by_class(self, direction: Floats) -> list[Floats]:
        return split_arcs(self._loading, self._arcs.gather(direction))


class SearchByClass(ByClass, RouteSearch):
    def __init__(self, classes: Sequence[ShortestRoutes], arcs: Arcs) -> None:
        super().__init__(classes, arcs)
        self._searches = classes

    @property
    def hierarchies(self) -> Sequence[Hierarchy | None]:
        return [own.hierarchy for own in self._searches]

    def better_trees(self, times: Floats, known: Floats | None = None) -> tuple[Floats, RouteTrees]:
        self.values += 1
        self.gradients += 1
        by_class = [None] * len(self._searches) if known is None else split_pairs(self, known)
        each = zip(self._searches, self._by_class(times), by_class, strict=True)
        least, trees = zip(*(own.better_trees(t, beat) for own, t, beat in each), strict=True)
        return np.concatenate(least), side_by_side(trees, [len(part) for part in least])

    def snapshot(self) -> Any:
        return self.values, self.gradients, tuple(own.snapshot() for own in self._searches)

    def restore(self, snapshot: Any) -> None:
        self.values, self.gradients, by_class = snapshot
        for own, part in zip(self._searches, by_class, strict=True):
            own.restore(part)
