"""Turning flows: how many go from each link into each next one."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from eqcore.arrays import Floats, Offsets
from eqcore.network import Network, VehicleClass
from eqcore.network.network import Id
from eqcore.scenarios.routes.choices import RouteChoice
from eqcore.scenarios.routes.names import find_class, find_node
from eqcore.scenarios.routes.turn_counts import TurnCounter
from eqcore.solving import Result
from eqcore.work import Work, finish

if TYPE_CHECKING:
    import pandas as pd


class TurningFlows(NamedTuple):
    """Arrays by turn, sorted by their links, which are positions in the network."""

    from_link: Offsets
    to_link: Offsets
    penalty: Floats  # minutes; infinite for a ban
    flows: Floats  # cars
    class_flows: dict[str, Floats]  # vehicles, by class

    def columns(self, network: Network) -> dict[str, Any]:
        """The table of `turning_flows`."""
        nodes, links = (np.array(ids, object) for ids in (network.node_ids, network.link_ids))
        return {
            "from_node": nodes[network.tail[self.from_link]].tolist(),
            "via_node": nodes[network.head[self.from_link]].tolist(),
            "to_node": nodes[network.head[self.to_link]].tolist(),
            "from_link": links[self.from_link].tolist(),
            "to_link": links[self.to_link].tolist(),
            "penalty": self.penalty,
            "flow": self.flows,
        } | {f"flow_{name}": flows for name, flows in self.class_flows.items()}


def turning_flows(result: Result, node: Id | None = None) -> "pd.DataFrame":
    """A row for each turn from one link into the next, at every junction or at this `node`.

    The columns are `from_node`, `via_node`, `to_node`, `from_link`, `to_link`, `penalty` (minutes;
    infinite for a ban), `flow` (cars) and, for each class, `flow_CLASS` (vehicles). A trip that
    starts or ends at a node makes no turn there. At γ = 0 this is one of many splits that give the
    same link flows.
    """
    import pandas as pd

    junction = None if node is None else find_node(result.network, node)
    return pd.DataFrame(finish(count_turns(RouteChoice(result), junction)).columns(result.network))


def count_turns(choices: RouteChoice, junction: int | None = None) -> Work[TurningFlows]:
    """At every junction, or at the node in this position, which takes about one loading."""
    network, fleet, routes = choices.network, choices.fleet, choices.routes
    counter, cars = TurnCounter(network, junction), []
    if routes is None:
        for (own, costs), graph in zip(choices.by_class(), fleet.graphs, strict=True):
            cars.append((yield from counter.under_logit(own, costs, graph.link)))
    else:
        for vehicles in fleet.classes:
            number = find_class(network, vehicles.name) if network.classes else 0
            flow = routes.flow * (choices.pairs.vehicle_class[routes.pair] == number)
            cars.append((yield from counter.on_routes(routes._replace(flow=flow), choices.link)))
    return counted(counter, fleet.classes, cars)


def counted(
    counter: TurnCounter, classes: Sequence[VehicleClass], cars: Sequence[Floats]
) -> TurningFlows:
    """From the cars of each of these classes on the counter's turns."""
    vehicles = {own.name: each / own.pce for own, each in zip(classes, cars, strict=True)}
    none = np.zeros(len(counter))
    by_class = {own.name: vehicles.get(own.name, none) for own in counter.network.classes}
    total = np.sum(cars, axis=0)
    return TurningFlows(counter.from_link, counter.to_link, counter.penalties(), total, by_class)
