"""A result as one HTML file, which opens with no network."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path
from string import Template

import numpy as np
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from eqcore.solving.result import Result, mean_trip_time
from eqcore.viz import theme
from eqcore.viz.layers import TIMES, flow_unit, flows_layer
from eqcore.viz.sizes import sizes
from eqcore.viz.still_map import MapGeometry, links_figure

_PAGE = Path(__file__).with_name("report.html")
_LISTED = 20
_MAX_TRACE_POINTS = 1000
_VERDICTS = {
    "converged": "The solve converged.",
    "stopped": "The solve stopped before it converged: these flows are not yet the equilibrium.",
    "infeasible": "The demand does not fit the capacities, so there is no equilibrium. "
    "The maps show only the last flows that were tried.",
}


def report_html(result: Result) -> str:
    """The totals, the warnings, maps of flows and times, the convergence and the fullest links."""
    network, columns = result.network, result.link_columns()
    capacity, free_flow = columns["capacity"], columns["free_flow_time"]
    limited = network.congestible
    with np.errstate(over="ignore"):
        load = np.divide(result.flows, capacity, out=np.zeros(len(capacity)), where=limited)
        slowing = np.divide(result.times, free_flow, out=np.ones(len(load)), where=free_flow > 0)
    rows = [
        (
            network.link_label(link),
            network.link_names[link],
            _number(result.flows[link]),
            _number(capacity[link]) if limited[link] else "no limit",
            _number(result.times[link]),
            _number(free_flow[link]),
        )
        for link in range(network.link_count)
    ]
    fullest = result.bottlenecks or np.argsort(-load, kind="stable")
    hover = [_hover(*row) for row in rows]
    draw = partial(links_figure, MapGeometry(network), flows=result.flows, hover=hover)
    schematic = network.coordinates is None
    return Template(_PAGE.read_text(encoding="utf-8")).substitute(
        name=escape(network.name),
        model=result.model.name,
        status=result.status,
        verdict=_VERDICTS[result.status],
        warnings="".join(f"<li>{escape(sentence)}</li>" for sentence in result.warnings),
        totals=_rows(_totals(result)),
        settings=_rows(_settings(result)),
        schematic="The network has no coordinates, so its maps are schematic." if schematic else "",
        flows=_embedded(draw(flows_layer(network), values=load), "flows"),
        times=_embedded(draw(TIMES, values=slowing), "times"),
        convergence=_convergence(result),
        listed="Bottlenecks" if result.bottlenecks else "Fullest links",
        links=_rows(rows[link] for link in fullest[:_LISTED]),
        credit=escape(network.credit),
        plotly=get_plotlyjs(),
    )


def _totals(result: Result) -> list[tuple[str, str]]:
    numbers = [("Trips", result.trips, 8)]
    by_class = result.summary().get("classes", {})
    numbers += [(f"Trips of the class {name}", trips, 8) for name, trips in by_class.items()]
    if result.status != "infeasible" and result.trips:
        by_car = " by car" if result.model.mode_noise else ""
        if by_car:
            numbers.append(("Trips by car", result.car_trips, 8))
            numbers.append(("Share by car (%)", 100 * result.car_trips / result.trips, 3))
        if (mean := mean_trip_time(result)) is not None:
            numbers.append((f"Mean trip{by_car} (minutes)", mean, 4))
        numbers += [
            (f"Total travel time{by_car} (minutes)", result.total_travel_time, 8),
            ("Objective", result.objective, 8),
            ("Lower bound", result.lower_bound, 8),
            ("Relative gap", result.relative_gap, 3),
        ]
    if result.wardrop_gap is not None:
        numbers.append(("Wardrop gap", result.wardrop_gap, 3))
    if result.min_capacity_scale is not None:
        numbers.append(("Least capacity scale that fits", result.min_capacity_scale, 8))
    return [(words, _number(value, digits)) for words, value, digits in numbers]


def _settings(result: Result) -> list[tuple[str, str]]:
    model, network = result.model, result.network
    solved = replace(model, max_links=result.max_links)
    for name in ("toll_factor", "distance_factor"):
        if getattr(model, name) is None and getattr(network, name):
            solved = replace(solved, **{name: getattr(network, name)})
    return [
        ("Network", ", ".join(sizes(network))),
        ("Flows and capacities count", flow_unit(network)),
        ("Model", model.name),
        ("Settings", ", ".join(solved.labels()) or "the defaults"),
        ("Method", f"{result.method}, {result.iterations:,} iterations, {result.seconds:.3g} s"),
    ]


def _convergence(result: Result) -> str:
    trace = [point for point in result.trace if 0 < point.relative_gap < np.inf]
    if len(trace) < 2:
        return "<p>There were too few iterations to draw a curve.</p>"
    shown = [*trace[: -1 : len(trace) // _MAX_TRACE_POINTS + 1], *trace[-1:]]
    curve = go.Scatter(x=[p.iteration for p in shown], y=[p.relative_gap for p in shown])
    axes = {"xaxis": {"title": "Iteration"}, "yaxis": {"title": "Relative gap", "type": "log"}}
    return _embedded(go.Figure([curve], theme.layout(height=300, **axes)), "convergence")


def _hover(link: str, name: str, flow: str, capacity: str, time: str, free_flow: str) -> str:
    return (
        f"{theme.label(name)} {theme.label(link)}<br>flow {flow}, capacity {capacity}"
        f"<br>{time} minutes, {free_flow} at free flow"
    )


def _embedded(figure: go.Figure, name: str) -> str:
    # Plotly's JSON escapes "<", so no name can close the script that holds it.
    html = figure.to_html(config=theme.CONFIG, include_plotlyjs=False, full_html=False, div_id=name)
    return str(html)


def _rows(rows: Iterable[Sequence[str]]) -> str:
    cells = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows)
    return "\n".join(f"<tr>{row}</tr>" for row in cells)


def _number(value: float, digits: int = 4) -> str:
    if 1000 <= abs(value) < 1e15:
        return f"{value:,.0f}"
    return f"{value:.{3 if abs(value) < 0.01 else digits}g}"
