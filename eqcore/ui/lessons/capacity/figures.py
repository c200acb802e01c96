"""Capacity softness: the time curves, and what each road's time is made of."""

from eqcore.solving import Result
from eqcore.ui.lessons.capacity.model import BRIDGE, CAPACITY, RING, bridge_and_ring, time_curves
from eqcore.ui.lessons.charts import Figure, chart, upright
from eqcore.ui.lessons.road_diagram import Stroke, diagram
from eqcore.viz.theme import BLUE, GREY, ORANGE, VERMILION
from eqcore.viz.traces import bar, dots, line

_MAX_FLOW, _MAX_TIME = 4500.0, 32.0
_ROADS = ("bridge", BLUE), ("ring road", ORANGE)


def sketch() -> Figure:
    room = f"min when empty, with room for {CAPACITY:,.0f} drivers"
    strokes = [
        Stroke(f"<b>Bridge</b><br>{BRIDGE:g} {room}", BLUE, "top", 0.2),
        Stroke(f"<b>Ring road</b><br>{RING:g} {room}", ORANGE, "bottom", -0.2),
    ]
    return diagram(bridge_and_ring(), strokes)


def curves(result: Result) -> Figure:
    assert result.model.mu is not None
    flows, times = time_curves(result.model.mu, _MAX_FLOW, _MAX_TIME)
    traces = []
    for road, (name, colour) in enumerate(_ROADS):
        traces.append(line(flows[:, road], times[:, road], name, colour))
        if result.status == "converged":
            traces.append(dots([result.flows[road]], [result.times[road]], colour))
    ranges = {"x_range": [0, _MAX_FLOW], "y_range": [0, _MAX_TIME]}
    limit = upright(CAPACITY, "capacity", height=0.02)
    return chart(traces, "drivers on the road", "minutes", **ranges, **limit)


def bars(result: Result) -> Figure:
    roads = zip(_ROADS, result.flows, strict=True)
    names = [f"{name}<br>{flow:,.0f} drivers" for (name, _), flow in roads]
    empty = result.network.free_flow
    parts = (
        ("driving an empty road", empty, GREY),
        ("queue" if result.model.stable else "delay", result.times - empty, VERMILION),
    )
    traces = [
        bar(names, minutes, name, colour, [f"{m:.1f} min" if m >= 1.5 else "" for m in minutes])
        for name, minutes, colour in parts
    ]
    top = max(_MAX_TIME, 1.05 * result.times.max())
    return chart(traces, "", "minutes", barmode="stack", y_range=[0, top])
