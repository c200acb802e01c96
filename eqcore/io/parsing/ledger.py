"""The record of what a load was offered and what it took, from which the rest is reported.

Files, sheets and tables write to it themselves, so a reader cannot forget to.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from eqcore.io.parsing.text import parse_id


@dataclass
class TableUse:
    """The columns of one table that hold anything, and the headings of those that were read."""

    columns: dict[str, Sequence[str]] = field(default_factory=dict)
    taken: set[str] = field(default_factory=set)
    advice: dict[str, str] = field(default_factory=dict)  # by heading, should it stay unread

    def repeats(self, heading: str, other: str) -> bool:
        """Do two columns hold the same values?"""
        pairs = zip(self.columns[heading], self.columns.get(other, ()), strict=False)
        return other in self.columns and all(a == b or parse_id(a) == parse_id(b) for a, b in pairs)


@dataclass
class Ledger:
    """Everything goes by its label."""

    taken: set[str] = field(default_factory=set)  # files and sheets
    sheets: dict[str, dict[str, str]] = field(default_factory=dict)  # titles, by workbook
    tables: dict[str, TableUse] = field(default_factory=dict)
    link_places: list[str] = field(default_factory=list)  # with classes: each link's file and line


_current: ContextVar[Ledger] = ContextVar("ledger")


def current() -> Ledger:
    """Outside `recording`, one that nobody reads."""
    return _current.get(Ledger())


@contextmanager
def recording() -> Iterator[Ledger]:
    """A new ledger. What an enclosing one has taken so far counts as taken."""
    token = _current.set(ledger := Ledger(set(current().taken)))
    try:
        yield ledger
    finally:
        _current.reset(token)
