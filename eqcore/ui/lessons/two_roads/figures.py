"""Two roads: the crossing time curves, and the valley of Beckmann's integral."""

import numpy as np

from eqcore.network import Network
from eqcore.ui.lessons.charts import Figure, chart
from eqcore.ui.lessons.road_diagram import Stroke, diagram
from eqcore.ui.lessons.two_roads.model import split, splits, town_and_bypass
from eqcore.viz.theme import BLUE, GREEN, ORANGE
from eqcore.viz.traces import area, dots, line

_ALONG = "drivers on the town road"


def sketch() -> Figure:
    strokes = [
        Stroke("<b>Town road</b><br>10 min + 1 for every 100 drivers", BLUE, "top", 0.2),
        Stroke("<b>Bypass</b><br>25 min + 1 for every 200 drivers", ORANGE, "bottom", -0.2),
    ]
    return diagram(town_and_bypass(), strokes)


def crossing(network: Network, on_first: float) -> Figure:
    """The first road fills from the left and the second from the right, each over its area."""
    demand = network.demand.total
    along = np.union1d(np.linspace(0, demand, 31), [on_first])
    first, second = np.array([state.times for state in splits(network, along)]).T
    now, left, right = split(network, on_first), along <= on_first, along >= on_first
    traces = [
        area(along[left], first[left], BLUE),
        area(along[right], second[right], ORANGE),
        line(along, first, "town road", BLUE),
        line(along, second, "bypass (takes the rest)", ORANGE),
        dots([on_first], now.times[:1], BLUE),
        dots([on_first], now.times[1:], ORANGE),
    ]
    return chart(traces, _ALONG, "minutes", x_range=[0, demand])


def valley(network: Network, on_first: float) -> Figure:
    along = np.linspace(0, network.demand.total, 61)
    integrals = [state.integral for state in splits(network, along)]
    traces = [
        line(along, integrals, "Beckmann's integral", GREEN),
        dots([on_first], [split(network, on_first).integral], GREEN, "your split"),
    ]
    return chart(traces, _ALONG, "trip-minutes", x_range=[0, along[-1]])
