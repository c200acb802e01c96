"""The cost of a network's own curves, where some of them are not BPR."""

import numpy as np

from eqcore.costs import Bpr, Cost
from eqcore.costs.mixed import Mixed
from eqcore.costs.shapes import KINDS, NONE, Shapes
from eqcore.errors import InputError
from eqcore.network import Network

_LARGEST_PARAMETER = 1e50  # so that the squares in the curves stay finite, and above 0


def with_own_curves(cost: Cost, network: Network) -> Mixed:
    """`cost` takes every link for BPR. Its times when empty and its scaled capacities are kept."""
    kind = np.full(network.link_count, NONE, np.int32)
    minutes, shape = np.zeros((2, network.link_count))
    columns = network.free_flow, cost.capacity, network.alpha, network.period
    for name, (code, parameters) in KINDS.items():
        links = cost.congestible & (network.curve == name)
        kind[links] = code
        with np.errstate(over="ignore", divide="ignore"):
            minutes[links], shape[links] = parameters(*(column[links] for column in columns))
    least, most = np.minimum(minutes, shape), np.maximum(minutes, shape)
    usable = (least > 1 / _LARGEST_PARAMETER) & (most < _LARGEST_PARAMETER)
    if (unusable := (kind != NONE) & ~usable).any():
        link = int(unusable.argmax())
        raise InputError(
            f"Link {network.link_label(link)} has a curve that cannot be computed with. Check the "
            "units of its time, capacity, alpha and period, and the capacity scale."
        )
    on_bpr = cost.congestible & network.is_bpr
    bpr = Bpr(cost.free_flow, cost.capacity, on_bpr, cost.delay_at_capacity, cost.power)
    return Mixed(bpr, Shapes(kind, cost.capacity, minutes, shape))
