"""Which nodes can reach one another."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from eqcore.network.network import Network
from eqcore.notices import Kind, kind_of


def no_route_advice(network: Network, pair: int) -> str:
    """Why this pair of the demand has no route, and what would give it one."""
    shape = (network.node_count,) * 2
    graph = csr_array((np.ones(network.link_count), (network.tail, network.head)), shape=shape)
    origin, destination = network.demand.origin[pair], network.demand.destination[pair]

    def joined(*, directed: bool) -> bool:
        return destination in breadth_first_order(graph, origin, directed, False)

    if joined(directed=True):
        return (
            "Every way there crosses a centroid or another node that is closed to routes. If "
            "those are real junctions, give --cross-zones."
        )
    advice = []
    if joined(directed=False):
        advice.append("Links join them, but the wrong way: a two-way road needs a link each way.")
    if Kind.LINKS_LEFT_OUT in map(kind_of, network.warnings):
        advice.append("They may need a link that was left out as closed to cars (see --use).")
    return " ".join([*advice, "Add the missing links, or remove these trips."])
