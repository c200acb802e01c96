"""Dataclasses as JSON and arrays, led by their type annotations.

So a new field is stored without a line here, unless its type is of a new kind. Decoding checks
every value against its annotation, since the kernels trust what a network holds.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from numbers import Integral
from types import NoneType, UnionType
from typing import Any, Union, cast, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

from eqcore.arrays import Flags, Floats, Ints, Offsets
from eqcore.notices import Kind, Notice

Arrays = dict[str, NDArray[Any]]  # by the name of their file
ReadArray = Callable[[str], NDArray[Any]]

_ARRAYS: dict[Any, str] = {Floats: "<f8", Ints: "<i4", Offsets: "<i8", Flags: "|b1"}
_ARRAYS[NDArray[np.str_]] = "<U"
_PLAIN = (bool, int, float, str)


class UnknownField(ValueError):
    """Leaving it out could change the answer."""


def encode(value: Any, kind: Any, path: str, arrays: Arrays) -> Any:
    """The JSON of a value of this type. Its arrays are added to `arrays`, named after `path`."""
    origin, inner = get_origin(kind), get_args(kind)
    if kind in _ARRAYS:
        arrays[f"{path}.npy"] = np.ascontiguousarray(value, _ARRAYS[kind])
        return f"{path}.npy"
    if is_dataclass(kind):
        return {
            name: encode(getattr(value, name), part, _below(path, name), arrays)
            for name, part in _types(cast(type, kind)).items()
        }
    if origin in (Union, UnionType):
        if value is None:
            return None
        whole = int in inner and isinstance(value, Integral)
        return encode(value, int if whole else _other(inner), path, arrays)
    if kind == Sequence[Floats]:
        sizes, points = [len(part) for part in value], np.concatenate(value)
        return {
            "sizes": encode(sizes, Ints, f"{path}/sizes", arrays),
            "points": encode(points, Floats, f"{path}/points", arrays),
        }
    if origin in (Sequence, tuple):
        if _need_no_change(value, inner[0]):
            return list(value)
        return [encode(each, inner[0], f"{path}/{at}", arrays) for at, each in enumerate(value)]
    if origin is Mapping:
        return {str(key): encode(value[key], inner[1], f"{path}/{key}", arrays) for key in value}
    if isinstance(value, Notice):
        return {"text": str(value), "kind": value.kind.name.lower(), "data": value.data}
    if kind in _PLAIN:
        return kind(value)
    raise TypeError(f"A project cannot hold {path}, of the type {kind}.")


def decode(given: Any, kind: Any, path: str, read: ReadArray | None = None) -> Any:
    """The value that `encode` was given. Raises ValueError, and names the place."""
    origin, inner = get_origin(kind), get_args(kind)
    if kind in _ARRAYS and read is not None:
        _require(given == f"{path}.npy", path)
        array = read(given)
        _require(array.dtype.str.startswith(_ARRAYS[kind]), path)
        return array.view(np.uint8) != 0 if array.dtype == bool else array
    if is_dataclass(kind):
        return _instance(given, kind, path, read)
    if origin in (Union, UnionType):
        if given is None and NoneType in inner:
            return None
        whole = int in inner and type(given) is int
        return decode(given, int if whole else _other(inner), path, read)
    if kind == Sequence[Floats]:
        return _shapes(given, path, read)
    if origin in (Sequence, tuple):
        _require(type(given) is list, path)
        if _need_no_change(given, inner[0]):
            return tuple(given)
        return tuple(decode(each, inner[0], f"{path}/{at}", read) for at, each in enumerate(given))
    if origin is Mapping:
        _require(type(given) is dict, path)
        return {inner[0](key): decode(given[key], inner[1], f"{path}/{key}", read) for key in given}
    if kind is str and type(given) is dict and "/warnings/" in path:
        return _notice(given, path)
    _require(type(given) is kind or (kind is float and type(given) is int), path)
    return kind(given)


@cache
def _types(kind: Any) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {each.name: hints[each.name] for each in fields(kind)}


def _instance(given: Any, kind: Any, path: str, read: ReadArray | None) -> Any:
    """A field that is left out has its default, which is how older files open."""
    _require(type(given) is dict, path)
    types = _types(kind)
    if unknown := given.keys() - types.keys():
        raise UnknownField(_below(path, min(unknown)[:40]))
    for each in fields(kind):
        if each.name not in given and each.default is each.default_factory is MISSING:
            raise ValueError(f"{_below(path, each.name)} is missing")
    return kind(**{n: decode(value, types[n], _below(path, n), read) for n, value in given.items()})


def _shapes(given: Any, path: str, read: ReadArray | None) -> list[Floats]:
    _require(type(given) is dict, path)
    sizes = decode(given.get("sizes"), Ints, f"{path}/sizes", read)
    points = decode(given.get("points"), Floats, f"{path}/points", read)
    _require(sizes.ndim == 1 and (sizes > 0).all() and np.isfinite(points).all(), path)
    _require(points.shape == (sizes.sum(), 2), path)
    ends = np.cumsum(sizes).tolist()
    return [points[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def _notice(given: dict[str, Any], path: str) -> str:
    text, kind, data = (given.get(name) for name in ("text", "kind", "data"))
    if not (isinstance(text, str) and isinstance(kind, str) and isinstance(data, dict)):
        raise ValueError(f"{path} is no warning")
    known = Kind.__members__.get(kind.upper())
    return text if known is None else Notice(text, known, **data)


def _need_no_change(values: Sequence[Any], kind: Any) -> bool:
    """Ids and names, which are too many to look at one by one."""
    allowed = get_args(kind) if isinstance(kind, UnionType) else (kind,)
    return set(map(type, values)) <= {int, str} & set(allowed)


def _other(choices: tuple[Any, ...]) -> Any:
    """The type among these for a value that is neither None nor a whole number."""
    return next((kind for kind in choices if kind not in (NoneType, int)), int)


def _below(path: str, name: str) -> str:
    return f"{path}/{name}" if path else name


def _require(holds: object, path: str) -> None:
    if not holds:
        raise ValueError(f"{path} holds the wrong kind of value")
