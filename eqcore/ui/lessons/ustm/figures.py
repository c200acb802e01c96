"""USTM: its three points on the hill of lower bounds, and L adapting."""

import numpy as np

from eqcore.builders.textbook import two_linear_roads
from eqcore.ui.lessons.charts import Figure, canvas, chart
from eqcore.ui.lessons.duality.figures import hill_chart
from eqcore.ui.lessons.road_diagram import Stroke, diagram
from eqcore.ui.lessons.ustm.model import Climb, Move
from eqcore.viz.theme import BLUE, GREEN, GREY, ORANGE, PINK, VERMILION
from eqcore.viz.traces import Trace, area, dots, line, spots


def sketch() -> Figure:
    strokes = [
        Stroke("<b>Road 1</b><br>2 + flow minutes", BLUE, "top", 0.2),
        Stroke("<b>Road 2</b><br>1.5 + 2 × flow minutes", ORANGE, "bottom", -0.2),
    ]
    return diagram(two_linear_roads(), strokes)


def path(climb: Climb, step: int) -> Figure:
    """The trails of u and t up to a step, counted from 1."""
    moves = climb.moves[:step]
    now, start = moves[-1], moves[0].t_before
    scout = np.array([start, *(move.u for move in moves)]).T
    trail = np.array([start, *(move.t for move in moves)]).T
    traces = [
        line(scout[0], scout[1], "", ORANGE, "dot"),
        line(trail[0], trail[1], "", BLUE, "dot"),
        spots(climb.answer.times, GREEN, "top", symbol="star", size=16),
        *_points(now),
    ]
    return hill_chart(climb.hill, traces, "time of road 1 (minutes)", "time of road 2 (minutes)")


def triangles(move: Move) -> Figure:
    """One step, enlarged and widened. The small triangle stays a scaled copy of the large."""
    move = _widened(move)
    large = np.array([move.t_before, move.u_before, move.u, move.t_before])
    small = np.array([move.t_before, move.y, move.t, move.t_before])
    traces: list[Trace] = []
    for (x, y), colour in (large.T, ORANGE), (small.T, BLUE):
        traces += [area(x, y, colour, "toself"), line(x, y, "", colour, "dot")]
    # Each name has its own side, because any two of the points may coincide.
    above = move.t[1] >= move.y[1]
    names = [
        ("old t", move.t_before, -22, -12),
        ("old u", move.u_before, 24, 2),
        ("scout u", move.u, 20, 14),
        ("probe y", move.y, 20, -14 if above else 14),
        ("answer t", move.t, -34, 10 if above else -10),
    ]
    notes = [
        {"x": x, "y": y, "text": name, "showarrow": False, "xshift": right, "yshift": up}
        for name, (x, y), right, up in names
    ]
    middle, span = (large.max(axis=0) + large.min(axis=0)) / 2, np.ptp(large, axis=0)
    reach = 0.8 * np.maximum(span, 0.2 * span.max() + 1e-9)
    x_range, y_range = np.column_stack([middle - reach, middle + reach]).tolist()
    traces += [spots(large[:2], GREY, size=9), *_points(move)]
    return canvas(traces, annotations=notes, x_range=x_range, y_range=y_range)


def _widened(move: Move) -> Move:
    """The three points often lie almost in a line. Stretch the plane across it."""
    corners = np.array([move.t_before, move.u_before, move.u])
    _, (length, width), (_, across) = np.linalg.svd(corners - corners.mean(axis=0))
    extra = max(0.4 * length / max(width, 1e-6 * length + 1e-300) - 1, 0)
    points = np.array([*corners, move.y, move.t]) - move.t_before
    t_before, u_before, u, y, t = points + extra * np.outer(points @ across, across)
    return move._replace(t_before=t_before, u_before=u_before, u=u, y=y, t=t)


def _points(move: Move) -> list[Trace]:
    return [
        spots(move.y, PINK, "y", symbol="square", size=10),
        spots(move.u, ORANGE, "u", symbol="diamond"),
        spots(move.t, BLUE, "t", size=11),
    ]


def smoothness(climb: Climb, step: int) -> Figure:
    moves = climb.moves[:step]
    accepted = [climb.first_smoothness, *(move.tried[-1] for move in moves)]
    refused = [(at, value) for at, move in enumerate(moves, 1) for value in move.tried[:-1]]
    tried = np.log10([climb.first_smoothness, *(v for move in climb.moves for v in move.tried)])
    low, high = tried.min(), tried.max()
    steps = list(range(step + 1))
    crosses: Trace = {"symbol": "x", "size": 9, "line": {"width": 0}}
    traces = [
        line(steps, accepted, "", GREY, "dot"),
        dots(steps, accepted, BLUE, "accepted", size=10),
        spots(np.reshape(refused, (-1, 2)), VERMILION, "refused", **crosses),
    ]
    ranges = {"x_range": [-0.5, len(climb.moves) + 0.5], "y_range": [low - 0.2, high + 0.2]}
    yaxis = {"type": "log", "tickformat": ",~r", "dtick": 1}
    return chart(traces, "step", "smoothness L (trips a minute)", yaxis=yaxis, **ranges)
