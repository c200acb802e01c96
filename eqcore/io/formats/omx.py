"""Open Matrix files: HDF5, with matrices in /data and zone ids in /lookup."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

import h5py
import numpy as np

from eqcore import limits
from eqcore.arrays import Flags, Floats
from eqcore.errors import InputError
from eqcore.io.parsing.column_names import TIME_NAMES, find_columns
from eqcore.io.parsing.files import File, unreadable
from eqcore.io.parsing.options import ReadOptions
from eqcore.io.parsing.text import parse_id, parse_number, quoted
from eqcore.io.parsing.trips import AS_CLASSES, ZoneTrips, choice_notices
from eqcore.network import Id

_ZONE_LOOKUPS = ("zone", "zones", "zone_id", "zone_number", "taz", "taz_id", "main_index", "no")


def read_trips(file: File, options: ReadOptions) -> ZoneTrips:
    """The file's only matrix, or the one that `options.matrix` names."""
    with unreadable(file.label, "OMX file"), h5py.File(io.BytesIO(file.read()), "r") as omx:
        matrices = _datasets(omx, "data", file)
        name = _of_times(matrices, file.label) if options.times else options.matrix
        if name is None and matrices.keys() >= {"trips", "car_trips"}:  # as --demand-out writes
            name = "trips"
        matrix = _matrix(matrices, name, file.label)
        lookups = _datasets(omx, "lookup", file)
        rows, columns = (_zones(lookups, matrix.shape, axis, file.label) for axis in (0, 1))
        stored = matrix[()]
        counts = np.asarray(stored, float)
        counts[_no_data(stored, matrix.attrs.get("NA", omx.attrs.get("NA")))] = 0
    if options.times:
        counts[np.isnan(counts) | (counts == np.inf)] = 0
    position = {zone: at for at, zone in enumerate(dict.fromkeys([*rows, *columns]))}
    down, across = (np.array([position[z] for z in ids], np.int32) for ids in (rows, columns))
    counts[down[:, None] == across] = 0  # trips within a zone load no link, whatever is there
    if (bad := np.argwhere(~(np.isfinite(counts) & (counts >= 0)))).size:
        row, column = bad[0]
        raise InputError(
            f"{file.label}: the pair {rows[row]} -> {columns[column]} has "
            f"{counts[row, column]:g} {'minutes' if options.times else 'trips'}. Give a finite "
            "number, 0 or more; or, if that means no data, state it in the matrix's attribute NA."
        )
    unlabelled = f"{file.name} has no zone ids, so its rows were taken as zones 1 to {len(rows)}."
    limits.PAIRS.check(int(np.count_nonzero(counts)), file.label)
    origin, destination = np.nonzero(counts)
    trips, warnings = counts[origin, destination], [] if lookups else [unlabelled]
    if name is not None and not options.times:
        warnings += choice_notices(file.name, name, [other for other in matrices if other != name])
    parts = [name] if name else list(matrices)
    ends = down[origin], across[destination]
    return ZoneTrips(
        file.label, list(position), *ends, trips, warnings=warnings, is_matrix=True, parts=parts
    )


def _no_data(stored: Any, attribute: Any) -> Flags:
    """The cells that hold the value of the attribute NA, compared in the matrix's own precision."""
    if attribute is None or not np.size(attribute):
        return np.zeros(stored.shape, bool)
    value = np.ravel(attribute)[0]
    number = parse_number(value.decode() if isinstance(value, bytes) else str(value), ".")
    found: Flags = np.isnan(stored) if np.isnan(number) else stored == number
    return found


def omx_file(zones: Sequence[Id], matrices: Mapping[str, Floats]) -> bytes:
    """A file of these matrices, with the lookup `zone`."""
    numbered = all(isinstance(zone, int) and abs(zone) < 2**63 for zone in zones)
    ids = np.array(zones if numbered else [str(zone).encode(errors="replace") for zone in zones])
    content = io.BytesIO()
    with h5py.File(content, "w") as omx:
        omx.attrs["OMX_VERSION"] = np.bytes_("0.2")
        omx.attrs["SHAPE"] = np.array([len(zones)] * 2, np.int32)
        for name, matrix in matrices.items():
            path = f"data/{name.replace('/', '%2F')}"  # to HDF5 a slash would start a folder
            omx.create_dataset(path, data=matrix, compression="gzip", compression_opts=1)
        omx.create_dataset("lookup/zone", data=ids)
    return content.getvalue()


def _datasets(omx: Any, group: str, file: File) -> dict[str, Any]:
    label = file.label

    def inside(parent: Any, name: str) -> Any:
        # HDF5 can point into other files by their paths, and an upload must not read those.
        item = parent[name] if isinstance(parent.get(name, getlink=True), h5py.HardLink) else None
        if item is None or (isinstance(item, h5py.Dataset) and (item.external or item.is_virtual)):
            raise InputError(f"{label}: {quoted(name)} is a link to other data. Store it in place.")
        return item

    if group not in list(omx):
        return {}
    parent = inside(omx, group)
    items = {name: inside(parent, name) for name in parent}
    datasets = {name: item for name, item in items.items() if isinstance(item, h5py.Dataset)}
    for dataset in datasets.values():
        limits.ZONES.check(max(dataset.shape or (0,)), label)
        for shape in (dataset.shape, dataset.chunks):
            file.limit.check(np.prod(shape or (), dtype=float) * dataset.dtype.itemsize, label)
    return datasets


def _of_times(matrices: dict[str, Any], label: str) -> str | None:
    """The name of the matrix that holds the other mode's times, if there is a choice."""
    if len(matrices) < 2:
        return None
    if found := find_columns(list(matrices), {"trips": TIME_NAMES}):
        return list(matrices)[found["trips"][0]]
    names = ", ".join(map(quoted, list(matrices)[:20]))
    raise InputError(f"{label} holds the matrices {names}. Name the one with the times `transit`.")


def _matrix(matrices: dict[str, Any], name: str | None, label: str) -> Any:
    if not matrices:
        raise InputError(f"{label} has no matrix under /data. Export it as OMX again.")
    if name is None and len(matrices) == 1:
        (name,) = matrices
    if name is None or name not in matrices:
        names = ", ".join(map(quoted, list(matrices)[:20]))
        classes = f" {AS_CLASSES}" if name is None else ""
        raise InputError(f"{label} holds the matrices {names}. Choose one with --matrix.{classes}")
    matrix = matrices[name]
    if matrix.ndim != 2 or matrix.dtype.kind not in "fiu":
        raise InputError(
            f"{label}: {quoted(name)} is not a square matrix of numbers, nor an oblong one."
        )
    return matrix


def _zones(lookups: dict[str, Any], shape: tuple[int, int], axis: int, label: str) -> list[Id]:
    """The ids of the rows or the columns. The attribute DIM ties a lookup to one of them."""
    size = shape[axis]
    if not lookups and shape[0] != shape[1]:
        raise InputError(f"{label} is not square, and has no zone ids. Add them under /lookup.")
    if not lookups:
        return list(range(1, size + 1))
    fitting = {
        name: _ids(lookup)
        for name, lookup in lookups.items()
        if lookup.shape == (size,) and np.all(lookup.attrs.get("DIM", axis) == axis)
    }
    distinct = {name: ids for name, ids in fitting.items() if len(set(ids)) == size}
    usual = [ids for name, ids in distinct.items() if name.lower() in _ZONE_LOOKUPS]
    choices = set(usual or distinct.values())
    if len(choices) != 1:
        raise InputError(
            f"{label}: the lookups {', '.join(map(quoted, list(lookups)[:20]))} do not settle "
            f"the zone ids. Keep one, with {size} different ids."
        )
    return list(choices.pop())


def _ids(lookup: Any) -> tuple[Id, ...]:
    values = lookup[()].tolist()
    texts = (v.decode(errors="replace") if isinstance(v, bytes) else str(v) for v in values)
    return tuple(parse_id(text.strip()) for text in texts)
