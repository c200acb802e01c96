"""What the readers of link lists share: from columns to a network."""

from collections.abc import Collection
from typing import Any

from eqcore import limits
from eqcore.arrays import Floats
from eqcore.errors import InputError
from eqcore.io.parsing.column_names import SIDED, TRIPS, Names, find_columns, spelling
from eqcore.io.parsing.columns import Columns
from eqcore.io.parsing.conventions import Conventions
from eqcore.io.parsing.curves import curve_fields, take_curves
from eqcore.io.parsing.files import File
from eqcore.io.parsing.options import ReadOptions
from eqcore.io.parsing.tables import read_table
from eqcore.io.parsing.text import parse_id, parse_number, quoted
from eqcore.io.parsing.units import count_warnings, says_per_lane
from eqcore.network import LINK_COLUMNS, Id, Network
from eqcore.network.columns import NO_CAPACITY, NO_CURVE_CAPACITY
from eqcore.network.curves import BPR, congestible_links

_WHOLE = ("totalcapacity", "linkcapacity")


def read_links(file: File, names: Names) -> Columns:
    """The rows as the file has them. One with no id goes by its number."""
    links = read_table(file, names, ("from node", "to node"), limits.LINKS)
    measures = [name for name in links.cells if name.startswith(SIDED)]
    if not measures and "trips" in find_columns(links.header, TRIPS):
        raise InputError(
            f"{links.label} holds trips, not links. Give the table of links as the network, and "
            "this file with --trips."
        )
    codes = {parse_number(cell, ".") for cell in set(links.cells.get("direction", ())) if cell}
    if not (codes <= {0, 1, -1} or any(name.endswith(" BA") for name in links.cells)):
        links.forget("direction")  # such as a point of the compass
    take_curves(links)
    ids = links.text("link id")
    links.cells["link id"] = [cell or str(row) for row, cell in enumerate(ids, 1)]
    link_ends(links)
    links.check()
    return links


def prefer_speeds(links: Columns, vague: Collection[str]) -> None:
    """A `vague` heading gives the free-flow time only where lengths and speeds do not."""
    heading = links.headings.get("free-flow time", "")
    if spelling(heading)[0] in vague and "length" in links and "speed" in links:
        links.forget("free-flow time")


def capacity_basis(links: Columns, conventions: Conventions, options: ReadOptions) -> str:
    """For a lane or a link: as the user says, else the heading, else the program's habit."""
    heading = links.headings.get("capacity", "")
    if options.capacity_per:
        return options.capacity_per
    if says_per_lane(heading):
        return "lane"
    if spelling(heading)[0] in _WHOLE:
        return "link"
    per = conventions.tool.capacity_per
    superseded = all(links.cells.get("whole capacity", [""]))
    if conventions.tool.title and "capacity" in links and "lanes" in links and not superseded:
        words = "one lane" if per == "lane" else "all lanes"
        conventions.apply(f"capacity is for {words}", "--capacity-per")
    return per


def whole_capacities(
    links: Columns, per: str, *, settled: bool
) -> tuple[Floats, Floats | None, list[str]]:
    """Capacities for all lanes, the lanes if they were read, and warnings.

    Unless the basis is `settled`, a column of lanes stays unread, and so gets a warning.
    """
    capacity, warnings = links.numbers("capacity"), count_warnings(links, "capacity")
    if "lanes" not in links:
        if per == "lane":
            unit = quoted(links.unit("capacity") or "vehicles a lane")
            warnings.append(
                f"{links.label} gives the capacity in {unit}, and has no column `lanes`. "
                "Each link was given one lane."
            )
        return capacity, None, warnings
    if per == "link" and not settled and spelling(links.headings["capacity"])[0] not in _WHOLE:
        advice = "The capacity is that of all lanes: if it is not, give --capacity-per lane."
        links.use.advice[links.headings["lanes"]] = advice
        return capacity, None, warnings
    lanes = links.numbers("lanes", None if per == "lane" else 1.0)
    return capacity * lanes if per == "lane" else capacity, lanes, warnings


def link_ends(links: Columns) -> tuple[list[Id], list[Id]]:
    """The ids of each link's nodes. From here on, faults name the link."""
    if not len(links):
        raise InputError(f"{links.label} has no links. Give one row for each link.")
    limits.LINKS.check(len(links), links.label)
    tails, heads = links.ids("from node"), links.ids("to node")
    links.subject = lambda row: f"link {tails[row]} -> {heads[row]}"
    return tails, heads


def cost_fields(links: Columns, free_flow: Floats, capacity: Floats) -> dict[str, Any]:
    """Every link column but the length, once the table is found free of faults."""
    fields = {"free_flow": free_flow, "capacity": capacity, **curve_fields(links)}
    for name, column in LINK_COLUMNS.items():
        if name not in (*fields, "length"):
            fields[name] = links.numbers(column.label, column.default, signed=column.signed)
    # A faulty cell is NaN, and must not hide a second fault of the same link.
    closed = (capacity == 0) & congestible_links(
        fields["curve"], free_flow, fields["b"], fields["power"]
    )
    zeros = int((capacity == 0).sum())
    found = "has capacity 0"
    if harmless := zeros - closed.sum():
        found += f", as do {harmless:,} links that cannot congest ({zeros:,} in all)"
    links.fault(closed & (fields["curve"] == BPR), found, NO_CAPACITY)
    links.fault(closed & (fields["curve"] != BPR), found, NO_CURVE_CAPACITY)
    links.check()
    return fields


def label_fields(links: Columns) -> dict[str, Any]:
    """`link_ids` and `link_names`."""
    return {
        "link_ids": list(map(parse_id, links.text("link id"))),
        "link_names": links.text("name"),
    }


def priced_tolls(network: Network) -> tuple[Floats, float]:
    """Tolls and their factor with the charges folded in, for formats that have only tolls."""
    if network.charge.any():
        return network.toll * network.toll_factor + network.charge, 1.0
    return network.toll, network.toll_factor
