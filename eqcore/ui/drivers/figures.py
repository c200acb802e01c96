"""The logit dynamics as a recording with its charts, and the two charts for small networks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import log10
from typing import Any

import numpy as np
import plotly.graph_objects as go

from eqcore.arrays import dot
from eqcore.dynamics import Drivers, MeanField
from eqcore.dynamics.studies import Descent, LongRun, distance
from eqcore.solving import Result
from eqcore.viz import theme
from eqcore.viz.layers import Chart
from eqcore.viz.recording import Frame, Recording
from eqcore.viz.theme import BLUE, GREEN, GREY, ORANGE, PINK
from eqcore.viz.traces import chart, faint, line

DAYS = 20
SMALL_LINKS = 100
_NEAREST = 1e-3  # per cent: the foot of the logarithmic axis
_NOTHING = 1e-14  # lets a line run off that axis, where a 0 would break it
_BARS_A_SPREAD = 2.5
_STUDY_HEIGHT = 400


@dataclass(frozen=True)
class DriversFrame(Frame):
    changes: Mapping[int, list[int]]  # the routes of those in view who are on a new one
    exact: Mapping[str, list[float]] | None  # a small network's flows and times, not packed


@dataclass(frozen=True, eq=False, kw_only=True)
class DriversRecording(Recording):
    """Its `result` is the equilibrium that the drivers are heading for."""

    link: int  # the one whose flow is charted


def frame(
    day: float,
    drivers: Drivers,
    field: MeanField,
    answer: Result,
    link: int,
    changes: Mapping[int, list[int]],
) -> DriversFrame:
    flows, smooth = drivers.flows, field.flows
    times = drivers.times(flows)
    mean = dot(flows, times) / answer.trips
    packed = Frame.of(
        day,
        f"day {day:.2f} · mean trip {mean:,.2f} min · {drivers.revisions:,} second thoughts",
        flows,
        times,
        flow=flows[link],
        mean_flow=smooth[link],
        distance=100 * distance(flows, answer) + _NOTHING,
        mean_distance=100 * distance(smooth, answer) + _NOTHING,
    )
    small = len(flows) <= SMALL_LINKS and np.isfinite(times).all()
    exact = {"flows": flows.tolist(), "times": times.tolist()} if small else None
    return DriversFrame(**vars(packed), changes=changes, exact=exact)


def link_name(answer: Result, link: int) -> str:
    network = answer.network
    ends = network.link_label(link).replace("->", "→")
    return f"{network.link_names[link]} ({ends})" if network.link_names[link] else f"link {ends}"


def charts(recording: Recording) -> tuple[Chart, Chart]:
    """One link's flow, and the whole network's distance from equilibrium, day by day."""
    assert isinstance(recording, DriversRecording) and recording.result is not None
    rest = float(recording.result.flows[recording.link])
    flows = [rest, *_seen(recording, "flow"), *_seen(recording, "mean_flow")]
    room = max(0.08 * (max(flows) - min(flows)), 0.005 * rest) or 1.0
    level = line([0, DAYS], [rest, rest], "solver's equilibrium", GREY, "dash")
    furthest = max(*_seen(recording, "distance"), *_seen(recording, "mean_distance"), 1.0)
    flow = Chart(
        title=f"Flow on {link_name(recording.result, recording.link)}",
        traces=[*_pair("flow"), level],
        layout=_layout("trips", range=[min(flows) - room, max(flows) + room]),
    )
    ends = [log10(_NEAREST) - 0.1, log10(furthest) + 0.2]
    layout = _layout("% of the traffic", type="log", range=ends, dtick=1)
    title = "Distance from the equilibrium, over all links"
    return flow, Chart(title=title, traces=_pair("distance"), layout=layout)


def lyapunov(fall: Descent, least: float, rate: float) -> go.Figure:
    days = fall.times / rate
    traces = [
        line(days, fall.objectives, "objective" if fall.exact else "objective, at most", ORANGE),
        line(days[[0, -1]], [least] * 2, "solver's equilibrium", GREY, "dash"),
    ]
    return chart(traces, "day", "trip-minutes", height=_STUDY_HEIGHT, yaxis={"tickformat": ",.9~g"})


def histograms(runs: Sequence[LongRun], rest: float) -> go.Figure:
    """Each has the same area, so that a narrower one is taller."""
    traces = []
    for run, colour in zip(runs, (PINK, GREEN, BLUE), strict=False):
        spread = float(run.flows.std())
        # Flows come in whole drivers, and bars of any other width would show false teeth.
        width = run.grain * max(round(spread / _BARS_A_SPREAD / run.grain), 1)
        low, high = run.flows.min(), run.flows.max()
        edges = np.arange(low - run.grain / 2 - width, high + 2 * width, width)
        heights = np.histogram(run.flows, edges, density=True)[0]
        name = f"{run.drivers:,} drivers: ± {spread:,.3g}"
        trace = line(edges[:-1], heights, name, colour, fill="tozeroy", fillcolor=faint(colour))
        trace |= {"hoverinfo": "skip", "hovertemplate": None}
        traces.append(trace | {"line": {"color": colour, "shape": "hv"}})
    figure = chart(
        traces, "flow (trips)", "how often", height=_STUDY_HEIGHT, yaxis={"showticklabels": False}
    )
    return figure.add_vline(rest, line={"color": GREY, "dash": "dash"})


def _seen(recording: Recording, number: str) -> list[float]:
    return [value for shot in recording.frames if (value := shot.numbers[number]) is not None]


def _pair(number: str) -> list[dict[str, Any]]:
    return [
        line("at", number, "drivers", BLUE) | {"line": {"color": BLUE, "width": 2}},
        line("at", f"mean_{number}", "mean field", ORANGE),
    ]


def _layout(unit: str, **yaxis: Any) -> dict[str, Any]:
    return theme.layout(
        xaxis={"range": [0, DAYS], "title": {"text": "day", "standoff": 4}, "automargin": False},
        yaxis={"title": {"text": unit, "standoff": 4}, "automargin": False, "tickformat": ",~r"}
        | yaxis,
        showlegend=True,
        margin={"l": 62, "t": 24, "b": 40},
    )
