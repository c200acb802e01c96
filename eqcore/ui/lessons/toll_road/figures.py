"""The toll road: who is on each road, and what the trip costs each group."""

import numpy as np

from eqcore.ui.lessons.charts import Figure, chart
from eqcore.ui.lessons.road_diagram import Stroke, diagram
from eqcore.ui.lessons.toll_road.model import (
    TOLL,
    TOLLS,
    Group,
    least_costs,
    toll_and_free,
    traffic,
)
from eqcore.viz.theme import BLUE, GREEN, GREY, ORANGE, PINK
from eqcore.viz.traces import bar, dots, line

_GROUPS = ("hurried", PINK), ("thrifty", GREEN)


def sketch() -> Figure:
    strokes = [
        Stroke(f"<b>Toll road, €{TOLL}</b><br>10 min + 1 for every 100 drivers", BLUE, "top", 0.2),
        Stroke("<b>Free road</b><br>15 min + 1 for every 100 drivers", ORANGE, "bottom", -0.2),
    ]
    return diagram(toll_and_free(TOLL), strokes)


def users(toll: float, hurried: Group) -> Figure:
    """With no toll the groups are alike, and the equilibrium does not say who goes where."""
    now = traffic(toll, hurried)
    roads = [f"toll road<br>{now.times[0]:.1f} min", f"free road<br>{now.times[1]:.1f} min"]
    parts = zip(_GROUPS, now.flows, strict=True)
    if toll == 0:
        parts = zip([("any mix of the two groups", GREY)], [now.flows.sum(axis=0)], strict=True)
    traces = [
        bar(roads, flows, name, colour, [f"{flow:,.0f}" if flow >= 60 else "" for flow in flows])
        for (name, colour), flows in parts
    ]
    return chart(traces, "", "drivers", barmode="stack", y_range=[0, now.flows.sum()])


def cost_curves(toll: float, hurried: Group) -> Figure:
    curves = np.array([least_costs(each, hurried) for each in TOLLS]).T
    ends = TOLLS[0], TOLLS[-1]
    traces = [line(ends, [curves[0, 0]] * 2, "with no toll", GREY, "dot")]
    for (name, colour), curve, now in zip(_GROUPS, curves, least_costs(toll, hurried), strict=True):
        traces += [line(TOLLS, curve, name, colour), dots([toll], [now], colour)]
    return chart(traces, "toll (€)", "time plus toll (minutes)", x_range=ends, y_range=[15, 31])
