"""The strokes that charts are made of."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from eqcore.viz import theme

HEIGHT = 340
Trace = dict[str, Any]


def chart(traces: Sequence[Trace], x: str, y: str, **changes: Any) -> go.Figure:
    return go.Figure(traces, chart_layout(x, y, **{"height": HEIGHT} | changes))


def chart_layout(x: str, y: str, **changes: Any) -> dict[str, Any]:
    """Titled axes. They do not zoom, so that a finger on the chart scrolls the page."""
    ticks = {"exponentformat": "none", "tickformat": ",~f"}
    for name, title in ("x", x), ("y", y):
        _set_axis(changes, name, {"title": {"text": title, "standoff": 12}} | ticks)
    return theme.layout(**{"showlegend": True} | changes)


def _set_axis(changes: dict[str, Any], name: str, usual: dict[str, Any]) -> None:
    """Among the changes to a layout, `x_range` and `y_range` stand for the ranges of the axes."""
    fixed = {"fixedrange": True, "range": changes.pop(f"{name}_range", None)}
    changes[f"{name}axis"] = usual | fixed | changes.get(f"{name}axis", {})


def line(
    x: ArrayLike, y: ArrayLike, name: str, colour: str, dash: str = "solid", **more: Any
) -> Trace:
    """A line through points. `symbol` is its markers', and the rest of `more` is Plotly's."""
    return {
        "type": "scatter",
        "x": x,
        "y": y,
        "name": name,
        "showlegend": bool(name),
        "mode": "lines",
        "line": {"color": colour, "width": 2.5 if dash == "solid" else 2, "dash": dash},
        "marker": {"color": colour, "size": 9, "symbol": more.pop("symbol", "circle")},
        "hovertemplate": "%{y:,.4~g} at %{x:,.4~g}<extra>%{fullData.name}</extra>",
    } | more


def dots(x: ArrayLike, y: ArrayLike, colour: str, name: str = "", **marker: Any) -> Trace:
    look = {"color": colour, "size": 13, "line": {"color": "white", "width": 1}} | marker
    return line(x, y, name, colour) | {"mode": "markers", "marker": look, "cliponaxis": False}


def spots(points: ArrayLike, colour: str, name: str = "", **marker: Any) -> Trace:
    """Dots from one point (x, y), or from rows of them."""
    x, y = np.atleast_2d(points).T
    return dots(x, y, colour, name, **marker)


def bar(x: Sequence[str], y: ArrayLike, name: str, colour: str, words: Sequence[str]) -> Trace:
    """A bar for each name in `x`, with words inside it."""
    return {
        "type": "bar",
        "x": x,
        "y": y,
        "name": name,
        "marker": {"color": colour},
        "text": words,
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textfont": {"color": "black"},
        "hovertemplate": "%{y:,.4~g}<extra>%{fullData.name}</extra>",
    }


def area(x: ArrayLike, y: ArrayLike, colour: str, fill: str = "tozeroy") -> Trace:
    shading = {"mode": "none", "fill": fill, "fillcolor": faint(colour)}
    return {"x": x, "y": y, "showlegend": False, "hoverinfo": "skip"} | shading


def faint(colour: str, opacity: float = 0.2) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def canvas_layout(**changes: Any) -> dict[str, Any]:
    """A drawing with no axes."""
    for name in "xy":
        _set_axis(changes, name, {"visible": False})
    changes |= {"showlegend": False, "margin": {"l": 0, "r": 0, "t": 0, "b": 0}}
    return theme.layout(**changes)
