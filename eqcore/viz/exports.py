"""A result as the bytes of a file, for the command line and the download menu alike."""

from eqcore.io.demand_out import DEMAND_OUT_FORMATS
from eqcore.io.results import LINK_FORMATS, TIME_FORMATS
from eqcore.io.writing import csv_bytes
from eqcore.loading.shortest.skims import zone_times
from eqcore.solving import Result
from eqcore.solving.generalised_cost import class_costs
from eqcore.solving.step import TracePoint


def links(suffix: str, result: Result) -> bytes:
    """The link table, in one of `LINK_FORMATS`."""
    return LINK_FORMATS[suffix](result.network, result.link_columns())


def times(suffix: str, result: Result) -> bytes:
    """The times between zones, in one of `TIME_FORMATS`.

    `time` is over all links. `time_CLASS` is over those open to a class, with its priced toll and
    distance: the cost that it chooses routes by.
    """
    network = result.network
    matrices = {"time": zone_times(network, result.times)}
    for own in network.classes:
        costs = result.times + class_costs(network, result.model, own)
        matrices[f"time_{own.name}"] = zone_times(network, costs, own)
    return TIME_FORMATS[suffix](network, matrices)


def demand(suffix: str, result: Result) -> bytes:
    """The trips by pair of zones, in one of `DEMAND_OUT_FORMATS`."""
    return DEMAND_OUT_FORMATS[suffix](result.network, result.demand_frame())


def trace(result: Result) -> bytes:
    """CSV with a row for each iteration."""
    by_field = zip(*result.trace, strict=True)
    return csv_bytes(dict(zip(TracePoint._fields, by_field, strict=True)))


def report(result: Result) -> bytes:
    """One HTML file."""
    from eqcore.viz.report import report_html

    return report_html(result).encode()
