"""Every route of a small problem, one by one."""

from collections import deque

import numpy as np

from eqcore.loading import GraphLoading, Routes

_MAX_PARTIAL_ROUTES = 2000


def list_routes(loading: GraphLoading) -> Routes | None:
    """All the routes of a logit loading, with no flow on them; None if there are too many."""
    graph, trips = loading.graph, loading.trips
    max_links = loading.max_links or len(graph.tail)
    found: list[tuple[int, tuple[int, ...]]] = []
    seen = 0
    for origin, source in enumerate(trips.origin.tolist()):
        own = range(trips.first_pair[origin], trips.first_pair[origin + 1])
        pair_at = {int(trips.destination[pair]): pair for pair in own}
        usable = None if loading.orders is None else loading.orders.usable(graph, origin)
        waiting: deque[tuple[int, tuple[int, ...]]] = deque([(source, ())])
        while waiting:
            if (seen := seen + 1) > _MAX_PARTIAL_ROUTES:
                return None
            node, links = waiting.popleft()
            if node in pair_at:
                found.append((pair_at[node], links))
            for k in range(graph.first_out[node], graph.first_out[node + 1]):
                head = int(graph.out_head[k])
                if len(links) < max_links and (usable is None or usable[graph.out_link[k]]):
                    waiting.append((head, (int(graph.out_link[k]), *links)))
    return Routes(
        np.array([pair for pair, _ in found], np.uint32),
        np.cumsum([0, *(len(links) for _, links in found)]),
        np.array([link for _, links in found for link in links], np.uint32),
        np.zeros(len(found)),
    )
