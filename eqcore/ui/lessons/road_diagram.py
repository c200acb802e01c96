"""A handful of roads as a diagram, with words beside each."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats
from eqcore.network import Network
from eqcore.ui.lessons.charts import Figure, canvas
from eqcore.viz import theme
from eqcore.viz.traces import Trace, spots

_ALONG = np.linspace(0, 1, 41)
_MIDDLE = len(_ALONG) // 2


class Stroke(NamedTuple):
    """How one link is drawn."""

    label: str
    colour: str = theme.GREY
    side: str = "top"  # where the label stands: top, bottom, left, right, or two as "top left"
    bow: float = 0.0  # to the left of the way of travel, as a share of the link's length


def diagram(
    network: Network,
    strokes: Sequence[Stroke],
    flows: Floats | None = None,
    *,
    names: Sequence[str] = (),
) -> Figure:
    """With `flows`, a road is as wide as its share of the trips, and dotted when empty.

    The first and last nodes are named, and so are those in `names`.
    """
    assert network.coordinates is not None
    places = network.coordinates
    shares = np.full(len(strokes), 0.15) if flows is None else flows / network.demand.total
    traces: list[Trace] = []
    notes, extent = [], [places]
    for stroke, share, tail, head in zip(strokes, shares, network.tail, network.head, strict=True):
        path = _arc(places[tail], places[head], stroke.bow)
        width = 2 + 12 * min(share, 1.25)
        traces.append(_road(path, stroke.colour, width, empty=share < 5e-4))
        notes.append(_note(path[_MIDDLE], stroke.label, stroke.side, width / 2 + 4))
        extent.append(path)
    traces.append(spots(places, theme.GREY, size=16) | {"hoverinfo": "skip"})
    for place, name in zip(places, network.node_ids, strict=True):
        side = {network.node_ids[0]: "left", network.node_ids[-1]: "right"}.get(name)
        if side or name in names:
            side = side or ("top" if place[1] > 0 else "bottom")
            notes.append(_note(place, f"<b>{name}</b>", side, 10))
    points = np.concatenate(extent)
    low, high = points.min(axis=0), points.max(axis=0)
    room = (high - low) * [0.2, 0.3]
    xaxis, yaxis = ({"range": ends} for ends in np.column_stack([low - room, high + room]).tolist())
    return canvas(traces, annotations=notes, xaxis=xaxis, yaxis=yaxis)


def traffic(name: str, flow: float, minutes: float) -> str:
    """A link's label: its name over its drivers and its time."""
    return f"<b>{name}</b><br>{flow:,.0f} drivers, {minutes:.1f} min"


def _arc(start: Floats, end: Floats, bow: float) -> Floats:
    east, north = end - start
    sideways = np.outer(bow * np.sin(np.pi * _ALONG), [-north, east])
    path: Floats = start + np.outer(_ALONG, end - start) + sideways
    return path


def _road(path: Floats, colour: str, width: float, *, empty: bool) -> Trace:
    dash = "dot" if empty else "solid"
    arrow = np.where(np.arange(len(path)) == _MIDDLE + 9, 1.5 * width + 9, 0)
    return {
        "x": path[:, 0],
        "y": path[:, 1],
        "mode": "lines+markers",
        "line": {"color": colour, "width": width, "dash": dash, "backoff": 0},
        "marker": {
            "symbol": "triangle-up",
            "angleref": "previous",
            "size": arrow,
            "opacity": 1,
            "color": colour,
            "line": {"width": 0},
        },
        "hoverinfo": "skip",
    }


def _note(place: Floats, text: str, side: str, clearance: float) -> dict[str, object]:
    right, up = ("right" in side) - ("left" in side), ("top" in side) - ("bottom" in side)
    return {
        "x": place[0],
        "y": place[1],
        "text": text,
        "showarrow": False,
        "xanchor": ("center", "left", "right")[right],
        "yanchor": ("middle", "bottom", "top")[up],
        "xshift": right * clearance * (not up),
        "yshift": up * clearance,
    }
