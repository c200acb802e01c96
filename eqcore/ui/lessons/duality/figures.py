"""Duality: the hill of lower bounds, and the bracket that a guess puts around the answer."""

import numpy as np

from eqcore.ui.lessons.charts import Figure, chart
from eqcore.ui.lessons.duality.model import Bounds, Landscape
from eqcore.viz.theme import BLUE, GREEN, GREY, ORANGE, VERMILION
from eqcore.viz.traces import Trace, area, dots, faint, line


def hill_chart(hill: Landscape, traces: list[Trace], x: str, y: str) -> Figure:
    """Traces over contours. Deeper green is higher, and lines are closer near the flat top."""
    depth = np.sqrt(hill.bound.max() - hill.bound)
    contours = {
        "type": "contour",
        "x": hill.first,
        "y": hill.second,
        "z": -depth,
        "customdata": hill.bound,
        "ncontours": 16,
        "colorscale": [[0, faint(GREEN, 0.0)], [0.6, faint(GREEN, 0.03)], [1, faint(GREEN, 0.16)]],
        "line": {"color": faint(GREEN, 0.55), "width": 1},
        "showscale": False,
        "hovertemplate": "lower bound %{customdata:,.5~r} trip-minutes<extra></extra>",
    }
    xaxis, yaxis = ({"range": at[[0, -1]], "showgrid": False} for at in (hill.first, hill.second))
    return chart([contours, *traces], x, y, xaxis=xaxis, yaxis=yaxis)


def guess_map(hill: Landscape, town: float, bypass: float) -> Figure:
    x, y = "guessed time of the town road (minutes)", "guessed time of the bypass (minutes)"
    return hill_chart(hill, [dots([town], [bypass], VERMILION, "your guess")], x, y)


def bracket(now: Bounds, least: float) -> Figure:
    """The two bounds closing in from either side, and the gap between them."""
    low, high = now.lower - least / 4, now.upper + least / 4
    low, high = min(low, 0.0), max(high, 1.6 * least)
    too_high = f"too high: a split reaches<br><b>{now.upper:,.0f}</b>"
    too_low = f"<b>{now.lower:,.0f}</b><br>too low: your guess proves it"
    bars = (too_high, now.upper, high, BLUE, "bottom"), (too_low, now.lower, low, ORANGE, "top")
    traces = [
        area([0, 1, 1, 0], [edge, edge, end, end], colour, "toself")
        for _, edge, end, colour, _ in bars
    ]
    traces += [line([0, 1], [edge] * 2, "", colour) for _, edge, _, colour, _ in bars]
    traces.append(line([0, 1], [least] * 2, "the solver's least objective", GREY, "dash"))
    notes = [
        {"x": 0.5, "y": edge, "text": words, "yanchor": side, "showarrow": False}
        for words, edge, _, _, side in bars
    ]
    axes = {"xaxis": {"visible": False}, "x_range": [0, 1], "y_range": [low, high]}
    return chart(traces, "", "objective (trip-minutes)", annotations=notes, **axes)
