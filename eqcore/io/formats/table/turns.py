"""A table of turns: a row for each that takes time or is banned, by its nodes or its links."""

from math import inf

import numpy as np

from eqcore import limits
from eqcore.arrays import Floats
from eqcore.errors import InputError
from eqcore.io.parsing.column_names import TURNS
from eqcore.io.parsing.columns import Columns
from eqcore.io.parsing.files import File
from eqcore.io.parsing.options import MINUTES, require_unit
from eqcore.io.parsing.tables import missing_columns, read_table
from eqcore.io.parsing.text import parse_id
from eqcore.network.turn_rows import BANNED, TurnRow

_NODES = ("from node", "via node", "to node")
_LINKS = ("from link", "to link")


def read_turns(file: File) -> list[TurnRow]:
    """Penalties are minutes, unless their heading gives another unit."""
    table = read_table(file, TURNS, ("penalty",), limits.TURNS, margins=False)
    if {"ib_link_id", "ob_link_id"} <= {heading.lower() for heading in table.header}:
        raise InputError(
            f"{file.label} is a GMNS table of movements. Put it beside link.csv as movement.csv, "
            "and leave out --turns."
        )
    if not (table.cells.keys() >= set(_NODES) or table.cells.keys() >= set(_LINKS)):
        by_links = not table.cells.keys().isdisjoint(_LINKS)
        missing = [name for name in (_LINKS if by_links else _NODES) if name not in table.cells]
        raise missing_columns(table.label, [n.replace(" ", "_") for n in missing], table.header)
    table.subject = lambda row: "the turn"
    minutes = penalty_minutes(table, "min", None).tolist()
    table.check()
    nodes, links = (
        zip(*(map(parse_id, table.text(name)) for name in names), strict=True)
        for names in (_NODES, _LINKS)
    )
    rows = zip(table.lines, minutes, nodes, links, strict=True)
    return [TurnRow(f"{table.label}, line {line}", time, by, via) for line, time, by, via in rows]


def penalty_minutes(table: Columns, usual_unit: str, default: float | None) -> Floats:
    """The column of penalties, infinite where it says that the turn is banned."""
    cells = table.text("penalty")
    banned = np.array([cell.lower() in BANNED for cell in cells], bool)
    table.cells["penalty"] = ["0" if ban else cell for cell, ban in zip(cells, banned, strict=True)]
    what = f"{table.label}: the penalty's unit"
    unit = require_unit(table.unit("penalty") or usual_unit, MINUTES, what)
    remedy = "Give a finite number, 0 or more, or the word banned."
    return np.where(banned, inf, table.numbers("penalty", default, remedy=remedy) * MINUTES[unit])
