"""A loading whose trips answer to its times. To a method it is one more Φ."""

from collections.abc import Sequence

import numpy as np

from eqcore.arrays import Floats, Index
from eqcore.demand.stages import Choice, Stages
from eqcore.loading import AnyRoutes, GraphLoading, Loading
from eqcore.loading.base import Load, Parts
from eqcore.loading.curvature import Curvature
from eqcore.loading.pair_means import PairMeans


class ChosenLoading(Loading):
    """Φ(t) = −min over trips of Σ d_car·S(t) + the other terms of the stages.

    Its value is never below that, and its flows always keep the totals. So the certificate holds
    even where the stages were solved only roughly.
    """

    choice: Choice  # behind the latest flows

    def __init__(self, routes: Loading, stages: Stages) -> None:
        trips = routes.trips._replace(demand=stages.given)
        super().__init__(trips, routes.arcs, routes.gamma, routes.threads)
        self._routes, self.stages, self.max_links = routes, stages, routes.max_links

    @property
    def classes(self) -> Sequence[GraphLoading]:
        return self._routes.classes

    @property
    def routes(self) -> Loading:
        return self._routes

    def with_routes(self, routes: Loading) -> Loading:
        return ChosenLoading(routes, self.stages)

    def pair_times(self, times: Floats) -> Floats:
        return self._routes.pair_times(times[: self.arcs.size])

    def __call__(self, times: Floats, parts: Parts = ()) -> Load:
        self.values += 1
        self.gradients += 1
        stages = self.stages
        self.choice = choice = stages.choose(self.pair_times(times))
        self._routes.assign(choice.car)
        load = self._routes(times[: self.arcs.size], parts)
        entropy = load.entropy + stages.entropy(choice)
        return Load(-stages.bound(choice), stages.entries(load.flows, choice), entropy)

    def value(self, times: Floats) -> float:
        self.values += 1
        return -self.stages.bound(self.stages.choose(self.pair_times(times)))

    def _admits(self, routes: AnyRoutes) -> bool:
        return self._routes.admits(routes)

    def curvature(self, parts: Parts) -> Curvature:
        return _ChosenCurvature(self, parts)


class _ChosenCurvature:
    """That of the routes, plus PᵀHP: P gives each pair's mean rise, and H the trips that leave."""

    def __init__(self, loading: ChosenLoading, parts: Parts) -> None:
        self._routes, self._means = loading.routes.curvature(parts), PairMeans(loading, parts)
        self._lost, by_pair = loading.stages.response(loading.choice)
        self._size, self._rest = loading.arcs.size, np.zeros(len(loading.stages.fixed))
        self._own_diagonal = self._means.spread(by_pair)
        self.diagonal = np.append(self._routes.diagonal + self._own_diagonal, self._rest)
        self.backward = self._routes.backward

    def __call__(self, direction: Floats) -> Floats:
        direction = direction[: self._size]
        leaving = self._means.spread(self._lost(self._means(direction)))
        return np.append(self._routes(direction) + leaving, self._rest)

    def between(self, links: Index) -> Floats:
        """Of PᵀHP, only an estimate of the diagonal."""
        return self._routes.between(links) + np.diag(self._own_diagonal[links])
