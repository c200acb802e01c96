"""The networks that come with eqcore. A name here never leads to a path of the user's choosing."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from eqcore.builders import textbook
from eqcore.builders.grid import grid
from eqcore.builders.town import market_town
from eqcore.errors import InputError
from eqcore.io.catalogue.packed import read_packed
from eqcore.io.formats.tntp import reader
from eqcore.io.parsing.files import on_disk
from eqcore.io.parsing.options import ReadOptions
from eqcore.io.parsing.text import quoted
from eqcore.io.parsing.trips import with_trips
from eqcore.network import Network
from eqcore.paths import SAMPLES_FOLDER

_GRID = re.compile(r"grid:(\d{1,18})[x×](\d{1,18})(:one-way)?")


class Sample(NamedTuple):
    """A network that needs no download."""

    title: str
    build: Callable[[], Network]
    ground: Callable[[], Network] | None = None  # streets to draw faintly under it


def _sioux_falls() -> Network:
    files = {file.stem: file for file in on_disk(SAMPLES_FOLDER / "sioux-falls")}
    network = reader.read(files["sioux-falls_net"], ReadOptions())
    network = with_trips(network, reader.read_trips(files["sioux-falls_trips"], ReadOptions()))
    return replace(network, credit="Sioux Falls test network, from AequilibraE (MIT licence).")


@cache
def _coquimbo(name: str) -> Network:
    return read_packed(SAMPLES_FOLDER / "coquimbo" / f"{name}.npz")


SAMPLES = {
    "manhattan-grid": Sample("Manhattan grid", grid),
    "manhattan-grid:one-way": Sample(
        "Manhattan grid, one-way streets", partial(grid, one_way=True)
    ),
    "coquimbo": Sample(
        "Coquimbo, main roads", partial(_coquimbo, "coquimbo"), partial(_coquimbo, "coquimbo-full")
    ),
    "coquimbo-full": Sample("Coquimbo, every street", partial(_coquimbo, "coquimbo-full")),
    "sioux-falls": Sample("Sioux Falls", _sioux_falls),
    "braess": Sample("Braess's paradox", textbook.braess),
    "cars-and-trucks": Sample("Cars and trucks", market_town),
}


def is_sample(name: str) -> bool:
    """Is this meant as a sample's name? A malformed `grid:` counts, and gets its own message."""
    return name.lower() in SAMPLES or name.lower().startswith("grid:")


def grid_size(name: str) -> tuple[int, int] | None:
    """The rows and columns of `grid:RxC`, without building it."""
    match = _GRID.fullmatch(name.lower())
    return (int(match[1]), int(match[2])) if match else None


def build_sample(name: str) -> Network:
    """A sample as it comes, which may be without demand."""
    name = name.lower()
    if name in SAMPLES:
        return replace(SAMPLES[name].build(), name=name)
    if size := grid_size(name):
        return grid(*size, one_way=name.endswith(":one-way"))
    raise InputError(
        f"{quoted(name)} is not a sample. Choose from {', '.join(SAMPLES)}, "
        "or a grid such as grid:30x40 or grid:30x40:one-way."
    )
