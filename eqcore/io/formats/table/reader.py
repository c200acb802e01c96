"""A network as one table, in a CSV file or a workbook: a row for each link, or for each street."""

import re
from dataclasses import replace
from glob import escape

import numpy as np

from eqcore import limits
from eqcore.arrays import Floats
from eqcore.errors import InputError
from eqcore.io.formats.registry import DEMAND_NAMES, LINK_NAMES, demand_files
from eqcore.io.formats.table.trips import demand_sheets
from eqcore.io.parsing import column_names
from eqcore.io.parsing.centroids import CENTROID_COLUMNS, crossable, marked_centroids
from eqcore.io.parsing.columns import Columns
from eqcore.io.parsing.conventions import Conventions, recognise
from eqcore.io.parsing.directions import one_way_rows
from eqcore.io.parsing.files import File
from eqcore.io.parsing.geometry import with_geometry
from eqcore.io.parsing.links import (
    capacity_basis,
    cost_fields,
    label_fields,
    link_ends,
    prefer_speeds,
    read_links,
    whole_capacities,
)
from eqcore.io.parsing.options import METRES, METRES_A_MINUTE, MINUTES, ReadOptions
from eqcore.io.parsing.plausibility import Measures, unit_warnings
from eqcore.io.parsing.sheets import WORKBOOKS
from eqcore.io.parsing.tables import missing_columns, read_table, refuse_rivals
from eqcore.io.parsing.text import loose_spelling, parse_number, quoted
from eqcore.io.parsing.units import UNIT_WORDS, measured, stated_unit, travel_minutes
from eqcore.io.parsing.uses import open_rows
from eqcore.network import Demand, Id, Network, graph_fields
from eqcore.network.columns import USUAL_B, USUAL_POWER

_ENDINGS = rf"(?i)(^|[ _.-])({'|'.join(LINK_NAMES)})$"
_DIRECTIONS = ("directed", "direction", "dir", "dirflag", "oneway", "twoway", "bidirectional")
_STEEPEST = 20  # a larger number is no B or power
_ABOUT_A_NETWORK = re.compile(r"(?i)(?<![a-z])(link|node|zone|from|origin|turn)")


def read(file: File, options: ReadOptions) -> Network:
    """Times are minutes, unless the heading or the options give another unit."""
    links = read_links(file, column_names.STREETS)
    conventions = recognise(links, options, "table")
    prefer_speeds(links, ("cost",))
    links = one_way_rows(links, conventions, options)
    by_speed = {"length", "speed"} <= links.cells.keys()
    needed = ["capacity"] if by_speed else ["free-flow time", "capacity"]
    if missing := [name for name in needed if name not in links.cells]:
        raise missing_columns(links.label, missing, links.header)
    refuse_rivals(links, column_names.LINKS, "B", "power")
    links, left_out, vehicles = open_rows(links, conventions, options)
    tails, heads = link_ends(links)
    free_flow, length, length_unit, measures = _times(links, conventions, options)
    per = capacity_basis(links, conventions, options)
    capacity, lanes, doubts = whole_capacities(links, per, settled=_settled(conventions, options))
    _advise(links)
    costs = cost_fields(links, free_flow, capacity)
    network = Network(
        name=_prefix(file) or file.stem,
        demand=Demand.none(),
        classes=vehicles,
        length=length,
        length_unit=length_unit,
        warnings=[*links.warnings, *left_out, *doubts, *_look_alikes(tails + heads)],
        **costs,
        **graph_fields(tails, heads),
        **label_fields(links),
    )
    own_sheets = [file] if file.matches(*WORKBOOKS) else []
    node_files = _named_beside(file, "node", "nodes", "coordinates")
    network = with_geometry(network, own_sheets + node_files)
    network = _with_centroids(network, node_files, conventions, options)
    units = unit_warnings(network, measures._replace(lanes=lanes, capacity_per=per))
    return replace(network, warnings=[*units, *conventions.notices(file.name), *network.warnings])


def trips_beside(file: File, options: ReadOptions) -> list[File]:
    """A sheet of the same workbook; or NAME_demand.csv and the like, beside NAME_links.csv."""
    return [file] if demand_sheets(file) else _named_beside(file, *DEMAND_NAMES)


def companions(file: File) -> list[File]:
    """The files that belong with it, in a folder that may hold anything else too."""
    if prefix := _prefix(file):
        found = file.beside(escape(prefix.lower()) + "[ _.-]*")
    else:
        others = file.beside("*")
        names = tuple(_prefix(f) for f in others if _prefix(f) not in ("", f.stem))
        found = [f for f in others if not f.name.startswith(names)]
        found = [f for f in found if demand_files([f]) or _ABOUT_A_NETWORK.search(f.first_line())]
    return [other for other in found if not _holds_links(other)]


def _holds_links(file: File) -> bool:
    header = re.split(r"[,;\t]", file.first_line().replace('"', ""))
    found = column_names.find_columns(header, column_names.LINKS).keys()
    return found >= {"from node", "to node", "capacity", "free-flow time"}


def _prefix(file: File) -> str:
    """NAME, of NAME_links.csv."""
    return re.sub(_ENDINGS, "", file.stem)


def _named_beside(file: File, *words: str) -> list[File]:
    prefix = escape(_prefix(file).lower()) + "[ _.-]" if _prefix(file) else ""
    suffixes = ("csv", "tsv", "txt", "xlsx", "omx", "tntp", "geojson")
    return file.beside(*(f"{prefix}{word}.{suffix}" for word in words for suffix in suffixes))


def _settled(conventions: Conventions, options: ReadOptions) -> bool:
    """Has anyone said what the capacities are for?"""
    return bool(conventions.tool.title or options.capacity_per or options.conventions)


def _times(
    links: Columns, conventions: Conventions, options: ReadOptions
) -> tuple[Floats, Floats, str, Measures]:
    """Minutes, lengths and their unit. A link with no time takes its length over its speed."""
    timed = links.filled("free-flow time") | (not {"length", "speed"} <= links.cells.keys())
    unit = stated_unit(links, "free-flow time", options) or "min"
    minutes = measured(links, "free-flow time", unit, None if timed.all() else 0.0) * MINUTES[unit]
    units: dict[str, str] = {}
    for name, habit in (("length", "m"), ("speed", "kph")):
        needed = not timed.all()
        units[name] = stated_unit(links, name, options, needed=needed) or ""
        if not units[name] and conventions.tool.metres and name in links:
            units[name] = habit
            if needed or name == "length":
                conventions.apply(f"{name}s are in {UNIT_WORDS[habit]}", f"--{name}-unit")
    length = measured(links, "length", units["length"], 0.0)
    if timed.all():
        links.pass_over("speed")
        return minutes, length, units["length"], Measures(assumed_length=conventions.tool.metres)
    if lacking := [name for name, unit in units.items() if not unit]:
        links.fault(~timed & timed.any(), "has no free-flow time", "Fill in the empty cell.")
        links.check()
        raise InputError(
            f"{links.label} gives no unit for the {' or the '.join(lacking)}. Put it in brackets "
            f"after the heading, or give {' and '.join(f'--{name}-unit' for name in lacking)}."
        )
    for name in units:
        links.fault(~timed & ~links.filled(name), f"has no {name}", "Fill in the empty cell.")
    speed = measured(links, "speed", units["speed"], np.nan)
    metres = np.where(timed, 0, length * METRES[units["length"]])
    pace = np.where(timed, 1, speed * METRES_A_MINUTE[units["speed"]])
    measures = Measures(timed, speed, units["speed"])
    return minutes + travel_minutes(links, metres, pace), length, units["length"], measures


def _advise(links: Columns) -> None:
    """What a column that was meant to count has left in its place."""
    usual = {"B": USUAL_B, "power": USUAL_POWER}
    notes = [f"With no column `{n.lower()}`, it is {usual[n]:g}." for n in usual if n not in links]
    for heading in links.others():
        if column_names.spelling(heading)[0] in _DIRECTIONS:
            links.use.advice[heading] = "Each row is one link: a two-way road takes two rows."
        elif 0 <= parse_number(next(filter(None, links.use.columns[heading])), ".") <= _STEEPEST:
            links.use.advice[heading] = " ".join(notes)


def _with_centroids(
    network: Network, files: list[File], conventions: Conventions, options: ReadOptions
) -> Network:
    marking = [f for f in files if re.search(r"(?i)centroid|type", f.first_line())]
    if not marking or marking[0].matches("*.geojson"):
        return network
    names = {**column_names.NODES, **CENTROID_COLUMNS}
    nodes = read_table(marking[0], names, ("node id",), limits.NODES)
    marked = zip(nodes.ids("node id"), marked_centroids(nodes).tolist(), strict=True)
    centroids = {node for node, is_centroid in marked if is_centroid}
    nodes.check()
    centroid = np.array([node in centroids for node in network.node_ids])
    limits.ZONES.check(int(centroid.sum()), nodes.label)
    through = crossable(centroid, vars(network), conventions, options)
    return replace(network, through=through, zones=np.flatnonzero(centroid).astype(np.int32))


def _look_alikes(nodes: list[Id]) -> list[str]:
    """With no list of nodes to check against, a slip in an id makes a new node, as does a
    "#" that was meant to take a row out."""
    seen: dict[str, Id] = {}
    for node in dict.fromkeys(nodes):
        # A mark between two digits is part of a number, and a prime makes another name.
        bare = re.sub(r"(?<!\d)[\s.,;:_#-]+|[\s.,;:_#-]+(?!\d)|['’\"](?=\w)", "", str(node))
        key = loose_spelling(node if isinstance(node, int) else bare)
        if (other := seen.setdefault(key, node)) != node:
            return [
                f"{quoted(other)} and {quoted(node)} were read as two nodes. If they are one, "
                "spell it one way."
            ]
    return []
