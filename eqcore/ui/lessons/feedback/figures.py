"""The planner's loop as a cobweb, and its rounds beside the solver's iterations."""

import numpy as np

from eqcore.ui.lessons.charts import Figure, chart
from eqcore.ui.lessons.feedback.model import ROUNDS, Loop, convex_solve
from eqcore.ui.lessons.wider_road.figures import crossing, road_curve
from eqcore.ui.lessons.wider_road.model import Town, equilibrium
from eqcore.viz.theme import BLUE, GREY, VERMILION
from eqcore.viz.traces import dots, line


def cobweb(town: Town, rounds: Loop) -> Figure:
    """Across to the drivers that a time attracts, then up or down to the next assumed time."""
    drivers, minutes = np.repeat(rounds.drivers, 2), np.repeat(rounds.assumed, 2)
    path = line(np.append(0, drivers[:-1]), minutes, "the loop", VERMILION)
    path["line"]["width"] = 1.5
    rest = equilibrium(town)
    traces = [
        road_curve(town, "the road", GREY),
        path,
        dots([rest.car_trips], rest.times, BLUE),
        dots(rounds.drivers[-1:], rounds.assumed[-1:], VERMILION, size=10),
    ]
    return crossing(town, traces)


def race(town: Town, rounds: Loop) -> Figure:
    solver = convex_solve(town)
    ends = [0.5, ROUNDS + 0.5]
    traces = [line(ends, [equilibrium(town).car_trips] * 2, "", BLUE, "dot")]
    for name, drivers, colour in (
        ("the loop", rounds.drivers, VERMILION),
        ("the convex solve", solver, BLUE),
    ):
        counted = np.arange(1, len(drivers) + 1)
        traces.append(line(counted, drivers, name, colour, mode="lines+markers", cliponaxis=False))
    return chart(traces, "round", "drivers", x_range=ends, y_range=[0, town.people])
