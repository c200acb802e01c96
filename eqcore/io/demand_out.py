"""The trips that a solve ends with, as a file that reads back as demand."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from eqcore.io.writing import frame_csv
from eqcore.network import Network

if TYPE_CHECKING:
    import pandas as pd


def demand_omx(network: Network, table: "pd.DataFrame") -> bytes:
    """The matrices `trips` and `car_trips`, and the same with _CLASS after them for each class."""
    from eqcore.io.formats.omx import omx_file

    position = {zone: at for at, zone in enumerate(dict.fromkeys(network.zone_ids))}
    parts = {"": table}
    parts |= {f"_{own.name}": table[table["class"] == own.name] for own in network.classes}
    matrices = {}
    for ending, rows in parts.items():
        cells = tuple(rows[end].map(position).to_numpy(int) for end in ("origin", "destination"))
        for name in ("trips", "car_trips"):
            matrices[name + ending] = matrix = np.zeros((len(position), len(position)))
            np.add.at(matrix, cells, rows[name].to_numpy())
    return omx_file(list(position), matrices)


DEMAND_OUT_FORMATS: dict[str, Callable[[Network, "pd.DataFrame"], bytes]] = {
    ".csv": lambda _, table: frame_csv(table),
    ".omx": demand_omx,
}
