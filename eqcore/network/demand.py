"""Trips between nodes, and how to take them from dicts, rows and data frames."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eqcore.arrays import Floats, Ints, Offsets
from eqcore.errors import InputError

_COLUMNS = (
    ("origin", "o", "from"),
    ("destination", "d", "to"),
    ("trips", "demand", "volume", "minutes", "time"),
)
_FORMS = (
    "Give the demand as {(origin, destination): trips}, {origin: {destination: trips}}, rows of "
    "(origin, destination, trips), or a DataFrame: with those three columns, or with origins as "
    "its index and destinations as its columns."
)


def frozen(values: ArrayLike, dtype: type) -> Any:
    """A copy that cannot be written to."""
    array: Any = np.array(values, dtype=dtype)
    array.setflags(write=False)
    return array


@dataclass(frozen=True, eq=False)
class Demand:
    """Trips between nodes: one entry a pair, as positions in `Network.node_ids`.

    Entries are sorted by origin and destination, and repeats are added up. Empty pairs and trips
    from a node to itself load no link, and are left out.
    """

    origin: Ints
    destination: Ints
    trips: Floats
    estimated: bool = False

    def __post_init__(self) -> None:
        origin, destination = (np.asarray(a, np.int64) for a in (self.origin, self.destination))
        trips = np.asarray(self.trips, np.float64)
        if trips.ndim != 1 or not origin.shape == destination.shape == trips.shape:
            raise InputError("Demand needs one origin and one destination for each count of trips.")
        bad = ~(np.isfinite(trips) & (trips >= 0))
        if bad.any():
            raise InputError(
                f"The demand holds {trips[bad][0]:g} trips. Give finite counts of 0 or more."
            )
        ends = np.concatenate([origin, destination])
        if ((ends < 0) | (ends >= 2**31)).any():
            raise InputError("The demand names a node that the network does not have.")
        kept = (trips > 0) & (origin != destination)
        pairs, pair = np.unique(origin[kept] << 31 | destination[kept], return_inverse=True)
        object.__setattr__(self, "origin", frozen(pairs >> 31, np.int32))
        object.__setattr__(self, "destination", frozen(pairs & (2**31 - 1), np.int32))
        object.__setattr__(self, "trips", frozen(np.bincount(pair, trips[kept]), np.float64))

    @classmethod
    def none(cls) -> "Demand":
        """No trips at all: what a reader gives a network before its demand is known."""
        return cls(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))

    def places(self, part: "Demand") -> Offsets:
        """The position here of each of another demand's pairs, all of which this one has."""
        own, other = (
            each.origin.astype(np.int64) << 31 | each.destination for each in (self, part)
        )
        return np.searchsorted(own, other)

    @property
    def total(self) -> float:
        """All trips between different nodes."""
        return float(self.trips.sum())


def given_demand(given: Any, position: Mapping[Hashable, int]) -> Demand:
    """Nodes are matched by id, never by place. `position` numbers the nodes of the graph."""
    return Demand(*given_pairs(given, position, "The demand"))


def given_pairs(
    given: Any, position: Mapping[Hashable, int], what: str
) -> tuple[Ints, Ints, Floats]:
    """The positions of each pair's nodes, and its number."""
    # A matrix read from a file has text along its top, even where the ids are numbers.
    known: dict[Hashable, int] = {str(node): at for node, at in position.items()}
    known |= position
    rows = pair_rows(given)
    try:
        origins = [known[origin] for origin, _, _ in rows]
        destinations = [known[destination] for _, destination, _ in rows]
    except KeyError as error:
        raise InputError(
            f"{what} names {error}, which is not a node of the graph. {_FORMS}"
        ) from None
    except TypeError:
        raise InputError(_FORMS) from None
    numbers = np.array([number for _, _, number in rows], float)
    return np.array(origins, np.int32), np.array(destinations, np.int32), numbers


def pair_rows(given: Any) -> list[tuple[Any, Any, float]]:
    """The origin, the destination and the number of each pair, from any of the forms."""
    try:
        rows = _rows(given)
        if any(isinstance(row, str) for row in rows):
            raise TypeError
        return [(origin, destination, float(count)) for origin, destination, count in rows]
    except (TypeError, ValueError):
        raise InputError(_FORMS) from None


def _rows(given: Any) -> list[Any]:
    if hasattr(given, "columns"):
        return _frame_rows(given)
    if not hasattr(given, "items"):
        rows = list(given)
        square = len(rows) == 3 and all(len(row) == 3 for row in rows)
        if square and all(not isinstance(r, tuple) and r[at] == 0 for at, r in enumerate(rows)):
            raise ValueError  # a matrix with no labels, which could pass for three rows
        return rows
    rows = []
    for key, value in given.items():
        if hasattr(value, "items"):
            rows += [(key, destination, trips) for destination, trips in value.items()]
        else:
            rows.append((*key, value) if isinstance(key, tuple) else (key, value))
    return rows


def unread_columns(given: Any) -> list[str]:
    """A warning if a data frame has more than its three columns, such as a period or a class."""
    named = _named_columns(given) if hasattr(given, "columns") else []
    left = [f"`{column}`" for column in given.columns if column not in named] if named else []
    return [f"The demand has columns that were not read: {', '.join(left[:12])}."] if left else []


def _named_columns(frame: Any) -> list[Any]:
    """The origin, the destination and the trips; or none, unless all are there."""
    headings = {str(column).strip().casefold(): column for column in frame.columns}
    named = [[headings[word] for word in words if word in headings][:1] for words in _COLUMNS]
    return [column for (column,) in named] if all(named) else []


def _frame_rows(frame: Any) -> list[Any]:
    if named := _named_columns(frame):
        return list(zip(*(frame[column].tolist() for column in named), strict=True))
    if type(frame.columns).__name__ == "RangeIndex" and list(frame.columns) == [0, 1, 2]:
        raise ValueError  # with no labels, it could be rows or a matrix
    return [
        (origin, destination, trips)
        for destination, column in frame.items()
        for origin, trips in column.dropna().items()
    ]
