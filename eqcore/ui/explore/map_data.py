"""What Explore's maps need once for a network: its drawing, its links' constants, the layers."""

import gzip
import json
from weakref import WeakKeyDictionary

import numpy as np

from eqcore.model import Model
from eqcore.network import Network
from eqcore.solving.generalised_cost import build_cost
from eqcore.ui.explore.profile import profile_of
from eqcore.viz import theme
from eqcore.viz.layers import FLOWS, MARGINS, TIMES, Layer, signed_stops
from eqcore.viz.outline import outline
from eqcore.viz.recording import pack

_packed: WeakKeyDictionary[Network, bytes] = WeakKeyDictionary()


def packed_map(network: Network) -> bytes:
    """JSON in gzip. Raises InputError."""
    if network not in _packed:
        profile, drawing = profile_of(network), outline(network)
        named = [str(network.node_ids[node])[:12] for node in profile.pair]
        ends = named if drawing["labelled"] else ["A", "B"]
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
            "pins": list(zip(profile.pair, ends, strict=True)),
            "layers": {
                "flows": FLOWS.data(),
                "times": TIMES.data(),
                "trip": _blank(
                    f"Flows f of one trip, {ends[0]} to {ends[1]}",
                    "% of its drivers",
                    (0, 1, 5, 25, 100),
                ),
                "tripChange": _change("Change in the trip's flows", "percentage points", 50),
                "flowChange": _change("Change in flows f", "trips", profile.widest / 2),
                "timeChange": _change("Change in times t", "minutes", profile.usual_time / 2),
            },
            "chartTheme": {
                "layout": theme.layout(),
                "series": theme.SERIES,
                "config": theme.CONFIG,
            },
        }
        _packed[network] = gzip.compress(json.dumps(data).encode(), 3)
    return _packed[network]


def _blank(
    title: str, legend: str, stops: tuple[float, float, float, float, float], scale: str = "trip"
) -> dict[str, object]:
    """A layer whose values the browser fills in."""
    return Layer(title=title, legend=legend, scale=scale, stops=stops, colour=np.empty(0)).data()


def _change(title: str, unit: str, largest: float) -> dict[str, object]:
    """One scale for all stops, so that a change can be seen to grow during a drag."""
    return _blank(title, f"{unit}, more (+) or less (−)", signed_stops(largest), "difference")
