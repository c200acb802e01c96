"""From the arcs of the graphs that loadings work on to the links that costs work on, and back.

With classes or turns, several arcs stand for one link, and each has a fixed cost of its own: a
priced toll, a distance or a turn's penalty. The methods then see one entry for each link, followed
by one for each arc, as if it were a further link that never congests. So they minimise the fixed
costs, and average each class's flows, without knowing of either.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from eqcore.arrays import Floats, Index
from eqcore.loading import routes as listed
from eqcore.loading.routes import AnyRoutes, Routes


@dataclass(frozen=True, eq=False)
class Arcs:
    """Routes are made of arcs. Entries beyond those of the links and the arcs are ignored."""

    links: int  # how many
    link: Index | None = None  # by arc; None if arc i is link i, which needs no further entries

    @property
    def count(self) -> int:
        return self.links if self.link is None else len(self.link)

    @property
    def size(self) -> int:
        """The number of entries in the times and flows of a method."""
        return self.links if self.link is None else self.links + len(self.link)

    def gather(self, values: Floats) -> Floats:
        """By arc: its link's value and its own."""
        if self.link is None:
            return values[: self.links]
        gathered: Floats = values[self.link] + values[self.links : self.size]
        return gathered

    def times(self, times: Floats) -> Floats:
        # A subsidy that just cancels a link's time can leave a sum that is rounded below 0.
        return self.gather(times) if self.link is None else np.maximum(self.gather(times), 0.0)

    def scatter(self, by_arc: Floats) -> Floats:
        """The transpose of `gather`: the links' flows, and then the arcs'."""
        if self.link is None:
            return by_arc
        return np.concatenate([np.bincount(self.link, by_arc, self.links), by_arc])

    def route_times(self, routes: AnyRoutes, times: Floats, threads: int = 1) -> Floats:
        return listed.route_times(routes, self.times(times), threads)

    def route_sums(self, routes: AnyRoutes, amounts: Floats, threads: int = 1) -> Floats:
        """The same for amounts that may be below 0."""
        return listed.route_times(routes, self.gather(amounts), threads)

    def route_flows(self, routes: AnyRoutes, threads: int = 1) -> Floats:
        return self.scatter(listed.link_flows(routes, self.count, threads))

    def incidence(self, routes: Routes) -> Any:
        """A sparse matrix with a row for each route: the flows of one trip on it."""
        from scipy import sparse

        by_arc = listed.incidence(routes, self.count)
        if self.link is None:
            return by_arc
        by_link = listed.incidence(routes._replace(links=self.link[routes.links]), self.links)
        by_link.sum_duplicates()
        return sparse.hstack([by_link, by_arc], format="csr")
