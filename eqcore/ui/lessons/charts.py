"""Plotly figures as plain data. A drag needs dozens a second, and `go.Figure` is too slow for that.

They have no size: the browser fits them to the screen. `eqcore.viz.traces` has their strokes.
"""

from collections.abc import Sequence
from typing import Any, TypedDict

from eqcore.viz.theme import GREY
from eqcore.viz.traces import Trace, canvas_layout, chart_layout


class Figure(TypedDict):
    data: list[Trace]
    layout: dict[str, Any]


def chart(traces: Sequence[Trace], x: str, y: str, **changes: Any) -> Figure:
    """With titled axes. `changes` are to the layout, or `x_range` and `y_range`."""
    return {"data": list(traces), "layout": chart_layout(x, y, **changes)}


def canvas(traces: Sequence[Trace], **changes: Any) -> Figure:
    """A drawing with no axes."""
    return {"data": list(traces), "layout": canvas_layout(**changes)}


def upright(x: float, words: str, height: float = 1.0) -> dict[str, Any]:
    """The changes to a layout that draw a dotted line at x, with words at a share of its height."""
    look = {"color": GREY, "dash": "dot", "width": 1.5}
    rule = {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": look}
    note = {"x": x, "y": height, "yref": "paper", "xanchor": "left", "showarrow": False}
    return {"shapes": [rule], "annotations": [note | {"text": words}]}
