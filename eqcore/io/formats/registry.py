"""The formats that eqcore reads and writes. A new one is a folder and a line here.

A network's reader has `read(file, options) -> Network`. If its demand is kept in other files, it
has `trips_beside(file, options) -> list[File]` too, and `missing_trips(file) -> InputError` if
none should be estimated unasked. `companions(file) -> list[File]` gives the neighbours that belong
with it, and that a warning names if they stay unread.
`side_files(file) -> dict[str, File]` gives the classes and transit times that it names as its own.
A reader of demand has `read_trips(file, options) -> ZoneTrips`.
A writer has `network_files(network) -> dict[str, bytes]`, and `omissions(network) -> list[str]`,
which refuses what the format cannot hold, or warns if it only came with the network's file.
All are imported on first use.
"""

import re
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from eqcore.errors import InputError
from eqcore.io.parsing.files import File
from eqcore.io.parsing.options import ReadOptions
from eqcore.io.parsing.trips import ZoneTrips
from eqcore.network import Network


class Format(NamedTuple):
    """Patterns are lower-case globs on a file's name, without .gz or .bz2."""

    title: str
    reader: str  # a module in this package
    patterns: tuple[str, ...]  # of any file in the format
    main: tuple[str, ...] = ()  # of the file to start from among several, if not `patterns`
    marker: str = ""  # lower-case text near the start that settles it, whatever the name
    fixed_units: bool = False
    writer: str = ""  # a module in this package, if eqcore writes the format

    def reader_module(self) -> ModuleType:
        return import_module(f"eqcore.io.formats.{self.reader}")

    def write(self, network: Network) -> dict[str, bytes]:
        """The contents of the network's files, by name."""
        self.omissions(network)
        return dict(import_module(f"eqcore.io.formats.{self.writer}").network_files(network))

    def omissions(self, network: Network) -> list[str]:
        """Warnings of what `write` leaves out. Raises InputError where it refuses to."""
        return list(import_module(f"eqcore.io.formats.{self.writer}").omissions(network))


_TABLES = ("*.csv", "*.xlsx", "*.xlsm", "*.tsv", "*.txt")
_TO_EXPORT = ("*.xls", "*.ods", "*.numbers", "*.dbf", "*.shp", "*.gpkg", "*.sqlite", "*.mtx")
_TNTP = ("*.tntp", "*.tntp.txt")
_TNTP_NET = ("*[_.-]net.tntp*", "net.tntp", "*[_.-]net.txt", "*network.tntp", "*_net*_*.tntp")

NETWORK_FORMATS = (
    Format("TNTP", "tntp.reader", _TNTP, _TNTP_NET, "<number of", writer="tntp.writer"),
    Format("GMNS", "gmns.reader", ("link.csv",), writer="gmns.writer"),
    Format(
        "GraphML from osmnx", "osm.graphml", ("*.graphml",), marker="<graphml", fixed_units=True
    ),
    Format("OpenStreetMap", "osm.extract", ("*.osm", "*.osm.xml"), marker="<osm", fixed_units=True),
    Format("OpenStreetMap", "osm.pbf", ("*.pbf",), fixed_units=True),
    Format("a link table", "table.reader", _TABLES),
)
WRITTEN_FORMATS = {entry.title.lower(): entry for entry in NETWORK_FORMATS if entry.writer}
NETWORK_WRITERS = {kind: entry.write for kind, entry in WRITTEN_FORMATS.items()}
DEMAND_FORMATS = (
    Format("TNTP", "tntp.reader", _TNTP, marker="<number of"),
    Format("OMX", "omx", ("*.omx", "*.h5", "*.hdf5")),
    Format("a table", "table.trips", _TABLES),
)
LINK_NAMES = ("link", "links", "net", "network", "edges", "roads", "arcs")
DEMAND_NAMES = ("demand", "trips", "od", "matrix")
_ABOUT_LINKS = ("type", "types", "toll", "tolls", "flow", "flows", "performance", "results")
_NOT_LINKS = ("node", "nodes", "coordinates", "readme", "license", "licence", "config")


def format_of(file: File, formats: Sequence[Format]) -> Format:
    """By the file's name, or by its first lines where the name says little."""
    named = next((entry for entry in formats if file.matches(*entry.patterns)), None)
    if named is None or file.matches("*.txt"):
        # Without its zero bytes, the ASCII of UTF-16 reads like any other.
        start = file.read()[:8000].replace(b"\0", b"").decode("latin-1").lower()
        named = next((entry for entry in formats if entry.marker and entry.marker in start), named)
    if named is None and file.matches(*_TO_EXPORT):
        raise InputError(
            f"{file.label} is in a format that eqcore lacks. Export it as CSV or xlsx."
        )
    if named is None:
        raise InputError(f"{file.label} is in no known format. Give {_choices(formats)}.")
    return named


def read_pairs(file: File, options: ReadOptions) -> ZoneTrips:
    """The numbers of a file in any of the formats of demand."""
    trips: ZoneTrips = format_of(file, DEMAND_FORMATS).reader_module().read_trips(file, options)
    return trips


def main_file(files: Sequence[File], label: str) -> File:
    """The file that holds the network, among those of a folder, a zip or an upload."""
    if len(files) == 1:
        return files[0]
    others = [file for file in files if not _is_called(file, *DEMAND_NAMES, *_NOT_LINKS)]
    for entry in NETWORK_FORMATS:
        among = others if entry.patterns == _TABLES else files
        found = [file for file in among if file.matches(*(entry.main or entry.patterns))]
        found = [file for file in found if _is_called(file, *LINK_NAMES)] or found
        found = [file for file in found if not _is_called(file, *_ABOUT_LINKS)] or found
        if len(found) == 1:
            return found[0]
        if found:
            names = ", ".join(file.label for file in found[:5])
            raise InputError(f"{label} holds several networks ({names}). Give one of them.")
    if any(file.matches("*.eqcore", "project.json") for file in files):
        raise InputError(f"{label} holds a project. Give it by itself, as one file named *.eqcore.")
    raise InputError(f"{label} holds no network. Give {_choices(NETWORK_FORMATS)}.")


def demand_files(files: Sequence[File]) -> list[File]:
    """Those of the files given together that look like demand, by their names."""
    readable = (f for f in files if any(f.matches(*entry.patterns) for entry in DEMAND_FORMATS))
    return [file for file in readable if _is_called(file, *DEMAND_NAMES) or file.matches("*.omx")]


def _is_called(file: File, *words: str) -> bool:
    return not set(words).isdisjoint(re.findall(r"[a-z]+", file.stem.lower()))


def _choices(formats: Sequence[Format]) -> str:
    return " or ".join(f"{entry.title} ({entry.patterns[0]})" for entry in formats)
