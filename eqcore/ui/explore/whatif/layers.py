"""Maps of a pair's routes, a link's users, and the difference that an edit makes."""

from dataclasses import replace

import numpy as np

from eqcore.arrays import Floats
from eqcore.scenarios.whatif.comparison import NOTICED
from eqcore.scenarios.whatif.sides import Side
from eqcore.ui.explore.whatif import words
from eqcore.viz.layers import FLOWS, Layer, flow_unit, signed_stops
from eqcore.viz.recording import usual_width

_LEAST_PERCENT = 0.5  # logit leaves a trace on every link, which would set the scale of widths
_LEAST_FLOW_CHANGE = 0.01  # of a busy link's flow: no scale is so fine that rounding would show


def bare(title: str) -> Layer:
    """The network with nothing on it."""
    return Layer(title=title, legend="", scale="load", stops=FLOWS.stops, colour="load")


def loads(title: str, side: Side, vehicle_class: str | None = None) -> Layer:
    network = side.result.network
    limit = np.where(network.congestible, side.result.capacity, np.inf)
    load, legend = side.by_link(side.result.flows / limit), f"{flow_unit(network)} ÷ capacity"
    if vehicle_class is not None:
        legend = f"width: {vehicle_class} · colour: all ÷ capacity"
    return replace(bare(title), legend=legend, colour=load, width=side.flows_of(vehicle_class))


def shares(title: str, legend: str, flows: Floats, whole: float) -> Layer:
    """Where some trips drive, as a percentage of them. A few percent still show."""
    percent = 100 * flows / whole if whole else flows
    stops, width = (0, 1, 10, 50, 100), np.sqrt(percent * (percent >= _LEAST_PERCENT))
    return Layer(
        title=title, legend=legend, scale="amount", stops=stops, colour=percent, width=width
    )


def flow_change(before: Side, after: Side, vehicle_class: str | None) -> Layer:
    was, now = before.flows_of(vehicle_class), after.flows_of(vehicle_class)
    legend = f"{words.flow_unit(before.result.network, vehicle_class)} more (+) or fewer (−)"
    return _difference("Change in flow", legend, now - was, _LEAST_FLOW_CHANGE * usual_width(was))


def time_change(before: Side, after: Side) -> Layer:
    legend = "minutes slower (+) or faster (−), without tolls"
    change = np.nan_to_num(after.times - before.times)
    return _difference("Change in time", legend, change, 5 * NOTICED)


def _difference(title: str, legend: str, change: Floats, least: float) -> Layer:
    stops = signed_stops(max(float(np.abs(change).max()), least))
    return Layer(title=title, legend=legend, scale="difference", stops=stops, colour=change)
