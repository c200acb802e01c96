"""Named columns of text cells, read as ids and numbers, with every fault tied to its line."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from functools import cached_property
from itertools import chain
from pathlib import PurePath

import numpy as np

from eqcore.arrays import Flags, Floats
from eqcore.errors import InputError
from eqcore.io.parsing import ledger
from eqcore.io.parsing.column_names import spelling
from eqcore.io.parsing.text import decimal_mark, is_ambiguous, parse_id, parse_number, quoted
from eqcore.network import Id

# Columns whose points and commas say nothing about the file's decimal mark.
_WORDS: tuple[str, ...] = (
    "name",
    "link id",
    "node id",
    "from node",
    "to node",
    "origin",
    "destination",
    "zone",
)
_WORDS += ("zone nodes", "uses", "class", "via node", "from link", "to link", "matrix")
_TRUTH: dict[Id, bool] = {
    **dict.fromkeys((1, "true", "t", "yes", "y"), True),
    **dict.fromkeys((0, "false", "f", "no", "n"), False),
}


class Columns:
    """The cells of one table. Faults are gathered, so that `check` reports them all at once.

    Reading a column's cells records in `use` that it was taken. Asking `in` does not.
    """

    def __init__(
        self,
        label: str,
        cells: Mapping[str, Sequence[str]],
        lines: Sequence[int],
        *,
        usual_mark: str = ".",
    ) -> None:
        """`usual_mark` is the decimal mark to expect from the way the file is laid out."""
        self.label = label
        self.cells = dict(cells)
        self.lines = lines
        self.subject: Callable[[int], str] = lambda row: "this row"
        self.header: Sequence[str] = ()  # as the file has it
        self.headings: dict[str, str] = {}  # of the columns that were found
        self.use = ledger.TableUse()
        self._merged: dict[str, Sequence[str]] = {}  # the headings behind a column made of several
        self.warnings: list[str] = []
        self.total = ""  # of the trips, if a row of totals states it
        self._usual_mark = usual_mark
        self._faults: list[str] = []

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        """Is there such a column, with something in it?"""
        return any(self.cells.get(name, ()))

    @property
    def name(self) -> str:
        """The label without its folders."""
        return PurePath(self.label).name

    def offer(self, columns: Mapping[str, Sequence[str]]) -> None:
        """Enter the file's columns, by heading, in the ledger of this load."""
        self.use = ledger.current().tables.setdefault(self.label, self.use)
        self.use.columns |= columns

    def others(self) -> list[str]:
        """The headings of the columns that hold something, and have no name of ours."""
        return [heading for heading in self.use.columns if heading not in self.headings.values()]

    def merge(self, name: str, headings: Sequence[str]) -> None:
        """Note that this column was put together from several, which must share their unit."""
        if len({spelling(heading)[1] for heading in headings} - {""}) > 1:
            raise InputError(f"{self.label}: the {name} has several units. Give it one.")
        self._merged[name] = headings
        self.headings[name] = max(headings, key=lambda heading: spelling(heading)[1])

    def forget(self, name: str) -> None:
        """Leave a column unread whose heading turns out to mean something else."""
        self.cells.pop(name, None)
        self.headings.pop(name, None)

    def pass_over(self, *names: str) -> None:
        """Count these as taken: the user, or a better column, has said what they would."""
        for name in names:
            self.use.taken.update(self._merged.get(name) or [self.headings.get(name, "")])

    def text(self, name: str) -> Sequence[str]:
        self.pass_over(name)
        return self.cells.get(name) or [""] * len(self)

    def unit(self, name: str) -> str:
        """As the column's heading states it, if it does."""
        return spelling(self.headings.get(name, ""))[1]

    def filled(self, name: str) -> Flags:
        return np.fromiter(map(bool, self.text(name)), bool, len(self))

    def ids(self, name: str) -> list[Id]:
        """A column in which every row must have an id."""
        self.fault(~self.filled(name), f"has no {name}", "Fill in the empty cell.")
        known = {cell: parse_id(cell) for cell in set(self.text(name))}
        return [known[cell] for cell in self.text(name)]

    def rows(self, kept: Sequence[int]) -> "Columns":
        """The table with only these rows."""
        table = copy(self)
        table.cells = {name: [cells[row] for row in kept] for name, cells in self.cells.items()}
        table.lines = [self.lines[row] for row in kept]
        table.subject = lambda row: self.subject(kept[row])
        return table

    def flags(self, name: str, *, default: bool) -> Flags:
        """A column of yes or no."""
        cells = self.text(name)
        known = {
            cell: _TRUTH.get(parse_id(cell.lower())) if cell else default for cell in set(cells)
        }
        bad = np.array([known[cell] is None for cell in cells], bool)
        self.fault(bad, lambda row: f"has {name} {quoted(cells[row])}", "Write true or false.")
        return np.array([bool(known[cell]) for cell in cells], bool)

    def numbers(
        self, name: str, default: float | None = None, *, signed: bool = False, remedy: str = ""
    ) -> Floats:
        """A column of finite numbers, 0 or more unless `signed`. A faulty cell becomes NaN."""
        cells, filled = self.text(name), self.filled(name)
        known = self._parse(set(cells))
        values = np.fromiter(map(known.__getitem__, cells), float, len(self))
        bad = filled & ~(np.isfinite(values) & (signed | (values >= 0)))
        unclear = np.zeros_like(bad)
        unclear[bad] = [is_ambiguous(cells[row]) for row in np.flatnonzero(bad).tolist()]
        unclear &= np.isnan(values)

        def found(row: int) -> str:
            return f"has {name} {quoted(cells[row])}"

        bound = "" if signed else ", 0 or more"
        self.fault(bad & ~unclear, found, remedy or f"Give a finite number{bound}.")
        self.fault(unclear, found, "The mark could be decimal or thousands: write it another way.")
        if default is None:
            self.fault(~filled, f"has no {name}", remedy or "Fill in the empty cell.")
        else:
            values[~filled] = default
        values[bad] = np.nan
        return values

    def _parse(self, cells: set[str]) -> dict[str, float]:
        known = {}
        for cell in cells:
            mark = ""
            if is_ambiguous(cell):
                usual = self._usual_mark if self._usual_mark in cell else ""
                mark = self._shown_mark or usual
            known[cell] = parse_number(cell, mark)
        return known

    @cached_property
    def _shown_mark(self) -> str:
        numeric = (cells for name, cells in self.cells.items() if name not in _WORDS)
        return decimal_mark(set(chain.from_iterable(numeric)))

    def fault(self, rows: Flags, found: str | Callable[[int], str], remedy: str) -> None:
        """Note that the marked rows share a fault, by the first of them."""
        if not rows.any():
            return
        row, count = (
            int(rows.argmax()),
            len({self.lines[at] for at in np.flatnonzero(rows).tolist()}),
        )
        others = f" ({count:,} such rows in all)" if count > 1 else ""
        what = found if isinstance(found, str) else found(row)
        self._faults.append(
            f"line {self.lines[row]}: {self.subject(row)[:120]} {what}{others}. {remedy}"
        )

    def check(self) -> None:
        """Raise one error that lists the faults noted so far, if there are any."""
        if self._faults:
            raise InputError(f"{self.label}, " + " Also ".join(self._faults))
