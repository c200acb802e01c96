"""A network as GMNS tables, with the links' curves in extra columns."""

from dataclasses import replace

import numpy as np

from eqcore.io.formats.gmns.movements import movement_columns
from eqcore.io.formats.gmns.side_files import PLANAR, SCHEMATIC
from eqcore.io.formats.side_tables import check_tolls, class_stems, class_table, transit_table
from eqcore.io.parsing.links import priced_tolls
from eqcore.io.parsing.options import METRES
from eqcore.io.parsing.plausibility import likely_length_unit
from eqcore.io.writing import csv_bytes
from eqcore.network import Demand, Id, Network
from eqcore.network.class_rows import use_name
from eqcore.network.classes import allowed_uses
from eqcore.network.curves import AKCELIK
from eqcore.network.layout import node_positions

_FASTEST = 200  # the most that the standard allows as a speed


def network_files(network: Network) -> dict[str, bytes]:
    """Each link is one lane with its capacity. A length unit that is unknown is not stated."""
    if _has_unclear_ids(network):
        network = replace(network, link_ids=())
    unit = network.length_unit or likely_length_unit(network) or ""
    toll, toll_factor = priced_tolls(network)
    zones = _zone_ids(network)
    drawn = SCHEMATIC if network.coordinates is None else PLANAR
    config = {
        "dataset_name": network.name,
        "short_length": unit and ("foot" if unit in ("ft", "mi") else "meter"),
        "long_length": {"m": "meter", "km": "kilometer", "ft": "foot", "mi": "mile"}.get(unit),
        "speed": unit and "kph",
        "crs": "EPSG:4326" if network.geographic else None,
        "geometry_field_format": "wkt",
        "coordinates": None if network.geographic else drawn,
        "toll_factor": toll_factor,
        "distance_factor": network.distance_factor,
        "credit": network.credit,
    }
    x, y = node_positions(network).T
    nodes = {
        "node_id": network.node_ids,
        "x_coord": x,
        "y_coord": y,
        "zone_id": [zones.get(node) for node in range(network.node_count)],
        "through": ["true" if through else "false" for through in network.through],
    }
    links = _links(network, unit) | {"toll": toll}
    if uses := allowed_uses(network.classes):
        cells = {link: ",".join(map(use_name, names)) or "none" for link, names in uses.items()}
        links["allowed_uses"] = [cells.get(link) for link in range(network.link_count)]
    files = _demand_files(network, zones)
    if network.classes:
        config["classes_file"] = "classes.csv"
    if network.transit is not None:
        config["transit_file"], files["transit.csv"] = "transit.csv", transit_table(network, zones)
    if len(network.turns.penalty) or network.turns.no_u_turns:
        files["movement.csv"] = csv_bytes(movement_columns(network))
    return {
        "config.csv": csv_bytes({name: [value] for name, value in config.items()}),
        "node.csv": csv_bytes(nodes),
        "zone.csv": csv_bytes({"zone_id": list(zones.values()), "name": [None] * len(zones)}),
        "link.csv": csv_bytes(links),
        **files,
    }


def omissions(network: Network) -> list[str]:
    """A movement joins two links, so it cannot hold a ban that runs through several."""
    check_tolls(network, "GMNS")
    count, warnings = len(network.turns.banned_sequences), []
    if count:
        warnings.append(
            f"Bans that run through more than one junction were left out: {count:,}. GMNS cannot "
            "hold them."
        )
    if _has_unclear_ids(network):
        warnings.append(
            "The links were numbered anew, because a movement needs their ids to differ."
        )
    return warnings


def _has_unclear_ids(network: Network) -> bool:
    """Would a movement's ids fit several links?"""
    ids = list(map(str, network.link_ids))
    at_ends = (set(zip(ids, end.tolist(), strict=True)) for end in (network.tail, network.head))
    return bool(network.turns) and any(len(keys) < len(ids) for keys in at_ends)


def _demand_files(network: Network, zones: dict[int, Id]) -> dict[str, bytes]:
    if not network.classes:
        return {"demand.csv": _trips(network.demand, zones)}
    names = [f"demand_{stem}.csv" for stem in class_stems(network)]
    files = {name: _trips(c.demand, zones) for name, c in zip(names, network.classes, strict=True)}
    return {"classes.csv": class_table(network, names), **files}


def _trips(demand: Demand, zones: dict[int, Id]) -> bytes:
    trips = {
        "o_zone_id": [zones[node] for node in demand.origin.tolist()],
        "d_zone_id": [zones[node] for node in demand.destination.tolist()],
        "volume": demand.trips,
    }
    if demand.estimated:
        trips["estimated"] = ["true"] * len(demand.trips)
    return csv_bytes(trips)


def _zone_ids(network: Network) -> dict[int, Id]:
    """By node. The demand is kept by node, so zones with several are written one a node."""
    zones = network.zones.tolist()
    own = network.zone_count == len(zones)
    return dict(
        zip(zones, network.zone_ids if own else [network.node_ids[z] for z in zones], strict=True)
    )


def _links(network: Network, unit: str) -> dict[str, object]:
    ids, count = network.node_ids, network.link_count
    distances = (network.length * METRES.get(unit, 0.0) / 1000).tolist()
    times = network.free_flow.tolist()
    return {
        "link_id": network.link_ids,
        "name": network.link_names,
        "from_node_id": [ids[node] for node in network.tail],
        "to_node_id": [ids[node] for node in network.head],
        "directed": ["true"] * count,
        "geometry": [
            f"LINESTRING ({', '.join(f'{x!r} {y!r}' for x, y in shape.tolist())})"
            for shape in network.shapes or ()
        ]
        or [None] * count,
        "length": network.length,
        "free_speed": [
            60 * km / minutes if 0 < 60 * km <= _FASTEST * minutes else None
            for km, minutes in zip(distances, times, strict=True)
        ],
        "lanes": np.ones(count, int),
        "capacity": network.capacity,
        "free_flow_time": network.free_flow,
        **_curves(network),
    }


def _curves(network: Network) -> dict[str, object]:
    """A cell is empty where the link's curve has no such parameter."""
    if network.is_bpr.all():
        return {"vdf_alpha": network.b, "vdf_beta": network.power}
    parameters = {
        "vdf_alpha": (network.b, network.is_bpr),
        "vdf_beta": (network.power, network.is_bpr),
        "alpha": (network.alpha, ~network.is_bpr),
        "period": (network.period, network.curve == AKCELIK),
    }
    return {"curve": network.curve.tolist()} | {
        name: [value if use else None for value, use in zip(values.tolist(), used, strict=True)]
        for name, (values, used) in parameters.items()
    }
