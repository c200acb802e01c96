"""Searches of a directed graph that is given by the two ends of its arcs."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from eqcore.arrays import Flags, Ints


def largest_strong_component(tail: Ints, head: Ints, nodes: int) -> Flags:
    """By node: is it in the largest set whose nodes all reach each other? Ties go to the first."""
    graph = csr_array((np.ones(len(tail)), (tail, head)), shape=(nodes, nodes))
    _, component = connected_components(graph, connection="strong")
    inside: Flags = component == component[np.bincount(component)[component].argmax()]
    return inside
