"""The TNTP text format: NAME_net.tntp, with NAME_trips.tntp and coordinates beside it."""

import io
import re
from dataclasses import dataclass, field, replace
from glob import escape
from math import isclose, isfinite
from statistics import mode

import numpy as np

from eqcore import limits
from eqcore.errors import InputError
from eqcore.io.parsing.column_names import LINKS, find_columns, spelling
from eqcore.io.parsing.columns import Columns
from eqcore.io.parsing.conventions import TOOLS, Conventions
from eqcore.io.parsing.files import File
from eqcore.io.parsing.geometry import with_geometry
from eqcore.io.parsing.links import capacity_basis, cost_fields, link_ends, whole_capacities
from eqcore.io.parsing.options import MINUTES, ROW_OPTIONS, ReadOptions
from eqcore.io.parsing.plausibility import Measures, unit_warnings
from eqcore.io.parsing.text import check_rows, listed, parse_id, parse_number, quoted
from eqcore.io.parsing.trips import ZoneTrips, long_trips
from eqcore.io.parsing.units import says_per_lane, stated_unit
from eqcore.network import Demand, Network, graph_fields

COLUMNS = (
    *("from node", "to node", "capacity", "length", "free-flow time"),
    *("B", "power", "speed", "toll", "type"),
)
ESTIMATED_COMMENT = "These trips are estimated, not measured."
_NEEDED = COLUMNS.index("power") + 1
_COUNTS = {
    "NUMBER OF LINKS": limits.LINKS,
    "NUMBER OF NODES": limits.NODES,
    "NUMBER OF ZONES": limits.ZONES,
}
_FACTORS = ("TOLL FACTOR", "DISTANCE FACTOR")
_NUMERIC_TAGS = (*_COUNTS, *_FACTORS, "FIRST THRU NODE", "TOTAL OD FLOW")
_NET = re.compile(r"(?i)(^|[_.-])net(?:work)?(?![a-z])(?!.*[_.-]net)")
_SPACED_HEADING = re.compile(r"[^\s;(]+(?: ?\([^()]*\))?")
_TITLES = re.compile(
    "END OF|SCENARIO|NAME|TITLE|DESCRIPTION|SOURCE|AUTHOR|DATE|COMMENT|NOTE|LOCATION"
)
_TAG = re.compile(r"<([^<>]*)>(.*)")


@dataclass
class _Document:
    tags: dict[str, float]
    body: list[tuple[int, str]]  # line numbers and lines, without comments
    estimated: bool
    heading: str = ""  # the last comment above the body, which usually names the columns
    original: str = ""  # <ORIGINAL HEADER>, which says more about them
    warnings: list[str] = field(default_factory=list)

    @property
    def holds_trips(self) -> bool:
        return any(line.lstrip().lower().startswith("origin") for _, line in self.body[:1])


def read(file: File, options: ReadOptions) -> Network:
    """Nodes numbered below <FIRST THRU NODE> start and end trips, and no route crosses them."""
    options.refuse(file.label, *ROW_OPTIONS)
    document = _document(file, limits.LINKS)
    if document.holds_trips:
        raise InputError(
            f"{file.label} holds trips, not links. Give the network file (NAME_net.tntp) first, "
            "and this one as the trips."
        )
    links = _link_columns(file.label, document)
    tails, heads = link_ends(links)
    for ids in (tails, heads):
        unnumbered = np.array([isinstance(node, str) and node != "" for node in ids])
        links.fault(unnumbered, "has a node that is not a whole number", "Number the nodes.")
    for name in ("B", "power"):
        links.fault(~links.filled(name), f"has no {name}", "Fill in the empty cell.")
    length = links.numbers("length", 0.0)
    free_flow = (
        links.numbers("free-flow time") * MINUTES[_unit(links, "free-flow time", options) or "min"]
    )
    conventions = Conventions(TOOLS["table"])
    per = capacity_basis(links, conventions, options)
    if per == "lane" and "lanes" in links and not options.capacity_per:
        conventions.apply("capacity is per lane, as its header says", "--capacity-per")
    capacity, lanes, doubts = whole_capacities(links, per, settled=bool(options.capacity_per))
    links.pass_over("speed")
    costs = cost_fields(links, free_flow, capacity)
    graph = graph_fields(tails, heads)
    nodes, tags = np.array(graph["node_ids"], float), document.tags
    stated = tags.get("NUMBER OF LINKS", len(links))
    miscount = (
        f"The header of {file.name} states {stated:.0f} links, but the file has {len(links)}. "
        "Check that it is complete."
    )
    network = Network(
        name=_prefix(file) or file.stem,
        demand=Demand.none(),
        length=length,
        length_unit=_unit(links, "length", options),
        through=nodes >= tags.get("FIRST THRU NODE", -np.inf),
        zones=np.flatnonzero(nodes <= tags.get("NUMBER OF ZONES", -np.inf)).astype(np.int32),
        toll_factor=tags.get("TOLL FACTOR", 0.0),
        distance_factor=tags.get("DISTANCE FACTOR", 0.0),
        warnings=document.warnings if stated == len(links) else [miscount, *document.warnings],
        **graph,
        **costs,
    )
    prefix = escape(_prefix(file).lower())
    endings = "[_.-]node.*", "[_.-]nodes[_.]*", ".geojson", "coordinates.geojson", "_links.geojson"
    network = with_geometry(network, file.beside(*(prefix + ending for ending in endings)))
    units = unit_warnings(network, Measures(lanes=lanes, capacity_per=per))
    said = [*units, *conventions.notices(file.name), *network.warnings, *doubts]
    return replace(network, warnings=said)


def companions(file: File) -> list[File]:
    """The files that share its name, but for other networks."""
    prefix = escape(_prefix(file).lower()) + "[_.-]" if _prefix(file) else ""
    others = file.beside(prefix + "*" if prefix else "*.tntp")
    rivals = tuple(
        _prefix(f) for f in others if _NET.search(f.name) and _prefix(f) != _prefix(file)
    )
    return [f for f in others if not (_NET.search(f.name) or f.name.startswith(rivals))]


def trips_beside(file: File, options: ReadOptions) -> list[File]:
    """The same name with "trips" for "net", in any format; else any NAME_trips_MORE.tntp."""
    prefix = escape(_prefix(file).lower()) + "[_.-]" if _prefix(file) else ""
    twin = escape(_NET.sub(r"\1trips", file.name.lower())) if _NET.search(file.name) else ""
    ends = (".tntp", ".txt", ".tntp.txt", ".omx", ".csv")
    exact = file.beside(twin, *(f"{prefix}trips{end}" for end in ends))
    return exact[:1] or file.beside(f"{prefix}trips*.tntp")


def missing_trips(file: File) -> InputError:
    """The format comes with demand, so an estimate in its place would hide a mistake."""
    return InputError(
        f"{file.label} has no {_prefix(file)}_trips.tntp beside it. Put it there, "
        "name a demand file with --trips, or estimate the demand with --busy 1."
    )


def read_trips(file: File, options: ReadOptions) -> ZoneTrips:
    """Blocks that open with "Origin 1", and go on with entries such as "2 : 100.0;"."""
    if options.matrix is not None:
        raise InputError(f"{file.label} holds only one matrix. Leave out --matrix.")
    document = _document(file, limits.PAIRS)
    if "NUMBER OF LINKS" in document.tags and not document.holds_trips:
        raise InputError(
            f"{file.label} holds links, not trips. Give it as the network, and NAME_trips.tntp "
            "as the trips."
        )
    cells: dict[str, list[str]] = {"origin": [], "destination": [], "trips": []}
    lines: list[int] = []
    origin = ""
    for number, line in document.body:
        words = line.replace(":", " : ").replace(";", " ").split()
        if len(words) > 1 and words[0].lower() == "origin":
            origin, words = words[1], words[3 if words[2:3] == [":"] else 2 :]
        count = len(words) // 3
        if not origin or len(words) % 3 or words[1::3] != [":"] * count:
            form = "entries such as '2 : 100.0;'" if origin else "a line such as 'Origin 1'"
            raise InputError(f"{file.label}, line {number}: {quoted(line.strip())} is not {form}.")
        cells["origin"] += [origin] * count
        cells["destination"] += words[::3]
        cells["trips"] += words[2::3]
        lines += [number] * count
    trips = long_trips(Columns(file.label, cells, lines), times=options.times)
    if options.times:
        return replace(trips, warnings=document.warnings)
    conventions = Conventions()
    for name in _FACTORS:
        if name in document.tags:
            what = f"its own <{name}> of {document.tags[name]:g} counts, as in tap-b"
            conventions.apply(what, "--" + name.lower().replace(" ", "-"))
    warnings = [*conventions.notices(file.name), *document.warnings]
    total = sum(trips.counts.tolist())
    stated = document.tags.get("TOTAL OD FLOW", total)
    # Published totals are rounded to six digits, or to whole trips.
    if not (isclose(stated, total, rel_tol=1e-4) or stated == np.round(total)):
        warnings.append(
            f"The header of {file.name} states {stated:.8g} trips, but the file has {total:.8g}. "
            "Check that it is complete."
        )
    toll, distance = map(document.tags.get, _FACTORS)
    trips = replace(trips, toll_factor=toll, distance_factor=distance)
    return replace(trips, warnings=warnings, estimated=document.estimated)


def _unit(links: Columns, name: str, options: ReadOptions) -> str:
    return stated_unit(links, name, options, needed=name != "length") or ""


def _prefix(file: File) -> str:
    """NAME, of NAME_net.tntp or NAME_network_2016.tntp."""
    net = _NET.search(file.name)
    return file.name[: net.start()] if net else re.sub(r"(?i)(\.(tntp|txt|dat))+$", "", file.name)


def _document(file: File, limit: limits.Limit) -> _Document:
    text = file.text()
    check_rows(text, limit, file.label)
    document = _Document({}, [], ESTIMATED_COMMENT in text[:1000])
    unread: list[str] = []
    for number, whole in enumerate(io.StringIO(text), 1):
        line, _, comment = whole.partition("~")
        if comment and not line.strip() and not document.body:
            document.heading = comment
        tag = _TAG.match(line.strip())
        if tag is None:
            if line.strip().strip("; \t") and not line.lstrip().startswith("#"):
                document.body.append((number, line))
            continue
        name = " ".join(tag[1].upper().replace("_", " ").replace("THROUGH", "THRU").split())
        value = parse_number(tag[2].strip().strip(":=;\t "), ".")
        where = f"{file.label}, line {number}"
        if name == "END OF METADATA" and not any(_is_row(row) for _, row in document.body):
            document.body.clear()  # a title
        elif name == "ORIGINAL HEADER":
            document.original = comment or tag[2]
        elif name in _NUMERIC_TAGS:
            if not (isfinite(value) and value >= 0):
                raise InputError(
                    f"{where}: <{name}> is {quoted(tag[2].strip())}. Give a number, 0 or more."
                )
            if name in _COUNTS:
                _COUNTS[name].check(value, where)
            document.tags[name] = value
        elif tag[2].strip("; \t\n") and not _TITLES.search(name):
            unread.append(tag[1])
    if unread:
        document.warnings.append(f"{file.name} has settings that were not read: {listed(unread)}.")
    return document


def _is_row(line: str) -> bool:
    words = line.split()
    return len(words) > 2 and all(isinstance(parse_id(word), int) for word in words[:2])


def _link_columns(label: str, document: _Document) -> Columns:
    body, heading = document.body, document.heading
    if body and re.match(r"(?i)\s*(init|from|tail)", body[0][1]):
        heading, body = body[0][1], body[1:]  # column names that lost their "~"
    limits.LINKS.check(len(body), label)
    rows = [_cells(line) for _, line in body]
    # A row that is shorter or longer than the others has its values under the wrong names.
    width = max(_NEEDED, mode(map(len, rows)) if rows else 0)
    for (number, line), row in zip(body, rows, strict=True):
        if 1 < line.count(";") <= len(row) // _NEEDED:
            raise InputError(f"{label}, line {number} holds several links. Give each its own line.")
        if len(row) != width:
            raise InputError(
                f"{label}, line {number}: {quoted(line.strip())} has {len(row)} values, and a "
                f"link needs {width}: {', '.join(COLUMNS[:width])}."
            )
    columns = [[row[at] for row in rows] for at in range(width)]
    headings, places = _places(heading, width)
    cells = {name: columns[at] for name, at in places.items()}
    for end in COLUMNS[:2]:
        cells[end] = list(map(_node_number, cells[end]))
    links = Columns(label, cells, [number for number, _ in body])
    # The collection has rewritten its headings, and only the original ones state units.
    original = _headings(document.original)
    for name, found in find_columns(original, LINKS).items():
        stated = original[found[0]]
        plain = name in places and not spelling(headings[places[name]])[1]
        if (
            plain
            and (spelling(stated)[1] or name == "capacity")
            and not says_per_lane(headings[places[name]])
        ):
            headings[places[name]] = stated
    links.headings = {name: headings[at] for name, at in places.items()}
    links.offer({h: c for h, c in zip(headings, columns, strict=True) if any(c)})
    links.pass_over("class", "type")
    return links


def _headings(line: str) -> list[str]:
    """Split at tabs; or at blanks, but for those before and within brackets."""
    line = line[:2000].strip()
    words = re.split(r"[\t;]", line) if "\t" in line else re.findall(_SPACED_HEADING, line)
    return [word.strip() for word in words if word.strip()]


def _places(heading: str, width: int) -> tuple[list[str], dict[str, int]]:
    """The headings, and where each column stands: as they say if they name all, else as usual."""
    words = _headings(heading)
    named = {name: places[0] for name, places in find_columns(words, LINKS).items()}
    if len(words) == width and named.keys() >= set(COLUMNS[:_NEEDED]):
        return words, {name: at for name, at in named.items() if name not in ("uses", "link id")}
    usual = {name: at for at, name in enumerate(COLUMNS[:width])}
    if len(words) != width:
        return [*usual, *(f"column {at + 1}" for at in range(len(usual), width))], usual
    if "lanes" in named or "toll" in named:  # the last columns are not always the usual ones
        usual = {name: at for name, at in usual.items() if at < _NEEDED}
        usual |= {name: at for name, at in named.items() if at >= _NEEDED and name not in usual}
    return words, usual


def _node_number(cell: str) -> str:
    """Node numbers also come as "007" and "1.2e+001"."""
    if cell.isdigit():
        return cell.lstrip("0") or "0"
    number = parse_number(cell, ".")
    return f"{number:.0f}" if number.is_integer() and abs(number) < 2**53 else cell


def _cells(line: str) -> list[str]:
    """Split on blanks, unless that would close up a cell left empty between tabs."""
    line = line.strip().rstrip(";").rstrip(" ")
    words = line.replace(";", " ").split()
    if len(words) >= len(COLUMNS):
        return words
    cells = [cell.strip() for cell in line.removesuffix("\t").split("\t")]
    return cells if len(cells) == len(COLUMNS) else words
