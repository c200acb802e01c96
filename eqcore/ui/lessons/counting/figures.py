"""Counting routes: the front that goes out over the grid, and the flows that come back."""

import numpy as np

from eqcore.arrays import Floats
from eqcore.network import Network
from eqcore.ui.lessons.charts import Figure, canvas
from eqcore.ui.lessons.counting.model import TRIPS, Passes
from eqcore.viz.theme import BLUE, GREY, ORANGE
from eqcore.viz.traces import Trace, faint, spots

_WIDTHS = 14  # a trace has one width, so links are drawn in so many classes


def sketch(network: Network) -> Figure:
    assert network.coordinates is not None
    junctions = spots(network.coordinates, GREY, size=10) | {
        "hoverinfo": "skip",
        "hovertemplate": None,
    }
    return _grid(network, [junctions, _street_times(network, size=13)])


def front(passes: Passes, rounds: int) -> Figure:
    """Each junction with the count of walks that reach it. Those just reached are marked."""
    network, walks = passes.answer.network, passes.walks[rounds]
    new = (walks > 0) & (passes.walks[rounds - 1] == 0 if rounds else True)
    hover = [
        f"{count:,.0f} walks<br>soft minimum {soft:.2f} min" if count else "not reached yet"
        for count, soft in zip(walks, passes.soft[rounds], strict=True)
    ]
    colours = np.where(new, ORANGE, np.where(walks > 0, "#b9d6e8", faint(GREY, 0.6)))
    nodes = _junctions(network, np.where(walks > 0, 34, 7), colours.tolist(), walks, hover)
    return _grid(network, [_street_times(network), nodes])


def backwash(passes: Passes, rounds: int) -> Figure:
    """The flows laid so far, and the trips that have been traced back to each junction."""
    network, waiting = passes.answer.network, passes.waiting[rounds]
    widths = np.minimum(np.ceil(_WIDTHS * passes.flows[rounds] / TRIPS - 0.02), _WIDTHS)
    links = [
        _links(network, np.flatnonzero(widths == width), BLUE, 1 + 1.2 * width)
        for width in np.unique(widths[widths > 0])
    ]
    shown = np.round(waiting)
    hover = [f"{trips:,.1f} trips traced back to here" for trips in waiting]
    colours = np.where(shown > 0, ORANGE, faint(GREY, 0.6)).tolist()
    nodes = _junctions(network, np.where(shown, 34, 7), colours, shown, hover)
    return _grid(network, [*links, nodes])


def _grid(network: Network, traces: list[Trace]) -> Figure:
    assert network.coordinates is not None
    streets = _links(network, np.arange(network.link_count), faint(GREY, 0.45), 1)
    ends = zip(network.coordinates[[0, -1]], ("Start", "End"), (-27, 27), strict=True)
    notes = [
        {"x": x, "y": y, "text": f"<b>{name}</b>", "showarrow": False, "yshift": shift}
        for (x, y), name, shift in ends
    ]
    side = float(network.coordinates.max())
    ranges = {"x_range": [-0.1 * side, 1.1 * side], "y_range": [-0.14 * side, 1.14 * side]}
    return canvas([streets, *traces], annotations=notes, **ranges)


def _street_times(network: Network, size: int = 11) -> Trace:
    """Each street's minutes, which are the same both ways: above it, or to its right."""
    assert network.coordinates is not None
    links = np.flatnonzero(network.tail < network.head)
    tails, heads = (network.coordinates[ends[links]] for ends in (network.tail, network.head))
    x, y = ((tails + heads) / 2).T
    return {
        "x": x,
        "y": y,
        "mode": "text",
        "text": [f"{minutes:.2f}" for minutes in network.free_flow[links]],
        "textposition": np.where(tails[:, 1] == heads[:, 1], "top center", "middle right"),
        "textfont": {"size": size},
        "hoverinfo": "skip",
    }


def _links(network: Network, links: np.ndarray, colour: str, width: float) -> Trace:
    assert network.coordinates is not None
    ends = network.coordinates[network.tail[links]], network.coordinates[network.head[links]]
    x, y = np.stack([*ends, np.full_like(ends[0], np.nan)], axis=1).reshape(-1, 2).T
    look = {"color": colour, "width": width}
    return {"x": x, "y": y, "mode": "lines", "line": look, "hoverinfo": "skip"}


def _junctions(
    network: Network, sizes: Floats, colours: list[str], numbers: Floats, hover: list[str]
) -> Trace:
    assert network.coordinates is not None
    look: Trace = {"size": sizes, "opacity": 1, "line": {"width": 0}}
    return spots(network.coordinates, GREY, color=colours, **look) | {
        "mode": "markers+text",
        "text": [_short(number) or " " for number in numbers],  # Plotly never refills an empty one
        "textfont": {"color": "black", "size": 12},
        "hovertext": hover,
        "hovertemplate": "%{hovertext}<extra></extra>",
    }


def _short(count: float) -> str:
    if count >= 999_500:
        return f"{count / 1e6:.1f}M"
    return f"{count / 1e3:.0f}k" if count >= 10_000 else f"{count:,.0f}" if count else ""
