"""Braess's paradox: the four roads and the shortcut, and the trip against the demand."""

from eqcore.builders.textbook import braess
from eqcore.solving import Result
from eqcore.ui.lessons.braess.model import SHORTCUT, Paradox
from eqcore.ui.lessons.charts import Figure, chart
from eqcore.ui.lessons.exact import mean_trip
from eqcore.ui.lessons.road_diagram import Stroke, diagram
from eqcore.viz.theme import BLUE, GREY, ORANGE, VERMILION
from eqcore.viz.traces import dots, faint, line

_LINKS = (
    ("Narrow", BLUE, "top left"),
    ("Wide", ORANGE, "bottom left"),
    ("Wide", ORANGE, "top right"),
    ("Narrow", BLUE, "bottom right"),
    ("Shortcut", VERMILION, "right"),
)


def sketch() -> Figure:
    times = {"Narrow": "1 min for every<br>100 drivers", "Wide": "45 min", "Shortcut": "0 min"}
    strokes = [
        Stroke(f"<b>{name}</b><br>{times[name]}", colour, side) for name, colour, side in _LINKS
    ]
    return diagram(braess(), strokes, names=("A", "B"))


def roads(result: Result) -> Figure:
    links = zip(_LINKS, result.flows, result.times, strict=False)
    strokes = [
        Stroke(f"<b>{name}</b><br>{flow:,.0f} drivers<br>{round(minutes, 1):g} min", colour, side)
        for (name, colour, side), flow, minutes in links
    ]
    return diagram(result.network, strokes, result.flows, names=("A", "B"))


def trip_curves(curves: Paradox, result: Result) -> Figure:
    """The shortcut's curve, and the range in which it harms, appear once it is open."""
    opened = result.network.link_count > SHORTCUT
    traces = [line(curves.demands, curves.closed, "shortcut closed", GREY)]
    if opened:
        traces.append(line(curves.demands, curves.opened, "shortcut open", VERMILION))
    traces.append(dots([result.trips], [mean_trip(result)], VERMILION if opened else GREY))
    most, longest = curves.demands[-1], 1.05 * curves.closed.max()
    figure = chart(traces, "drivers", "trip (minutes)", x_range=[0, most], y_range=[0, longest])
    if opened:
        band = {"type": "rect", "x0": curves.low, "x1": curves.high, "y0": 0, "y1": 1}
        look = {"yref": "paper", "fillcolor": faint(VERMILION, 0.1), "line": {"width": 0}}
        note = {"x": (curves.low + curves.high) / 2, "y": 0, "yanchor": "bottom"}
        words = {"text": "the shortcut<br>harms everyone", "showarrow": False}
        figure["layout"] |= {"shapes": [band | look], "annotations": [note | words]}
    return figure
