"""What a solve reports: plain data, which can be pickled and shared among threads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import isfinite
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from eqcore.arrays import Floats
from eqcore.loading import Orders
from eqcore.model import Model
from eqcore.network import Network
from eqcore.solving.chosen_trips import ClassTrips, trip_table
from eqcore.solving.step import SolverState, TracePoint

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["converged", "stopped", "infeasible"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """How a solve ended. Link arrays are in the network's order, in trips and minutes."""

    status: Status
    method: str
    iterations: int
    seconds: float
    objective: float
    lower_bound: float
    relative_gap: float
    relative_accuracy: float
    total_travel_time: float
    max_overload: float
    trips: float
    car_trips: float  # fewer than `trips` where people choose their mode
    warnings: tuple[str, ...]
    wardrop_gap: float | None  # when γ = 0 and μ > 0
    max_links: int | None  # for walks
    min_capacity_scale: float | None  # when infeasible: of the network's own capacities
    bottlenecks: tuple[int, ...]  # when infeasible: positions of the links that set that scale
    flows: Floats = field(repr=False)
    times: Floats = field(repr=False)
    capacity: Floats = field(repr=False)  # as scaled by the model
    free_flow: Floats = field(repr=False)  # with the priced toll and distance
    tolls: Floats | None = field(repr=False)  # for the system optimum
    class_flows: Mapping[str, Floats] = field(repr=False)  # vehicles, by class; `flows` counts cars
    trace: tuple[TracePoint, ...] = field(repr=False)
    network: Network = field(repr=False)
    model: Model = field(repr=False)
    # For warm starts and for eqcore's analyses. Not public interface.
    class_trips: Sequence[ClassTrips] = field(repr=False)
    state: SolverState = field(repr=False)
    orders: Sequence[Orders] = field(repr=False)  # by class, for acyclic routes

    def to_frame(self) -> "pd.DataFrame":
        """The link table: one row a link, in the input's order and with its ids."""
        import pandas as pd

        return pd.DataFrame(self.link_columns())

    def demand_frame(self) -> "pd.DataFrame":
        """One row a pair of zones, and a class if there are any: `trips` and `car_trips`."""
        return trip_table(self.network, self.class_trips)

    def link_columns(self) -> dict[str, Any]:
        """The link table's columns, by name."""
        columns = link_columns(self.network, self.flows, self.times, self.capacity, self.free_flow)
        columns |= {f"flow_{name}": flows for name, flows in self.class_flows.items()}
        return columns if self.tolls is None else columns | {"toll": self.tolls}

    def summary(self) -> dict[str, Any]:
        """The fields of `eqcore solve --json`. A number that overflowed becomes None."""
        work = "status", "method", "iterations", "seconds"
        certificate = "objective", "lower_bound", "relative_gap", "relative_accuracy"
        totals = "total_travel_time", "max_overload"
        optional = "wardrop_gap", "max_links", "min_capacity_scale"
        fields = {name: getattr(self, name) for name in (*work, *certificate, *totals)}
        fields |= {
            "links": self.network.link_count,
            "zones": self.network.zone_count,
            "trips": self.trips,
            "car_trips": self.car_trips,
            "warnings": list(map(str, self.warnings)),
        }
        fields |= {n: getattr(self, n) for n in optional if getattr(self, n) is not None}
        if self.network.classes:
            scale = self.model.demand_scale
            fields["classes"] = {own.name: own.demand.total * scale for own in self.network.classes}
        if self.network.turns:
            fields["turns"] = self.network.turns.count
        if self.status == "infeasible":
            fields["bottlenecks"] = [self.network.link_ids[link] for link in self.bottlenecks]
        return {
            name: None if isinstance(value, float) and not isfinite(value) else value
            for name, value in fields.items()
        }


def proven_error(state: Result | TracePoint, model: Model) -> float:
    """What the option `gap` bounds. Flows far over a hard capacity can have a gap of 0."""
    return max(state.relative_gap, state.max_overload if model.stable else 0.0)


def mean_trip_time(result: Result) -> float | None:
    """In minutes, of the trips by car. None if nobody drives."""
    return result.total_travel_time / result.car_trips if result.car_trips > 0 else None


def link_identities(network: Network) -> dict[str, Any]:
    """The columns that begin every link table."""
    node_ids = np.array(network.node_ids, dtype=object)
    tails, heads = node_ids[network.tail].tolist(), node_ids[network.head].tolist()
    return {"link_id": list(network.link_ids), "from_node": tails, "to_node": heads}


def link_columns(
    network: Network, flows: Floats, times: Floats, capacity: Floats, free_flow: Floats
) -> dict[str, Any]:
    """The link table of any state of the traffic."""
    return link_identities(network) | {
        "flow": flows,
        "time": times,
        "capacity": capacity,
        "free_flow_time": free_flow,
        "name": list(network.link_names),
    }
