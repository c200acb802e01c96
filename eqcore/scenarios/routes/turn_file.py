"""A result's turning flows as a file."""

from math import inf

from eqcore.io.writing import csv_bytes
from eqcore.scenarios.routes.choices import RouteChoice
from eqcore.scenarios.routes.turning import count_turns
from eqcore.solving import Result
from eqcore.work import finish


def turns_csv(result: Result) -> bytes:
    """The table of `turning_flows`, with a ban spelled as a table of turns spells it."""
    columns = finish(count_turns(RouteChoice(result))).columns(result.network)
    penalties = ["banned" if minutes == inf else minutes for minutes in columns["penalty"].tolist()]
    return csv_bytes(columns | {"penalty": penalties})
