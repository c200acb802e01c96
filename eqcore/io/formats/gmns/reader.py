"""The General Modeling Network Specification: link.csv, with node.csv and config.csv beside it."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eqcore.arrays import Flags, Floats
from eqcore.builders.roads import ROAD_CLASSES, RoadClass
from eqcore.errors import InputError
from eqcore.io.formats.gmns.link_units import LinkUnits, link_units
from eqcore.io.formats.gmns.movements import with_movements
from eqcore.io.formats.gmns.nodes import read_nodes, zone_fields
from eqcore.io.formats.gmns.side_files import link_shapes, named_files, read_config, read_use_groups
from eqcore.io.formats.registry import DEMAND_NAMES
from eqcore.io.formats.table import reader
from eqcore.io.parsing import column_names
from eqcore.io.parsing.columns import Columns
from eqcore.io.parsing.conventions import Conventions, recognise
from eqcore.io.parsing.directions import one_way_rows
from eqcore.io.parsing.files import File
from eqcore.io.parsing.links import (
    capacity_basis,
    cost_fields,
    label_fields,
    link_ends,
    prefer_speeds,
    read_links,
)
from eqcore.io.parsing.options import METRES, METRES_A_MINUTE, MINUTES, ReadOptions
from eqcore.io.parsing.plausibility import Measures, unit_warnings
from eqcore.io.parsing.text import parse_id
from eqcore.io.parsing.units import count_warnings, measured, stated_unit, travel_minutes
from eqcore.io.parsing.uses import open_rows, users
from eqcore.network import Demand, Network, graph_fields
from eqcore.network.geography import kilometres

_LINKS = {
    **column_names.STREETS,
    "directed": ("directed",),
    "dir_flag": ("dirflag",),
    "whole capacity": ("vdfcap1", "vdfcap"),
    "length": (*column_names.LINKS["length"], "vdflength"),
    "speed": (*column_names.LINKS["speed"], "vdffreespeed"),
    "miles": ("vdflength",),  # vdf_length_mi
    "mph": ("vdffreespeed",),
    "geometry": ("geometry",),
    "geometry id": ("geometryid",),
}
# Other programs add such columns for tolls, and for the results of their own assignment.
_NOT_FREE_FLOW = ("cost", "time", "traveltime")
_CLASSES = {
    "freeway": "motorway",
    "highway": "trunk",
    "arterial": "primary",
    "local": "residential",
}


def read(file: File, options: ReadOptions) -> Network:
    """By the standard, unless the columns show a program that departs from it."""
    node_files = file.beside("node.csv")
    if not node_files:
        return _without_nodes(file, options)
    config = read_config(file, options)
    node_table, nodes = read_nodes(node_files[0], config)
    links = read_links(file, _LINKS)
    exported = {"is_centroid", "link_types"} <= set(node_table.header)
    conventions = recognise(links, options, "aequilibrae" if exported else "gmns")
    prefer_speeds(links, ("cost",) if conventions.tool.mode_letters else _NOT_FREE_FLOW)
    links = one_way_rows(links, conventions, options)
    per = capacity_basis(links, conventions, options)
    no_lanes = _without_lanes(links) if per == "lane" else False
    groups, every_id = read_use_groups(file, options), set(links.text("link id"))
    links, warnings, vehicles = open_rows(links, conventions, options, groups, no_lanes)
    graph = _graph(links, nodes, node_files[0].name)

    straight = None
    if nodes["geographic"]:
        straight = 1000 * kilometres(*(nodes["coordinates"][graph[e]] for e in ("tail", "head")))
    units = link_units(links, straight, config, conventions, options)
    length = _lengths(links, straight, units.length, warnings)
    classes = [_road_class(kind, options) for kind in links.text("class")]
    free_flow, measures = _times(links, length, units, classes, options, warnings)
    capacity, lanes = _capacities(links, per, classes, conventions, options, warnings)
    network = Network(
        name=config.name or file.folder or "GMNS network",
        demand=Demand.none(),
        classes=vehicles,
        length=length,
        length_unit=units.length,
        shapes=link_shapes(file, links, graph, nodes, config),
        toll_factor=config.toll_factor,
        distance_factor=config.distance_factor,
        credit=config.credit,
        **cost_fields(links, free_flow, capacity),
        **label_fields(links),
        **zone_fields(file, node_table, graph, conventions, options),
        **graph | nodes,
    )
    if options.own_turns and (movements := file.beside("movement.csv")):
        closed = set(map(parse_id, every_id)) - set(network.link_ids)
        network = with_movements(
            network, movements[0], closed, partial(users, options=options, groups=groups)
        )
    return replace(
        network,
        warnings=[
            *unit_warnings(network, measures._replace(lanes=lanes, capacity_per=per)),
            *conventions.notices(file.name),
            *links.warnings,
            *warnings,
            *count_warnings(links, "capacity"),
            *network.warnings,
        ],
    )


def trips_beside(file: File, options: ReadOptions) -> list[File]:
    """The standard has no demand, but most folders hold a demand.csv."""
    exact = (f"{name}.{suffix}" for name in DEMAND_NAMES for suffix in ("csv", "omx", "xlsx"))
    return file.beside(*exact) or file.beside("*demand*.csv", "*.omx")


def side_files(file: File) -> dict[str, File]:
    """Those that config.csv names, in columns that eqcore adds."""
    return named_files(file) if file.beside("node.csv") else {}


def companions(file: File) -> list[File]:
    """The folder is the network."""
    return file.beside("*") if file.beside("node.csv") else reader.companions(file)


def _without_nodes(file: File, options: ReadOptions) -> Network:
    """A link.csv on its own may be a plain link table."""
    links = read_links(file, _LINKS)
    only_gmns = any(name in links.cells for name in ("directed", "dir_flag", "whole capacity"))
    by_lane = "lanes" in links.cells and "free-flow time" not in links.cells
    if (only_gmns or by_lane) and options.conventions != "table":
        raise InputError(
            f"{file.label} is GMNS, and has no node.csv beside it. Give the folder or zip that "
            "holds both."
        )
    return reader.read(file, options)


def _without_lanes(links: Columns) -> Flags:
    """No lane is open to motor vehicles. A connector needs none, as it stands for no road."""
    lanes, curves = links.text("lanes"), links.text("B")
    none = {cell for cell in {*lanes, *curves} if parse_id(cell) == 0}
    pairs = zip(lanes, curves, strict=True)
    closed: Flags = np.array([count in none and b not in none for count, b in pairs], bool)
    return closed & ~_connectors(links) & ~_has_own(links, "whole capacity")


def _has_own(links: Columns, name: str) -> Flags:
    return np.array([bool(cell) and parse_id(cell) != 0 for cell in links.text(name)], bool)


def _connectors(links: Columns) -> Flags:
    return np.array(["connector" in kind.lower() for kind in links.text("class")], bool)


def _graph(links: Columns, nodes: dict[str, Any], node_file: str) -> dict[str, Any]:
    tails, heads = link_ends(links)
    known = set(nodes["node_ids"])
    absent = [
        next((n for n in ends if n not in known), "") for ends in zip(tails, heads, strict=True)
    ]
    links.fault(
        np.array([node != "" for node in absent]),
        lambda row: f"names node {absent[row]}, which {node_file} lacks",
        "Correct the id, or add the node there.",
    )
    links.check()
    return graph_fields(tails, heads, nodes["node_ids"])


def _road_class(kind: str, options: ReadOptions) -> RoadClass:
    kind = kind.lower().removesuffix("_link")
    usual = options.roads.get("tertiary", ROAD_CLASSES["tertiary"])
    return options.roads.get(_CLASSES.get(kind, kind), usual)


def _or_usual(
    links: Columns,
    name: str,
    given: Floats,
    usual: ArrayLike,
    warnings: list[str],
    needed: Flags,
) -> Floats:
    """A column that the standard lets a file leave empty."""
    empty = ~links.filled(name)
    if count := (empty & needed).sum():
        source = "the coordinates" if name == "length" else "the usual one for its kind of road"
        warnings.append(f"Links with no {name}: {count:,}. It is estimated, from {source}.")
    return np.where(empty, usual, given)


def _lengths(links: Columns, straight: Floats | None, unit: str, warnings: list[str]) -> Floats:
    needed = ~links.filled("free-flow time")
    given = measured(links, "length", unit, 0.0)
    if straight is None or not unit:
        remedy = "Give one, or state the coordinates' `crs` in config.csv."
        links.fault(needed & ~links.filled("length"), "has no length", remedy)
        return given
    return _or_usual(links, "length", given, straight / METRES[unit], warnings, needed)


def _times(
    links: Columns,
    length: Floats,
    units: LinkUnits,
    classes: list[RoadClass],
    options: ReadOptions,
    warnings: list[str],
) -> tuple[Floats, Measures]:
    """A link's own free-flow time if it has one, and else its length over its speed."""
    timed = links.filled("free-flow time")
    unit = stated_unit(links, "free-flow time", options) or "min"
    minutes = measured(links, "free-flow time", unit, 0.0) * MINUTES[unit]
    given, factor = measured(links, "speed", units.speed, np.nan), METRES_A_MINUTE[units.speed]
    usual = [road.speed * METRES_A_MINUTE["kph"] / factor for road in classes]
    speed = _or_usual(links, "speed", given, usual, warnings, ~timed) * factor
    metres = np.where(timed, 0, length * METRES.get(units.length, 0.0))
    measures = Measures(timed, given, units.speed, units.assumed_length, units.assumed_speed)
    return minutes + travel_minutes(links, metres, speed), measures


def _capacities(
    links: Columns,
    per: str,
    classes: list[RoadClass],
    conventions: Conventions,
    options: ReadOptions,
    warnings: list[str],
) -> tuple[Floats, Floats]:
    """Those of whole links; and the lanes of the links whose `capacity` was used, else 1."""
    whole = links.filled("whole capacity")
    if options.capacity_per:
        whole &= ~links.filled("capacity")
    if whole.any():
        heading = links.headings["whole capacity"]
        conventions.apply(f"{heading} is for all lanes, and comes first", "--capacity-per")
    lanes = links.numbers("lanes", 1.0)
    lanes[lanes == 0] = 1
    unknown = ~links.filled("lanes") & ~whole & (~links.filled("capacity") | (per == "lane"))
    if "lanes" in links and unknown.any():
        warnings.append(f"Links with no number of lanes were given one: {unknown.sum():,}.")
    given = links.numbers("capacity", 0.0) * (lanes if per == "lane" else 1)
    usual = lanes * [road.lane_capacity for road in classes]
    capacity = _or_usual(links, "capacity", given, usual, warnings, ~whole)
    checked = links.filled("capacity") & ~whole & ~_connectors(links)
    return (
        np.where(whole, links.numbers("whole capacity", 0.0), capacity),
        np.where(checked, lanes, 1),
    )
