"""Vehicle classes as a user lists them, before their trips are matched to a network."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from eqcore import limits
from eqcore.errors import InputError
from eqcore.network.classes import VehicleClass
from eqcore.network.demand import Demand
from eqcore.network.records import filled_cells, records

_KEYS = ("class", "trips", "matrix", "pce", "toll_factor", "distance_factor")
_FORMS = (
    'Give the classes as rows such as {"class": "truck", "trips": ..., "pce": 2}, as a DataFrame '
    'of such rows, or as {"truck": {"trips": ..., "pce": 2}}.'
)


@dataclass(frozen=True)
class ClassRow:
    """One class. A factor of None is left to the trips' file, and then to the network."""

    where: str  # as messages name the row
    name: str
    trips: Any  # a file, or a demand in one of Python's forms
    matrix: str | None = None
    pce: float = 1.0
    toll_factor: float | None = None
    distance_factor: float | None = None

    def vehicle_class(self, demand: Demand, barred: Any = ()) -> VehicleClass:
        try:
            factors = self.toll_factor, self.distance_factor
            return VehicleClass(self.name, demand, self.pce, *factors, barred)
        except InputError as error:
            raise InputError(f"{self.where}: {error}") from None


def use_name(name: str) -> str:
    """A class or a use as lists of uses are matched: without case or punctuation."""
    return "_".join(re.findall(r"\w+", name.lower()))


def check_classes(rows: Sequence[ClassRow], label: str) -> None:
    """Refuse what is wrong whatever the network is."""
    if not rows:
        raise InputError(f"{label} lists no class. Give one row for each class.")
    limits.CLASSES.check(len(rows), label)
    seen: set[str] = set()
    for row in rows:
        row.vehicle_class(Demand.none())
        if not use_name(row.name):
            raise InputError(f"{row.where}: the class {row.name!r} needs a letter or a digit.")
        if use_name(row.name) in seen:
            raise InputError(
                f"{row.where}: the class {row.name!r} is listed again. Give each class one row, "
                "and a name of its own."
            )
        seen.add(use_name(row.name))


def given_classes(given: Any) -> list[ClassRow]:
    """The rows of a table of classes that a program gives."""
    if isinstance(given, Mapping):
        if not all(isinstance(row, Mapping) for row in given.values()):
            raise InputError(_FORMS)
        given = [{"class": name, **row} for name, row in given.items()]
    rows = []
    for number, record in enumerate(records(given, _FORMS), 1):
        where = f"`classes`, row {number}"
        if not (isinstance(record, Mapping) and {"class", "trips"} <= record.keys()):
            raise InputError(f"{where} needs a `class` and its `trips`. {_FORMS}")
        cells = filled_cells(record, _KEYS, where)
        if "trips" not in cells:
            raise InputError(f"{where} has no `trips`. Give the demand of that class.")
        matrix = str(cells.pop("matrix")) if "matrix" in cells else None
        rows.append(ClassRow(where, str(cells.pop("class", "")), matrix=matrix, **cells))
    check_classes(rows, "`classes`")
    return rows
