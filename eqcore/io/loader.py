"""From a name, a path or an upload to a network with its demand."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from eqcore.errors import InputError
from eqcore.io.files import File, in_memory, on_disk
from eqcore.io.formats import DEMAND_FORMATS, NETWORK_FORMATS, format_of, main_file
from eqcore.io.options import Options
from eqcore.io.samples import SAMPLES, build_sample, is_sample
from eqcore.io.trips import with_trips
from eqcore.network import Network

PathLike = str | os.PathLike[str]
Upload = Mapping[str, bytes]  # contents by file name


def load(source: PathLike, trips: PathLike | None = None, **options: Any) -> Network:
    """A network from a sample's name, or from the path of a file, a folder or a zip.

    `trips` is a demand file that replaces the network's own. The other keywords are those of
    `eqcore.io.Options`.
    """
    chosen = Options(**options)
    demand = None if trips is None else _only(on_disk(Path(trips).expanduser()), str(trips))
    if isinstance(source, str) and is_sample(source):
        return complete(build_sample(source, chosen), demand, chosen)
    path = Path(source).expanduser()
    if not (os.fspath(source) and os.path.lexists(path)):
        raise InputError(
            f"{source}: there is no such file, folder or sample. "
            f"The samples are {', '.join(SAMPLES)} and grid:RxC."
        )
    return _read(on_disk(path), str(source), demand, chosen)


def load_sample(name: str, trips: Upload | None = None, **options: Any) -> Network:
    """Like `load`, for a name that a stranger chose: it is never taken as a path."""
    chosen = Options(**options)
    return complete(build_sample(name, chosen), _uploaded_trips(trips), chosen)


def load_upload(files: Upload, trips: Upload | None = None, **options: Any) -> Network:
    """Like `load`, for files that a stranger sent: nothing outside them is read."""
    return _read(in_memory(files), "The upload", _uploaded_trips(trips), Options(**options))


def complete(network: Network, trips: File | None, options: Options) -> Network:
    """The last step of every load: give the network its demand."""
    if trips is not None:
        return with_trips(
            network, format_of(trips, DEMAND_FORMATS).code().read_trips(trips, options)
        )
    if not len(network.demand.trips):
        raise InputError(f"{network.name} has no demand. Name a demand file with --trips.")
    return network


def _read(files: Sequence[File], label: str, trips: File | None, options: Options) -> Network:
    file = main_file(files, label)
    reader = format_of(file, NETWORK_FORMATS).code()
    network = reader.read(file, options)
    if trips is None and hasattr(reader, "trips_beside"):
        found = reader.trips_beside(file, options)
        trips = _only(found, f"The folder of {file.label}") if found else None
    return complete(network, trips, options)


def _uploaded_trips(trips: Upload | None) -> File | None:
    return _only(in_memory(trips), "The uploaded demand") if trips else None


def _only(files: Sequence[File], label: str) -> File:
    if len(files) != 1:
        names = ", ".join(file.name for file in files[:5]) or "none"
        raise InputError(
            f"{label} must hold one demand file, and has {names}. Name it with --trips."
        )
    return files[0]
