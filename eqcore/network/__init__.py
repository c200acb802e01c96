"""Road networks and their demand."""

from eqcore.network.network import Demand, Id, Network

__all__ = ["Demand", "Id", "Network"]
