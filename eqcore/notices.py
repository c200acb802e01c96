"""Warnings that code acts on, so that no code has to read their words."""

from enum import Enum, auto
from typing import Any


class Kind(Enum):
    """Beside each kind, the names in its notice's `data`."""

    DOES_NOT_FIT = auto()  # capacity_scale (the least), demand_scale (the most), max_links, cause
    NOT_CONVERGED = auto()  # relative_gap
    LOOPS = auto()  # gamma, share (None where the loops have no bound but H)
    ROUTES_CUT_OFF = auto()  # max_links, trips
    CLASS_SPLIT = auto()  # none: other flows of the classes add up to the same loads
    OWN_TURNS = auto()  # count: how many of the turns in a network's file apply
    ESTIMATED_TRANSIT = auto()  # none
    UNUSED_TRANSIT = auto()  # none
    CONVENTIONS = auto()  # how a file was read; others, if it has matrices that were not chosen
    UNITS = auto()  # none: a unit, or the basis of the capacities, looks wrong
    LINKS_LEFT_OUT = auto()  # none
    EDITS_LEFT_OUT = auto()  # none: those of a project


class Notice(str):
    """A sentence, with what kind of thing it says and the figures behind it."""

    kind: Kind
    data: dict[str, Any]

    def __new__(cls, sentence: str, kind: Kind, /, **data: Any) -> "Notice":
        notice = super().__new__(cls, sentence)
        notice.kind, notice.data = kind, data
        return notice

    def __getnewargs__(self) -> tuple[Any, ...]:
        return str(self), self.kind


def kind_of(warning: str) -> Kind | None:
    """None for a plain sentence."""
    return warning.kind if isinstance(warning, Notice) else None
