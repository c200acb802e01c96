"""The compact file in which the bundled cities are kept: NumPy arrays in a zip."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np

from eqcore.network import LINK_COLUMNS, Demand, Network
from eqcore.network.columns import CURVE_ARRAYS

_STEPS_A_DEGREE = 1_000_000  # a step is about 10 cm


def write_packed(network: Network, path: Path) -> None:
    """Keep a geographic network with whole-number ids and link shapes, in single precision."""
    assert network.coordinates is not None and network.shapes is not None
    assert not (network.classes or network.turns or network.transit), "it cannot hold these"
    names, name_of_link = np.unique(network.link_names, return_inverse=True)
    words = {"name": network.name, "credit": network.credit, "warnings": network.warnings}
    points = np.concatenate([network.coordinates, *network.shapes])
    steps = np.diff(np.rint(points * _STEPS_A_DEGREE), axis=0, prepend=0)
    np.savez_compressed(
        path,
        words=np.frombuffer(json.dumps([words, names.tolist()]).encode(), np.uint8),
        name_of_link=name_of_link.astype(np.int32),
        node_ids=np.array(network.node_ids, np.int64),
        through=network.through,
        zones=network.zones,
        ends=np.array([network.tail, network.head]),
        pairs=np.array([network.demand.origin, network.demand.destination]),
        trips=network.demand.trips.astype(np.float32),
        estimated=network.demand.estimated,
        steps=steps.astype(np.int32).T.copy(),
        shape_sizes=np.array([len(shape) for shape in network.shapes], np.int32),
        **{name: getattr(network, name).astype(np.float32) for name in LINK_COLUMNS},
        **{name: getattr(network, name) for name in CURVE_ARRAYS},
    )


def read_packed(path: Path) -> Network:
    """The network that `write_packed` kept."""
    with np.load(path) as archive:
        kept = dict(archive)
    words, names = json.loads(kept["words"].tobytes())
    points = np.cumsum(kept["steps"].T, axis=0) / _STEPS_A_DEGREE
    points.setflags(write=False)
    nodes = len(kept["node_ids"])
    bounds = np.cumsum([nodes, *kept["shape_sizes"].tolist()]).tolist()
    return Network(
        node_ids=kept["node_ids"].tolist(),
        tail=kept["ends"][0],
        head=kept["ends"][1],
        demand=Demand(kept["pairs"][0], kept["pairs"][1], kept["trips"], bool(kept["estimated"])),
        through=kept["through"],
        zones=kept["zones"],
        link_names=[names[index] for index in kept["name_of_link"].tolist()],
        coordinates=points[:nodes],
        geographic=True,
        length_unit="km",
        shapes=[points[start:end] for start, end in pairwise(bounds)],
        **{name: kept[name] for name in (*LINK_COLUMNS, *CURVE_ARRAYS) if name in kept},
        **words,
    )
