"""Driver noise: what drivers believe, the logit curve, overlapping routes and loops."""

import numpy as np

from eqcore.arrays import Floats
from eqcore.solving import Result
from eqcore.ui.lessons.charts import Figure, chart, upright
from eqcore.ui.lessons.exact import mean_trip
from eqcore.ui.lessons.noise import model as noise
from eqcore.ui.lessons.road_diagram import Stroke, diagram
from eqcore.viz.theme import BLUE, GREEN, GREY, ORANGE, VERMILION
from eqcore.viz.traces import Trace, dots, line, spots

_GAMMA = "driver noise γ (minutes)"
_BELIEFS = [-1, 21]  # minutes


def sketch() -> Figure:
    short, long = noise.TIMES
    strokes = [
        Stroke(f"<b>Short road</b><br>{short:g} min, misjudged by each driver", BLUE, "top", 0.16),
        Stroke(f"<b>Long road</b><br>{long:g} min, misjudged too", ORANGE, "bottom", -0.24),
    ]
    return diagram(noise.separate_roads(), strokes)


def beliefs(believed: Floats) -> Figure:
    """A dot a driver. Those above the diagonal think the short road quicker."""
    short = believed.argmin(axis=1) == 0
    small: Trace = {"size": 5, "opacity": 0.6, "line": {"width": 0}}
    cloud = {"cliponaxis": True, "hoverinfo": "skip", "hovertemplate": None}
    traces = [
        line(_BELIEFS, _BELIEFS, "", GREY, "dot"),
        spots(believed[short], BLUE, "takes the short road", **small) | cloud,
        spots(believed[~short], ORANGE, "takes the long road", **small) | cloud,
        spots(noise.TIMES, VERMILION, "the truth", symbol="x"),
    ]
    legend = {"itemsizing": "constant"}
    x, y = (f"believed time of the {road} road (minutes)" for road in ("short", "long"))
    return chart(traces, x, y, x_range=_BELIEFS, y_range=_BELIEFS, legend=legend)


def share_curve(gamma: float, counted: float) -> Figure:
    shares = [100 * noise.logit_share(stop) for stop in noise.GAMMAS]
    traces = [
        line(noise.GAMMAS, shares, "logit formula", GREEN),
        dots([gamma], [100 * counted], BLUE, "counted"),
    ]
    return chart(traces, _GAMMA, "on the short road (%)", y_range=[45, 102])


def overlap_roads(result: Result) -> Figure:
    assert result.network.coordinates is not None
    bow = 0.05 / (1 - result.network.coordinates[1, 0])
    lone, shared, own, _ = (
        f"{flow:,.0f} drivers<br>{minutes:g} min"
        for flow, minutes in zip(result.flows, result.times, strict=True)
    )
    strokes = [
        Stroke(lone, BLUE, "top", 0.3),
        Stroke(shared, ORANGE, "bottom"),
        Stroke("", ORANGE, bow=bow),
        Stroke(own.replace("drivers", "each"), ORANGE, "bottom", -bow),
    ]
    return diagram(result.network, strokes, result.flows)


def overlap_curve(shared: float) -> Figure:
    along = np.arange(noise.ROUTE_MINUTES + 1).tolist()
    logit = [100 * noise.overlap(minutes).flows[0] / noise.DRIVERS for minutes in along]
    stretches = [100 * noise.share_by_stretches(minutes) for minutes in along]
    traces = [
        line(along, logit, "logit", BLUE),
        line(along, stretches, "an error on each stretch", GREEN),
        dots([shared], [np.interp(shared, along, logit)], BLUE),
        dots([shared], [np.interp(shared, along, stretches)], GREEN),
    ]
    x, y = "minutes that two routes share", "on the lone route (%)"
    return chart(traces, x, y, y_range=[25, 55])


def loop_roads(result: Result) -> Figure:
    main = Stroke("5 min", BLUE, "top left")
    east = Stroke(f"{result.flows[2]:,.0f} laps<br>of 2 min", VERMILION, "right", -0.4)
    west = east._replace(label="")
    strokes = [main, main._replace(side="top"), east, west, west, east]
    return diagram(result.network, strokes, result.flows)


def loop_curves(gamma: float) -> Figure:
    traces = []
    for limit, colour in zip((*noise.WALK_LIMITS, None), (ORANGE, VERMILION, GREEN), strict=True):
        name = f"H = {limit} links" if limit else "acyclic"
        traces.append(line(noise.GAMMAS, noise.circling_trips(limit), name, colour))
        traces.append(dots([gamma], [mean_trip(noise.circling(gamma, limit))], colour))
    critical = upright(noise.circling_gamma(), "critical γ")
    return chart(traces, _GAMMA, "mean trip (minutes)", yaxis={"rangemode": "tozero"}, **critical)
