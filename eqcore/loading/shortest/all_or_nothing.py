"""γ = 0: every driver takes a shortest route. Formulas (5) and (6)."""

import numpy as np

from eqcore.arrays import Floats, Index, dot
from eqcore.loading.base import GraphLoading, RouteSearch
from eqcore.loading.by_origin import ByOrigin
from eqcore.loading.graph import Graph, Trips, node_count, origin_blocks
from eqcore.loading.hierarchy.contraction import Hierarchy, worthwhile_hierarchy
from eqcore.loading.hierarchy.sweeps import customise
from eqcore.loading.route_trees import RouteTrees
from eqcore.loading.shortest.search import Found, Memory, search
from eqcore.loading.simd import LANES
from eqcore.loading.threads import share_out

_REMEMBERED_NODES = 50_000_000  # 200 MB of node orders
_FIRST_STEPS = 50_000_000  # room for the routes of a search, until one has needed more
_KEPT_STEPS = 100_000  # a first search of at most this many keeps its routes

# A route must beat the known ones by more than rounding, or the same route would be found again.
_BETTER = 1 - 1e-14

_First = tuple[Floats, Floats, RouteTrees]  # a search's link times, least times and routes
Snapshot = tuple[int, int, int, Index, Index, _First | None]


def shortest_routes(graph: Graph, trips: Trips, threads: int = 1) -> "ShortestRoutes":
    """The loading as a solve would make it: with a hierarchy, if that is worth building."""
    return ShortestRoutes(graph, trips, threads, worthwhile_hierarchy(graph, len(trips.origin)))


class ShortestRoutes(GraphLoading, RouteSearch):
    """Φ(t) = −Σ d_w min_p cost_p(t): a tree an origin, loaded from its leaves.

    The distances come from the hierarchy if there is one, and otherwise from Dijkstra's method.
    There each origin's last tree speeds up its next one, for as many origins as memory allows.
    A solve asks first for the flows at free flow and then for their routes, so a small search by
    that method finds both at once.
    """

    def __init__(
        self, graph: Graph, trips: Trips, threads: int = 1, hierarchy: Hierarchy | None = None
    ) -> None:
        super().__init__(graph, trips, 0.0, threads)
        assert hierarchy is None or hierarchy.tail is graph.tail, "kernels check no bounds"
        self.hierarchy = hierarchy
        nodes, origins = node_count(graph), len(trips.origin)
        rows = 0 if hierarchy else min(origins, _REMEMBERED_NODES // nodes)
        self._memory = Memory(np.empty((rows, nodes), np.uint32), np.zeros(rows, np.uint32))
        self._blocks = origin_blocks(trips, LANES if hierarchy else 4)
        self._room = min(origins * nodes, _FIRST_STEPS)
        self._first: _First | None = None

    @property
    def hierarchies(self) -> list[Hierarchy | None]:
        return [self.hierarchy]

    def _pass(self, times: Floats, gradient: bool, parts: ByOrigin) -> tuple[Floats, Floats]:
        flows = np.zeros((len(self._blocks) - 1 if gradient else 0, len(times)))
        known = self._memory.known
        if gradient and len(known) and not known[0] and self._room <= _KEPT_STEPS:
            least, trees = self._search(times, flows, np.full(len(self.trips.demand), np.inf))
            self._first = times.copy(), least, trees
        else:
            least = self._search(times, flows, np.empty(0))[0]
        return np.array([-dot(least, self.trips.demand)]), flows

    def snapshot(self) -> Snapshot:
        order, known = self._memory
        return self.values, self.gradients, self._room, order.copy(), known.copy(), self._first

    def restore(self, snapshot: Snapshot) -> None:
        order, known = self._memory
        self.values, self.gradients, self._room, order[:], known[:], self._first = snapshot

    def pair_times(self, times: Floats) -> Floats:
        return self._search(self._checked(times), np.empty((0, 0)), np.empty(0))[0]

    def better_trees(self, times: Floats, known: Floats | None = None) -> tuple[Floats, RouteTrees]:
        self.values += 1
        self.gradients += 1
        if known is None and self._first and np.array_equal(times, self._first[0]):
            _, least, trees = self._first
            return least.copy(), trees._replace(flow=trees.flow.copy())
        to_beat = np.full(len(self.trips.demand), np.inf) if known is None else known * _BETTER
        return self._search(self._checked(times), np.empty((0, 0)), to_beat)

    def _search(self, times: Floats, flows: Floats, to_beat: Floats) -> tuple[Floats, RouteTrees]:
        """Least times by pair, and the routes under `to_beat`. Fills `flows` if it has rows."""
        self._first = None  # any later search leaves other trees to start from
        trips, hierarchy, origins = self.trips, self.hierarchy, len(self.trips.origin)
        room = self._room if len(to_beat) else 0
        found = Found(
            np.empty(len(trips.demand)),
            np.zeros(len(to_beat), np.uint32),
            np.zeros(origins, np.int64),
            np.zeros(origins, np.int64),
            np.empty(room, np.uint32),
            np.empty(room, np.uint32),
            np.zeros(1, np.int64),
        )
        arc_times = customise(hierarchy, times) if hierarchy else np.empty(0)
        inputs = self.graph, trips, self._blocks, self._memory, hierarchy, arc_times, times
        share_out(self.threads, self._visits, search, *inputs, to_beat, flows, found)
        used = int(found.used[0])
        if used > room:
            self._room = 2 * used
            return self._search(times, flows, to_beat)
        pair = np.flatnonzero(found.last != 0)
        return found.least, RouteTrees(
            pair.astype(np.uint32),
            np.zeros(len(pair)),
            found.last[pair],
            np.searchsorted(pair, trips.first_pair),
            found.first_step,
            found.steps,
            found.link[:used],
            found.before[:used],
            len(times),
        )
