"""Induced demand: the road's curve crosses the people's, and the time against the width."""

import numpy as np

from eqcore.builders.textbook import constant, parallel
from eqcore.ui.lessons.charts import Figure, chart
from eqcore.ui.lessons.road_diagram import Stroke, diagram
from eqcore.ui.lessons.wider_road.model import EMPTY, WIDTHS, Town, equilibrium
from eqcore.viz.theme import BLUE, GREEN, GREY, ORANGE
from eqcore.viz.traces import Trace, dots, line


def sketch(town: Town) -> Figure:
    strokes = [
        Stroke(f"<b>Road</b><br>{EMPTY} min + 1 for every 100 drivers", BLUE, "top", 0.2),
        Stroke(f"<b>Train</b><br>always {town.train:g} min", ORANGE, "bottom", -0.2),
    ]
    return diagram(parallel([constant(EMPTY), constant(town.train)], town.people), strokes)


def road_curve(town: Town, name: str, colour: str = BLUE, dash: str = "solid") -> Trace:
    ends = [0, town.people]
    return line(ends, town.minutes(ends), name, colour, dash)


def crossing(town: Town, traces: list[Trace]) -> Figure:
    """The drivers that each time attracts, under other traces on the same axes."""
    longest = float(town._replace(width=1).minutes(town.people)[0])
    minutes = np.linspace(EMPTY, longest, 241)
    choice = line(town.drivers(minutes), minutes, "who would drive", GREEN)
    ranges = {"x_range": [0, town.people], "y_range": [EMPTY - 1, longest + 1]}
    return chart([choice, *traces], "drivers", "minutes by car", **ranges)


def widening(town: Town) -> Figure:
    old = town._replace(width=1)
    before, after = equilibrium(old), equilibrium(town)
    traces = [
        road_curve(old, "old road", GREY, "dash"),
        road_curve(town, "new road"),
        dots([before.car_trips], before.times, GREY),
        dots([before.car_trips], town.minutes(before.car_trips), ORANGE),
        dots([after.car_trips], after.times, BLUE),
    ]
    return crossing(town, traces)


def time_curves(town: Town) -> Figure:
    towns = [town._replace(width=width) for width in WIDTHS]
    drivers = equilibrium(towns[0]).car_trips
    traces = [
        line(WIDTHS, [each.minutes(drivers)[0] for each in towns], "promised", ORANGE, "dash"),
        line(WIDTHS, [equilibrium(each).times[0] for each in towns], "once people switch", BLUE),
        dots([town.width], town.minutes(drivers), ORANGE),
        dots([town.width], equilibrium(town).times, BLUE),
    ]
    ranges = {"x_range": [WIDTHS[0], WIDTHS[-1]], "y_range": [EMPTY, town.train + 1]}
    return chart(traces, "width (the old road is 1)", "minutes by car", **ranges)
