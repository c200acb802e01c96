"""Where drivers go at given link times. One folder a route set."""

from eqcore.loading.acyclic.dial import Acyclic
from eqcore.loading.arcs import Arcs
from eqcore.loading.base import GraphLoading, Loading, Orders, RouteSearch
from eqcore.loading.graph import Graph, Trips
from eqcore.loading.routes import AnyRoutes, Routes
from eqcore.loading.shortest.all_or_nothing import ShortestRoutes
from eqcore.loading.walks.layers import Walks

__all__ = [
    "Acyclic",
    "AnyRoutes",
    "Arcs",
    "Graph",
    "GraphLoading",
    "Loading",
    "Orders",
    "RouteSearch",
    "Routes",
    "ShortestRoutes",
    "Trips",
    "Walks",
]


def logit_loading(
    graph: Graph, trips: Trips, gamma: float, max_links: int | None, orders: Orders | None
) -> GraphLoading:
    """The loading for γ > 0 whose route set has these restrictions."""
    if orders is not None:
        return Acyclic(graph, trips, gamma, orders)
    assert max_links is not None
    return Walks(graph, trips, gamma, max_links)
