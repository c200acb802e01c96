"""The files of a GMNS folder beside its links and nodes: configuration, uses and shapes."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from glob import escape
from typing import Any

import numpy as np

from eqcore import limits
from eqcore.arrays import Floats
from eqcore.errors import InputError
from eqcore.io.parsing import ledger
from eqcore.io.parsing.columns import Columns
from eqcore.io.parsing.files import File
from eqcore.io.parsing.geometry import link_lines, parse_linestring
from eqcore.io.parsing.options import METRES, METRES_A_MINUTE, ReadOptions, require_unit
from eqcore.io.parsing.tables import read_table
from eqcore.io.parsing.text import parse_id, quoted
from eqcore.network.class_rows import use_name
from eqcore.network.class_uses import Groups, uses_in

# What coordinates with no `crs` are, in a column that eqcore adds.
SCHEMATIC = "schematic"  # only a drawing
PLANAR = "planar"  # in a plane, even if they look like degrees

_CONFIG = {
    "name": ("datasetname",),
    "long_length": ("longlength",),
    "speed": ("speed",),
    "crs": ("crs",),
    "coordinates": ("coordinates",),
    "short_length": ("shortlength",),
    "toll factor": ("tollfactor",),
    "distance factor": ("distancefactor",),
    "credit": ("credit",),
    "classes": ("classesfile",),
    "transit": ("transitfile",),
}
_GROUPS = {"group": ("usegroup",), "uses": ("uses",)}
_SHAPES = {"geometry id": ("geometryid",), "geometry": ("geometry",)}
_LONGITUDE_LATITUDE = 4326


@dataclass(frozen=True)
class Config:
    """What config.csv says. The factors and the credit are columns that eqcore adds."""

    name: str
    length_unit: str  # empty if it is not stated
    speed_unit: str
    crs: str
    toll_factor: float
    distance_factor: float
    credit: str

    def to_degrees(self) -> Callable[[Floats], Floats] | None:
        """The map from the file's coordinates to longitude and latitude, if `crs` gives one."""
        # Only a code is passed on: PROJ's own syntax can name files and addresses.
        code = re.fullmatch(r"(?i)(?:epsg\W*)?([0-9]{4,6})(?:\.0)?", self.crs)
        if re.fullmatch(r"(?i)wgs\W*84", self.crs) or (
            code and int(code[1]) == _LONGITUDE_LATITUDE
        ):
            return lambda points: points
        if code is None:
            return None
        from pyproj import Transformer
        from pyproj.exceptions import ProjError

        try:
            transformer = Transformer.from_crs(int(code[1]), _LONGITUDE_LATITUDE, always_xy=True)
        except ProjError:
            return None
        return lambda points: np.column_stack(transformer.transform(*points.T.tolist()))


def read_config(links: File, options: ReadOptions) -> Config:
    """A flag takes the place of a unit, even of one that is unknown."""
    table = Columns(links.label, {}, [])
    if file := next(iter(links.beside("config.csv")), None):
        table = read_table(file, _CONFIG, (), limits.FILES)
        if not table.cells:
            raise InputError(f"{file.label} has no `long_length` or `speed` column. Add them.")
        if len(table) > 1:
            raise InputError(f"{file.label} has {len(table)} rows of settings. Keep one.")
    text = {name: next(iter(table.text(name)), "") for name in _CONFIG}
    toll, distance = (
        table.numbers(f"{kind} factor", 0.0)[:1].sum() for kind in ("toll", "distance")
    )
    table.check()
    length, speed = options.length_unit or text["long_length"], options.speed_unit or text["speed"]
    return Config(
        name=text["name"],
        length_unit=length and require_unit(length, METRES, f"{table.label}: the length unit"),
        speed_unit=speed and require_unit(speed, METRES_A_MINUTE, f"{table.label}: the speed unit"),
        crs=text["crs"] or text["coordinates"],
        toll_factor=float(toll),
        distance_factor=float(distance),
        credit=text["credit"],
    )


def named_files(links: File) -> dict[str, File]:
    """The classes and the transit times that config.csv names, which must lie beside it."""
    named = {}
    for file in links.beside("config.csv")[:1]:
        table = read_table(file, _CONFIG, (), limits.FILES)
        for kind in ("classes", "transit"):
            if name := next(iter(table.text(kind)), ""):
                if not (found := file.beside(escape(name.lower()))):
                    raise InputError(
                        f"{file.label} names {quoted(name)} for its {kind}, which is not beside "
                        "it. Put it there, or empty that cell."
                    )
                named[kind] = found[0]
    return named


def read_use_groups(links: File, options: ReadOptions) -> Groups:
    """The uses that each name in use_group.csv stands for.

    With classes, a name that is only defined, in use_definition.csv, is a group of none.
    """
    groups: dict[str, set[str]] = {}
    for file in links.beside("use_definition.csv") if options.classes else ():
        with ledger.recording():  # a class has its own pce, so the other columns say nothing
            table = read_table(file, {"use": ("use",)}, (), limits.FILES)
        groups |= {use_name(name): set() for name in table.text("use")}
    for file in links.beside("use_group.csv"):
        table = read_table(file, _GROUPS, tuple(_GROUPS), limits.FILES)
        for name, uses in zip(table.text("group"), table.text("uses"), strict=True):
            groups[use_name(name)] = uses_in(uses)
            if options.classes:  # whose names may be several words
                groups[use_name(name)] |= {use_name(use) for use in uses.split(",")} - {""}
    return groups


def link_shapes(
    file: File, links: Columns, graph: dict[str, Any], nodes: dict[str, Any], config: Config
) -> list[Floats] | None:
    """By row, from well-known text in link.csv or geometry.csv. Other links are straight."""
    texts = links.text("geometry")
    if (found := file.beside("geometry.csv")) and "geometry id" in links:
        table = read_table(found[0], _SHAPES, tuple(_SHAPES), limits.LINKS)
        by_id = dict(
            zip(map(parse_id, table.text("geometry id")), table.text("geometry"), strict=True)
        )
        keys = map(parse_id, links.text("geometry id"))
        texts = [own or by_id.get(key, "") for own, key in zip(texts, keys, strict=True)]
    points = nodes["coordinates"]
    to_degrees = config.to_degrees() if nodes["geographic"] else None
    lines = {text: line for text in set(texts) if (line := parse_linestring(text)) is not None}
    if points is None or not lines:
        return None
    if to_degrees:
        ends = np.cumsum([len(line) for line in lines.values()])[:-1]
        moved = np.split(to_degrees(np.concatenate(list(lines.values()))), ends)
        lines = {t: line for t, line in zip(lines, moved, strict=True) if np.isfinite(line).all()}
    return link_lines(map(lines.get, texts), points[graph["tail"]], points[graph["head"]])
