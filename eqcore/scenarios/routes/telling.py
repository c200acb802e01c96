"""The pair of zones that shows route choice best."""

import numpy as np

from eqcore.arrays import Floats
from eqcore.loading import Acyclic, ShortestRoutes, Trips
from eqcore.loading.acyclic.orders import orders_admitting
from eqcore.loading.graph import arrival_nodes, build_graph
from eqcore.network import Demand, Network

_MAX_TRIED, _MAX_ENTRIES = 400, 3_000_000  # pairs; and pairs times links
_IN_TOWN = 0.15, 0.85  # quantiles of the zones' coordinates


def telling_pair(network: Network, times: Floats, gamma: float, demand: Demand) -> tuple[int, int]:
    """The nodes of the pair in town whose drivers noise spreads over the most road.

    A link that takes a share p of them counts as its length times √p·(1 − p), so that a rival
    corridor counts for more than a faint detour, or than the road that everyone takes.
    """
    places = network.coordinates
    pairs, lengths = np.arange(len(demand.trips)), times
    if places is not None:
        low, high = np.quantile(places[network.zones], _IN_TOWN, axis=0)
        inside = ((low <= places) & (places <= high)).all(axis=1)
        if (in_town := inside[demand.origin] & inside[demand.destination]).any():
            pairs = pairs[in_town]
        lengths = np.hypot(*(places[network.head] - places[network.tail]).T)
    tried = min(len(pairs), _MAX_TRIED, _MAX_ENTRIES // network.link_count + 1)
    pairs = pairs[np.linspace(0, len(pairs) - 1, tried).astype(int)]
    # Each pair stands as an origin of its own, so one loading gives each one's shares.
    origins, ends = demand.origin[pairs], arrival_nodes(network)[demand.destination[pairs]]
    trips = Trips(origins.astype(np.uint32), np.arange(tried + 1), ends, np.ones(tried))
    graph = build_graph(network)
    shortest = ShortestRoutes(graph, trips).better_routes(times)[1]
    logit = Acyclic(graph, trips, gamma, orders_admitting(graph, trips, times, shortest))
    logit(times, [parts := logit.blank()])
    spread = (np.sqrt(parts.flows) * (1 - parts.flows) * lengths).sum(axis=1)
    best = pairs[int(np.argmax(spread))]
    return int(demand.origin[best]), int(demand.destination[best])
