"""How a link's time answers to its flow. One file a cost."""

from eqcore.costs.base import Cost
from eqcore.costs.bpr import Bpr
from eqcore.costs.stable import StableDynamics

__all__ = ["Bpr", "Cost", "StableDynamics"]
