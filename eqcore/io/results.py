"""Results as the bytes of a file, by suffix. A new format is a function and a line here."""

import json
from collections.abc import Callable, Mapping
from math import isfinite
from typing import Any

import numpy as np

from eqcore.arrays import Floats
from eqcore.errors import InputError
from eqcore.io.formats.tntp.writer import flow_file
from eqcore.io.writing import csv_bytes
from eqcore.network import Network

LinkColumns = Mapping[str, Any]

NOT_ON_EARTH = (
    "The coordinates are not longitude and latitude, which standard GeoJSON requires. The file "
    "says so in its `crs`: GIS programs honour that, but web maps will put it in the wrong place."
)
# RFC 7946 dropped `crs`, but GDAL still reads it, and without it takes any numbers for degrees.
_LOCAL_PLANE = 'LOCAL_CS["plane of the input",UNIT["unknown",1]]'


def require_coordinates(network: Network) -> Floats:
    if network.coordinates is None:
        raise InputError(
            f"{network.name} has no coordinates, and GeoJSON needs them. "
            "Add a node file beside it, or write .csv."
        )
    return network.coordinates


def link_geojson(network: Network, columns: LinkColumns) -> bytes:
    """A line for each link, with the table's row as its properties."""
    points = require_coordinates(network)
    shapes = network.shapes or np.stack([points[network.tail], points[network.head]], axis=1)
    rows = zip(*(np.asarray(values, object).tolist() for values in columns.values()), strict=True)
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": np.asarray(shape).tolist()},
            "properties": dict(zip(columns, map(_finite, row), strict=True)),
        }
        for shape, row in zip(shapes, rows, strict=True)
    ]
    about: dict[str, Any] = {
        "name": network.name,
        "attribution": network.credit,
        "warnings": network.warnings,
    }
    if not network.geographic:
        about["coordinate_system"] = "the input's own, not longitude and latitude"
        about["warnings"] = [*network.warnings, NOT_ON_EARTH]
        about["crs"] = {"type": "name", "properties": {"name": _LOCAL_PLANE}}
    return json.dumps({"type": "FeatureCollection", **about, "features": features}).encode()


def times_csv(network: Network, times: Mapping[str, Floats]) -> bytes:
    """A row for each pair of zones, and a column a matrix. It is empty where there is no route."""
    zones = list(dict.fromkeys(network.zone_ids))
    columns: dict[str, Any] = {
        "origin": [zone for zone in zones for _ in zones],
        "destination": zones * len(zones),
    }
    for name, matrix in times.items():
        columns[name] = map(_finite, _by_zone(network, matrix).ravel().tolist())
    return csv_bytes(columns)


def times_omx(network: Network, times: Mapping[str, Floats]) -> bytes:
    """The matrices are infinite where there is no route."""
    from eqcore.io.formats.omx import omx_file

    zones = list(dict.fromkeys(network.zone_ids))
    return omx_file(zones, {name: _by_zone(network, matrix) for name, matrix in times.items()})


def _by_zone(network: Network, times: Floats) -> Floats:
    """From times between `network.zones`: the mean over the nodes of a zone that has several."""
    position = {zone: at for at, zone in enumerate(dict.fromkeys(network.zone_ids))}
    if len(position) == len(times):
        return times
    zone = np.array([position[zone] for zone in network.zone_ids])
    sums, sizes = np.zeros((len(position), len(position))), np.bincount(zone)
    np.add.at(sums, (zone[:, None], zone), times)
    np.fill_diagonal(sums, 0)
    return sums / np.outer(sizes, sizes)


def _finite(value: object) -> object:
    return None if isinstance(value, float) and not isfinite(value) else value


LINK_FORMATS: dict[str, Callable[[Network, LinkColumns], bytes]] = {
    ".csv": lambda _, columns: csv_bytes(columns),
    ".geojson": link_geojson,
    ".tntp": lambda network, columns: flow_file(network, columns["flow"], columns["time"]),
}
TIME_FORMATS: dict[str, Callable[[Network, Mapping[str, Floats]], bytes]] = {
    ".csv": times_csv,
    ".omx": times_omx,
}
