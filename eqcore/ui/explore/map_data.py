"""What Explore's maps need once for a network: its drawing, its links' constants, the layers."""

import gzip
import json
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from eqcore.model import Model
from eqcore.network import Demand, Network
from eqcore.solving.generalised_cost import build_cost
from eqcore.ui.explore.destinations import origins_shown, table
from eqcore.ui.explore.profile import ClassProfile, profile_of
from eqcore.viz import theme
from eqcore.viz.layers import MARGINS, TIMES, Layer, flow_unit, flows_layer, signed_stops
from eqcore.viz.outline import outline
from eqcore.viz.recording import pack

Pins = list[tuple[int, str]]  # nodes, each with its label

_packed: WeakKeyDictionary[Network, bytes] = WeakKeyDictionary()


def packed_map(network: Network) -> bytes:
    """JSON in gzip. Raises InputError."""
    if network not in _packed:
        profile, drawing = profile_of(network), outline(network)
        pins = _pins(drawing, profile.pair)
        demands = {own.name: own.demand for own in network.classes}
        # Setting μ can change the capacities: see `folded_capacities`.
        own, given = (build_cost(network, Model(mu=mu))[0] for mu in (None, 1.0))
        data = {
            "outline": drawing,
            "freeFlow": pack(own.free_flow),
            "capacities": {
                "own": pack(own.capacity * network.congestible),
                "set": pack(given.capacity * network.congestible),
            },
            "widest": profile.widest,
            "margins": MARGINS,
            "unit": flow_unit(network),
            "layers": {
                "flows": flows_layer(network).data(),
                "times": TIMES.data(),
                "flowChange": _change("Change in flows f", flow_unit(network), profile.widest / 2),
                "timeChange": _change("Change in times t", "minutes", profile.usual_time / 2),
                **_trip_layers(pins),
                **_destination_layers(),
            },
            "pins": pins,
            "origins": origins_shown(network).tolist(),
            "trips": _given_trips(network, network.demand),
            "estimatedTransit": network.transit is None,
            "classes": [
                _class_data(name, own, _pins(drawing, own.pair))
                | {"trips": _given_trips(network, demands[name])}
                for name, own in profile.classes.items()
            ],
            "chartTheme": {
                "layout": theme.layout(),
                "series": theme.SERIES,
                "config": theme.CONFIG,
            },
        }
        _packed[network] = gzip.compress(json.dumps(data).encode(), 3)
    return _packed[network]


def _pins(drawing: dict[str, Any], pair: tuple[int, int]) -> Pins:
    names = [drawing["nodeIds"][node][:12] for node in pair] if drawing["labelled"] else ["A", "B"]
    return list(zip(pair, names, strict=True))


def _trip_layers(pins: Pins) -> dict[str, object]:
    title = f"Flows f of one trip, {pins[0][1]} to {pins[1][1]}"
    return {
        "trip": _blank(title, "% of its drivers", (0, 1, 5, 25, 100)),
        "tripChange": _change("Change in the trip's flows", "percentage points", 50),
    }


def _destination_layers() -> dict[str, object]:
    """The browser adds the zone's name to each title."""
    shares, by_car = (0, 1, 5, 15, 50), (0, 50, 75, 90, 100)
    return {
        "destinations": _blank("Trips", "% of its trips · click another zone", shares, "amount"),
        "carShares": _blank("Trips", "size: trips · colour: % by car", by_car, "mode"),
        "destinationChange": _change("Change in trips", "percentage points", 10),
    }


def _given_trips(network: Network, demand: Demand) -> str:
    return pack(table(network, [(demand.origin, demand.destination, demand.trips)]))


def _class_data(name: str, own: ClassProfile, pins: Pins) -> dict[str, object]:
    """What takes the place of the map's own, while one class is shown."""
    legend = "width: vehicles · colour: % of all"
    flows = _blank(f"Flows of the class {name}", legend, (0, 10, 25, 50, 100))
    layers = {
        "flows": flows | {"colourMeans": f"{name}, % of the vehicles"},
        "flowChange": _change(f"Change in flows of the class {name}", "vehicles", own.widest / 2),
    }
    return {"name": name, "widest": own.widest, "pins": pins, "layers": layers | _trip_layers(pins)}


def _blank(
    title: str, legend: str, stops: tuple[float, float, float, float, float], scale: str = "trip"
) -> dict[str, object]:
    """A layer whose values the browser fills in."""
    return Layer(title=title, legend=legend, scale=scale, stops=stops, colour=np.empty(0)).data()


def _change(title: str, unit: str, largest: float) -> dict[str, object]:
    """One scale for all stops, so that a change can be seen to grow during a drag."""
    return _blank(title, f"{unit}, more (+) or less (−)", signed_stops(largest), "difference")
