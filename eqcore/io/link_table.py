"""A network as one table, in a CSV file or a workbook: each row is one directed link."""

import re
from dataclasses import replace
from difflib import get_close_matches
from glob import escape

from eqcore import limits
from eqcore.arrays import Floats
from eqcore.io import names
from eqcore.io.columns import Columns
from eqcore.io.files import File
from eqcore.io.formats import DEMAND_NAMES, LINK_NAMES
from eqcore.io.geometry import with_geometry
from eqcore.io.links import cost_fields, graph_fields, label_fields, link_ends
from eqcore.io.options import METRES, METRES_A_MINUTE, MINUTES, Options
from eqcore.io.sheets import WORKBOOKS
from eqcore.io.tables import missing_columns, read_table
from eqcore.io.text import loose_spelling, quoted
from eqcore.io.trip_table import has_demand_sheet
from eqcore.io.units import column_unit, travel_minutes, unit_warnings
from eqcore.network import Demand, Id, Network

_ENDINGS = rf"(?i)(^|[ _.-])({'|'.join(LINK_NAMES)})$"


def read(file: File, options: Options) -> Network:
    """Times are minutes, unless the heading or the options give another unit."""
    links = read_table(file, names.LINKS, ("from node", "to node"), limits.LINKS)
    timed = "free-flow time" in links.cells or not {"length", "speed"} <= links.cells.keys()
    needed = ["free-flow time"] * timed + ["capacity"]
    if missing := [name for name in needed if name not in links.cells]:
        raise missing_columns(links.label, missing, links.header)
    tails, heads = link_ends(links)
    length = links.numbers("length", 0.0 if timed else None)
    length_unit = column_unit(links, "length", METRES, options, "" if timed else None)
    free_flow = (
        _given_times(links, options) if timed else _times(links, length, length_unit, options)
    )
    costs = cost_fields(links, free_flow, links.numbers("capacity"))
    network = Network(
        name=_prefix(file) or file.stem,
        demand=Demand.none(),
        length=length,
        length_unit=length_unit,
        warnings=[*links.warnings, *_misspelt(links), *_look_alikes(tails + heads)],
        **graph_fields(tails, heads),
        **label_fields(links),
        **costs,
    )
    own_sheets = [file] * file.matches(*WORKBOOKS)
    network = with_geometry(network, own_sheets + _companions(file, "node", "nodes", "coordinates"))
    return replace(network, warnings=[*network.warnings, *unit_warnings(network, timed=timed)])


def trips_beside(file: File, options: Options) -> list[File]:
    """A sheet of the same workbook; or NAME_demand.csv and the like, beside NAME_links.csv."""
    return [file] if has_demand_sheet(file) else _companions(file, *DEMAND_NAMES)


def _given_times(links: Columns, options: Options) -> Floats:
    unit = column_unit(links, "free-flow time", MINUTES, options, "min")
    return links.numbers("free-flow time") * MINUTES[unit]


def _times(links: Columns, length: Floats, length_unit: str, options: Options) -> Floats:
    unit = column_unit(links, "speed", METRES_A_MINUTE, options, None)
    return travel_minutes(
        links, length * METRES[length_unit], links.numbers("speed") * METRES_A_MINUTE[unit]
    )


def _prefix(file: File) -> str:
    """NAME, of NAME_links.csv."""
    return re.sub(_ENDINGS, "", file.stem)


def _companions(file: File, *words: str) -> list[File]:
    prefix = escape(_prefix(file).lower()) + "[ _.-]" * bool(_prefix(file))
    suffixes = ("csv", "tsv", "txt", "xlsx", "omx", "tntp", "geojson")
    return file.beside(*(f"{prefix}{word}.{suffix}" for word in words for suffix in suffixes))


def _misspelt(links: Columns) -> list[str]:
    """A slip in the heading of an optional column would otherwise change the answer unseen."""
    known = {word for words in names.LINKS.values() for word in words}
    absent = {w: n for n in ("B", "power") if n not in links.cells for w in names.LINKS[n]}
    return [
        f"The column {quoted(heading)} was ignored. If it is the {absent[close[0]]}, call it that."
        for heading in links.header
        if (word := names.spelling(heading)[0]) not in known
        and (close := get_close_matches(word, absent, cutoff=0.8))
    ]


def _look_alikes(nodes: list[Id]) -> list[str]:
    """With no list of nodes to check against, a slip in an id makes a new node."""
    seen: dict[str, Id] = {}
    for node in dict.fromkeys(nodes):
        if (other := seen.setdefault(loose_spelling(node), node)) != node:
            return [
                f"{quoted(other)} and {quoted(node)} were read as two nodes. If they are one, "
                "spell it one way."
            ]
    return []
