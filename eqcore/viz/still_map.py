"""Still maps of a network: its links with the zones, and its links coloured by a number."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from eqcore.arrays import Floats
from eqcore.network import Demand, Network
from eqcore.network.layout import node_positions
from eqcore.viz import theme
from eqcore.viz.layers import Layer
from eqcore.viz.outline import parallel_ranks

_MAX_POINTS = 500_000  # beyond this, links are drawn straight
_MAX_HOVERED = 4000
_MAX_LABELLED = 40
_COLOURS, _WIDTHS = 13, (0.7, 1.8, 3.2, 5.0)


class MapGeometry:
    """Where a network's nodes and links are drawn."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.nodes = node_positions(network)
        shapes = network.shapes
        if shapes is None or sum(map(len, shapes)) > _MAX_POINTS:
            shapes = list(np.stack([self.nodes[network.tail], self.nodes[network.head]], axis=1))
        self.shapes: Sequence[Floats] = shapes
        latitude = np.clip(self.nodes[:, 1].mean(), -85, 85) if network.geographic else 0.0
        self.squeeze = float(np.cos(np.radians(latitude)))  # a unit of x, in units of y

    def lines(self, links: Sequence[int], aside: Floats | None = None) -> Floats:
        """(2, points): the links' shapes, moved by `aside`, with a gap after each."""
        gap = np.full((1, 2), np.nan)
        parts = [gap]
        for link in links:
            parts += [self.shapes[link] + (0 if aside is None else aside[link]), gap]
        return np.concatenate(parts).T

    def right_side(self) -> Floats:
        """(links, 2): a small step to the driver's right, which parts a street's two directions."""
        along = (self.nodes[self.network.head] - self.nodes[self.network.tail]) * [self.squeeze, 1]
        length = np.hypot(*along.T)
        step = min(0.1 * np.median(length), 0.007 * np.ptp(self.nodes, axis=0).max())
        right = along[:, ::-1] * [1 / self.squeeze, -1]
        steps = step * (1 + 2 * parallel_ranks(self.network))  # Parallel links lie side by side.
        aside: Floats = right * (steps / np.where(length > 0, length, 1))[:, None]
        return aside

    def layout(self, height: int) -> dict[str, Any]:
        """Hidden axes that keep true proportions."""
        return theme.layout(
            height=height,
            xaxis={"visible": False},
            yaxis={"visible": False, "scaleanchor": "x", "scaleratio": 1 / self.squeeze},
            dragmode="pan",
            hovermode="closest",
        )


def zones_figure(
    geometry: MapGeometry, demand: Demand, *, tiles: str | None = None, height: int = 480
) -> go.Figure:
    """The links, and the zones sized by the trips that start and end there.

    `tiles` is the address pattern of a street map to put behind a geographic network.
    """
    network = geometry.network
    over_map = tiles is not None and network.geographic

    def trace(points: Floats, **style: Any) -> Any:
        if over_map:
            return go.Scattermap(lon=points[0], lat=points[1], **style)
        return go.Scatter(x=points[0], y=points[1], **style)

    barred = np.zeros(network.link_count, bool)
    for each in network.classes:
        barred[each.barred] = True
    traces = [
        trace(
            geometry.lines(np.flatnonzero(chosen).tolist()),
            name=name,
            mode="lines",
            line={"color": colour, "width": width * (1 if network.link_count > 500 else 2)},
            hoverinfo="skip",
        )
        for name, chosen, colour, width in (
            ("Links with no capacity limit", ~network.congestible, theme.GREY, 0.5),
            ("Links", network.congestible, theme.BLUE, 0.9),
            ("Closed to a class", barred, theme.PINK, 1.5),
        )
        if chosen.any()
    ]
    leaving, arriving = (
        np.bincount(ends, demand.trips, network.node_count)[network.zones]
        for ends in (demand.origin, demand.destination)
    )
    share = np.sqrt((leaving + arriving) / max((leaving + arriving).max(initial=0), 1e-300))
    traces.append(
        trace(
            geometry.nodes[network.zones].T,
            name="Zones, sized by their trips",
            mode="markers",
            marker={"color": theme.ORANGE, "size": 4 + share * (8 if len(share) > 50 else 16)},
            hovertext=[
                f"Zone {theme.label(zone)}<br>{out:,.6g} trips start<br>{back:,.6g} trips end"
                for zone, out, back in zip(network.zone_ids, leaving, arriving, strict=True)
            ],
            hoverinfo="text",
        )
    )
    junctions, steps = np.unique(network.head[network.turns.steps()[0]], return_counts=True)
    if len(junctions):
        traces.append(
            trace(
                geometry.nodes[junctions].T,
                name="Turn penalties or bans",
                mode="markers",
                marker={"color": theme.GREEN, "size": 4 if len(junctions) > 50 else 8},
                hovertext=[
                    f"Node {theme.label(network.node_ids[node])}<br>Penalties or bans: {count}"
                    for node, count in zip(junctions, steps, strict=True)
                ],
                hoverinfo="text",
            )
        )
    if tiles is not None and over_map:
        streets = _street_map(geometry, tiles, height)
        return go.Figure(traces, theme.layout(height=height, map=streets))
    return go.Figure(traces + _node_labels(geometry), geometry.layout(height) | _arrows(geometry))


def links_figure(
    geometry: MapGeometry, layer: Layer, *, flows: Floats, values: Floats, hover: Sequence[str]
) -> go.Figure:
    """Links as wide as their flows, with `values` in the layer's colours.

    `hover` is Plotly's markup, by link.
    """
    ticks = np.linspace(0, 1, len(layer.stops))
    shade = np.interp(np.nan_to_num(values), layer.stops, ticks)
    colour = np.rint(shade * (_COLOURS - 1)).astype(int)
    busy = np.sqrt(np.clip(np.nan_to_num(flows / max(flows.max(), 1e-300)), 0, 1))
    width = np.rint(busy * geometry.network.congestible * (len(_WIDTHS) - 1)).astype(int)
    palette = sample_colorscale(theme.scale(layer.scale), _COLOURS)
    aside = geometry.right_side()
    kind = colour * len(_WIDTHS) + width
    traces = []
    for each in np.unique(kind):
        x, y = geometry.lines(np.flatnonzero(kind == each).tolist(), aside)
        line = {"color": palette[each // len(_WIDTHS)], "width": _WIDTHS[each % len(_WIDTHS)]}
        traces.append(go.Scatter(x=x, y=y, mode="lines", line=line, hoverinfo="skip"))
    hovered = np.argsort(-flows, kind="stable")[:_MAX_HOVERED]
    middles = np.array([_middle(geometry.shapes[link]) for link in hovered]) + aside[hovered]
    marker = {
        "opacity": 0,
        "color": shade[hovered],
        "colorscale": theme.scale(layer.scale),
        "cmin": 0,
        "cmax": 1,
        "colorbar": {
            "title": {"text": layer.legend, "side": "right"},
            "tickvals": ticks,
            "ticktext": [f"{stop:g}" for stop in layer.stops],
            "thickness": 10,
            "len": 0.7,
        },
    }
    x, y = middles.T
    words = {"hovertext": [hover[link] for link in hovered], "hoverinfo": "text"}
    traces.append(go.Scatter(x=x, y=y, mode="markers", marker=marker, **words))
    return go.Figure(traces + _node_labels(geometry), geometry.layout(560) | {"showlegend": False})


def _middle(shape: Floats) -> Floats:
    middle: Floats = (shape[(len(shape) - 1) // 2] + shape[len(shape) // 2]) / 2
    return middle


def _node_labels(geometry: MapGeometry) -> list[go.Scatter]:
    if geometry.network.node_count > _MAX_LABELLED or geometry.network.geographic:
        return []
    return [
        go.Scatter(
            x=geometry.nodes[:, 0],
            y=geometry.nodes[:, 1],
            mode="markers+text",
            marker={"color": theme.GREY, "size": 5},
            text=[f"{theme.label(str(node)[:30])}<br>&nbsp;" for node in geometry.network.node_ids],
            textposition="top center",
            hoverinfo="skip",
            showlegend=False,
            cliponaxis=False,
        )
    ]


def _arrows(geometry: MapGeometry) -> dict[str, Any]:
    """On a small network, an arrowhead on each link: a missing direction is the usual slip."""
    if geometry.network.link_count > _MAX_LABELLED or geometry.network.shapes is not None:
        return {}
    style = {"axref": "x", "ayref": "y", "arrowhead": 2, "arrowwidth": 1.8, "text": ""}
    arrows = []
    for tail, head in geometry.shapes:
        (ax, ay), (x, y) = tail + np.outer([0.55, 0.7], head - tail)
        arrows.append({"ax": ax, "ay": ay, "x": x, "y": y, "arrowcolor": theme.BLUE, **style})
    return {"annotations": arrows}


def _street_map(geometry: MapGeometry, tiles: str, height: int) -> dict[str, Any]:
    low, high = geometry.nodes.min(axis=0), geometry.nodes.max(axis=0)
    degrees = max(*((high - low) / [1, geometry.squeeze]), 1e-3)
    source = {
        "type": "raster",
        "tiles": [tiles],
        "tileSize": 256,
        "maxzoom": 19,
        "attribution": "© OpenStreetMap contributors",
    }
    layer = {"id": "streets", "type": "raster", "source": "streets"}
    return {
        "style": {
            "version": 8,
            "sources": {"streets": source},
            "layers": [layer | {"paint": {"raster-saturation": -0.8}}],
        },
        "center": dict(zip(("lon", "lat"), (low + high) / 2, strict=True)),
        # At zoom 0 the 360 degrees of the world are 512 pixels wide.
        "zoom": float(np.log2(0.8 * height * 360 / (512 * degrees))),
    }
