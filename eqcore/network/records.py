"""Tables that a program gives in place of a file: dicts, tuples or a data frame."""

from collections.abc import Collection, Iterable, Mapping
from math import isnan
from numbers import Integral, Real
from typing import Any

from eqcore.errors import InputError


def records(given: Any, forms: str) -> list[Any]:
    """One item a row. `forms` is the error for what is no table."""
    if hasattr(given, "columns") and hasattr(given, "to_dict"):
        return list(given.to_dict("records"))
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise InputError(forms)
    return list(given)


def filled_cells(row: Mapping[Any, Any], known: Collection[str], where: str) -> dict[str, Any]:
    """A row without the None and NaN that stand for empty cells."""
    if unknown := [name for name in row if name not in known]:
        raise InputError(f"{where}: `{unknown[0]}` is unknown. Choose from {', '.join(known)}.")
    return {name: value for name, value in row.items() if not is_empty(value)}


def is_empty(value: Any) -> bool:
    if isinstance(value, str):
        return not value.strip()
    return value is None or (isinstance(value, Real) and isnan(value))


def given_id(value: Any) -> int | str:
    """A data frame turns whole numbers into floats where their column has a gap."""
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    return int(value) if whole else str(value)
