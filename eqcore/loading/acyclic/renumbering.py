"""A whole loading in the canonical numbering of each of its graphs, and the way back."""

from collections.abc import Sequence

import numpy as np

from eqcore.arrays import Floats, Offsets
from eqcore.loading.acyclic.canonical import renumber
from eqcore.loading.arcs import Arcs
from eqcore.loading.base import Loading
from eqcore.loading.by_class import combined_search, split_arcs
from eqcore.loading.routes import AnyRoutes, Routes, by_pair
from eqcore.loading.shortest.all_or_nothing import shortest_routes


class Renumbering:
    """`entries`, `pairs` and `arcs` hold the old position of each new one."""

    def __init__(self, loading: Loading, columns: list[Floats], fixed: Floats) -> None:
        """`columns` tell one link from another, and the `fixed` costs one arc from another."""
        links, link = loading.arcs.links, loading.arcs.link
        if link is not None:
            columns = [*(column[link] for column in columns), fixed]
        each = zip(loading.classes, *(split_arcs(loading, c) for c in columns), strict=True)
        self.classes = [renumber(own.graph, own.trips, by_arc) for own, *by_arc in each]
        self.pairs = _joined([own.pairs for own in self.classes])
        self.entries = self.arcs = _joined([own.links for own in self.classes])
        if link is not None:  # links go in the order in which their arcs first come
            first = np.unique(np.append(link[self.arcs], np.arange(links)), return_index=True)[1]
            order = np.argsort(first)
            self.entries = np.append(order, links + self.arcs)
            link = np.argsort(order).astype(np.uint32)[link[self.arcs]]
        searches = [shortest_routes(own.graph, own.trips, loading.threads) for own in self.classes]
        self.search = combined_search(searches, Arcs(links, link))

    def old_routes(self, routes: AnyRoutes) -> Routes:
        routes = by_pair(routes)
        pair, arcs = self.pairs.astype(np.uint32), self.arcs.astype(np.uint32)
        return by_pair(routes._replace(pair=pair[routes.pair], links=arcs[routes.links]))


def _joined(orders: Sequence[Offsets]) -> Offsets:
    starts = np.cumsum([0, *map(len, orders)])
    return np.concatenate([order + start for order, start in zip(orders, starts, strict=False)])
