"""Selfish against best for all: the two roads, and the mean trip against the toll."""

from eqcore.solving import Result
from eqcore.ui.lessons.anarchy.model import DEMAND, MINUTES, Anarchy, ring_and_bridge
from eqcore.ui.lessons.charts import Figure, chart
from eqcore.ui.lessons.exact import mean_trip
from eqcore.ui.lessons.road_diagram import Stroke, diagram, traffic
from eqcore.viz.theme import BLUE, GREEN, GREY, ORANGE
from eqcore.viz.traces import dots, line


def sketch() -> Figure:
    bridge = f"<b>Bridge</b><br>0 min when empty, {MINUTES:g} min with {DEMAND:,.0f} drivers"
    strokes = [
        Stroke(f"<b>Ring road</b><br>always {MINUTES:g} min", ORANGE, "top", 0.2),
        Stroke(bridge, BLUE, "bottom", -0.2),
    ]
    return diagram(ring_and_bridge(1), strokes)


def roads(result: Result) -> Figure:
    flows, toll = result.flows, result.network.charge[1]
    bridge = traffic("Bridge", flows[1], result.times[1] - toll)
    strokes = [
        Stroke(traffic("Ring road", flows[0], result.times[0]), ORANGE, "top", 0.2),
        Stroke(bridge + (f" + toll {toll:g}" if toll else ""), BLUE, "bottom", -0.2),
    ]
    return diagram(result.network, strokes, flows)


def toll_curve(case: Anarchy, result: Result) -> Figure:
    ends = case.tolls[[0, -1]]
    traces = [
        line(ends, [mean_trip(case.selfish)] * 2, "selfish", GREY, "dot"),
        line(ends, [mean_trip(case.best)] * 2, "best for all", GREEN, "dash"),
        line(case.tolls, case.trips, "with a toll", BLUE),
        dots(result.network.charge[1:], [mean_trip(result)], BLUE),
    ]
    x, y = "toll on the bridge (minutes)", "mean trip (minutes)"
    return chart(traces, x, y, x_range=ends, y_range=[0, 1.05 * case.trips.max()])
