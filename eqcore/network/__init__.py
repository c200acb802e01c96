"""Road networks, their demand, vehicle classes and turns."""

from eqcore.network.classes import VehicleClass
from eqcore.network.columns import LINK_COLUMNS
from eqcore.network.demand import Demand
from eqcore.network.network import Id, Network, graph_fields, id_order, select_links, with_classes
from eqcore.network.transit import Transit
from eqcore.network.turns import Turns

__all__ = [
    "LINK_COLUMNS",
    "Demand",
    "Id",
    "Network",
    "Transit",
    "Turns",
    "VehicleClass",
    "graph_fields",
    "id_order",
    "select_links",
    "with_classes",
]
