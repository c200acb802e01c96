"""Demand as a matrix with zone labels along the top and down the side, square or not."""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eqcore import limits
from eqcore.errors import InputError
from eqcore.io.parsing import ledger
from eqcore.io.parsing.column_names import TRIPS, spelling
from eqcore.io.parsing.columns import Columns
from eqcore.io.parsing.margins import (
    adds_up,
    is_footnote,
    is_total,
    prose_warnings,
    total_warnings,
    with_units,
)
from eqcore.io.parsing.options import ReadOptions
from eqcore.io.parsing.sheets import TOP_ROWS, Row, Sheet
from eqcore.io.parsing.text import (
    NO_VALUE,
    is_number,
    loose_spelling,
    parse_id,
    quoted,
)
from eqcore.io.parsing.trips import NO_TRIPS, ZoneTrips, long_trips
from eqcore.notices import Kind, Notice

_BLANK = {*NO_TRIPS, *NO_VALUE}
_CORNER = re.compile(r"(?i)|row labels|zones?|taz|(from|o|orig\w*|to|d|dest\w*)([\W_].*)?|od")
# People write "To/From" for either way round, so only a warning is safe.
_UNCLEAR = re.compile(r"(?i)(to|d|dest\w*)\W+(from|o|orig\w*)|to")


class _Grid(NamedTuple):
    corner: str
    labels: Row
    rows: list[Row]  # each with its own label first
    lines: list[int]
    top: int  # the line of the labels


def read_matrix(sheet: Sheet, options: ReadOptions, *, partial: bool) -> ZoneTrips | None:
    """None if no row looks like zone labels. `partial` allows other zones down than across."""
    rows = list(sheet.rows)
    while len(rows) > 2 and is_footnote(rows[-1]):
        rows.pop()
    grid = _find(replace(sheet, rows=rows), partial)
    if grid is None:
        return None
    ledger.current().taken.add(sheet.label)
    word = spelling(grid.corner)[0]
    # pandas names the columns in the corner, and then the rows on a line of their own.
    if len(grid.rows) > 1 and not any(grid.rows[0][1:]) and _names_an_end(grid.rows[0][0]):
        word = spelling(grid.rows[0][0])[0]
        grid = grid._replace(corner=grid.rows[0][0], rows=grid.rows[1:], lines=grid.lines[1:])
    notes = [*sheet.rows[: sheet.lines.index(grid.top)], *sheet.rows[len(rows) :], [grid.corner]]
    if len(grid.rows) > 1 and not grid.rows[0][0] and with_units([], grid.rows[0]) is not None:
        notes.append(grid.rows[0])
        grid = grid._replace(rows=grid.rows[1:], lines=grid.lines[1:])
    trips = _trips(sheet, grid if options.times else _without_totals(grid), options.times)
    doubts = [*_total_warnings(sheet.label, grid), *prose_warnings(sheet.label, notes)]
    trips = replace(trips, warnings=[*trips.warnings, *doubts])
    if options.transpose is not None:
        return trips
    corner = f"{sheet.label} has {quoted(grid.corner)} in its corner"
    if _UNCLEAR.fullmatch(grid.corner):
        said = f"{corner}. Its rows were read as origins: if they are not, give --transpose."
    elif word in TRIPS["destination"]:
        trips = trips.transposed()
        sentence = f"{corner}, so its rows were read as destinations (--no-transpose)."
        said = Notice(sentence, Kind.CONVENTIONS)
    else:
        return trips
    return replace(trips, warnings=[*trips.warnings, said])


def _names_an_end(cell: str) -> bool:
    word = spelling(cell)[0]
    return len(word) > 1 and word in (*TRIPS["origin"], *TRIPS["destination"])


def _find(sheet: Sheet, partial: bool) -> _Grid | None:
    """The labels are those of the rows below them; or else the first full row of a matrix."""
    margin = next(at for at, cell in enumerate(sheet.rows[-1]) if cell)
    if margin and any(row[margin - 1 : margin] != [""] for row in sheet.rows[-3:-1]):
        margin -= _is_numbers(sheet.rows[-1][margin:]) and _sums_last(sheet.rows, margin)
    last_row = {_loose(row[margin]): at for at, row in enumerate(sheet.rows) if len(row) > margin}
    fallback = None
    for at, header in enumerate(sheet.rows[: min(TOP_ROWS, len(sheet.rows) - 1)]):
        # Some programs leave out the corner cell.
        cornerless = len(header) == len(sheet.rows[at + 1]) - 1 and header[margin:][:1] != [""]
        labels = _trimmed(header[margin + (not cornerless) :])
        corner = "" if cornerless or not labels else header[margin]
        below = sum(last_row.get(_loose(label), -1) > at for label in labels if label)
        if len(labels) > 1 and 2 * below > len(labels):
            return fallback or _grid(sheet, at, margin, corner, labels)
        if partial and not fallback and _heads_numbers(sheet, at, margin, corner, labels):
            fallback = _grid(sheet, at, margin, corner, labels)
    return fallback


def _sums_last(rows: list[Row], margin: int) -> bool:
    """Is the last row a total that has no label?"""
    top = [row[margin] for row in rows[:-1] if len(row) > margin and row[margin - 1]]
    return any(adds_up(top[skip:], rows[-1][margin]) for skip in (0, 1))


def _grid(sheet: Sheet, at: int, margin: int, corner: str, labels: Row) -> _Grid:
    rows = [row[margin:] or [""] for row in sheet.rows[at + 1 :]]
    return _Grid(corner, labels, rows, sheet.lines[at + 1 :][: len(rows)], sheet.lines[at])


def _heads_numbers(sheet: Sheet, at: int, margin: int, corner: str, labels: Row) -> bool:
    """A table with no header, or with headings that we do not know, must not pass for a matrix."""
    if not labels or not all(labels) or is_number(corner) or sheet.rows[at][margin] != corner:
        return False
    rows = sheet.rows[at + 1 : at + TOP_ROWS]
    numbered = all(isinstance(parse_id(label), int) or is_total(label) for label in labels)
    fitting = all(len(_trimmed(row[margin + 1 :])) <= len(labels) for row in rows)
    named = _CORNER.fullmatch(corner) and not any(
        spelling(x)[0] in TRIPS["trips"] for x in labels[:1]
    )
    return fitting and bool(numbered or named) and _is_numbers(rows[-1][margin + 1 :])


def _is_numbers(cells: Row) -> bool:
    return any(cells) and all(cell in _BLANK or is_number(cell) for cell in cells)


def _without_totals(grid: _Grid) -> _Grid:
    """A total is known by its label; or, at the end, by its sums and a label unlike a zone's."""
    labels, rows = grid.labels, grid.rows
    wider = any(len(_trimmed(row)) == len(labels) + 2 for row in rows)
    if wider and _last_is_sum(rows, len(labels) + 1):
        labels = [*labels, ""]  # a column of sums with no label
    width = len(labels) + 1
    down = [row[0] for row in rows]
    across = [not label or is_total(label) for label in labels]
    along = [is_total(label) for label in down]
    if _unlike_zones(labels, down) and _last_is_sum(rows, width - 1):
        across[-1] = True
    if _unlike_zones(down, labels) and all(len(row) >= width for row in rows):
        columns = zip(*(row[1:width] for row in rows), strict=True)
        along[-1] |= all(adds_up(cells[:-1], cells[-1]) for cells in columns)
    dropped = {
        at + 1 for at, total in enumerate(across) if total and (labels[at] or at == width - 2)
    }
    kept = [at for at, total in enumerate(along) if not total]
    if dropped:
        labels = [label for at, label in enumerate(labels, 1) if at not in dropped]
        rows = [[cell for at, cell in enumerate(row) if at not in dropped] for row in rows]
    return grid._replace(
        labels=labels, rows=[rows[at] for at in kept], lines=[grid.lines[at] for at in kept]
    )


def _total_warnings(label: str, grid: _Grid) -> list[str]:
    """For the first row or column whose cells do not come to the one total that it has."""
    width = len(grid.labels) + 1
    rows = [row for row in grid.rows if len(row) >= width]
    for labels, lines in (
        (grid.labels, (row[1:width] for row in rows)),
        ([row[0] for row in rows], ([row[at] for row in rows] for at in range(1, width))),
    ):
        totals = [at for at, name in enumerate(labels) if is_total(name)]
        for cells in lines if len(totals) == 1 else ():
            total = cells.pop(totals[0])
            if found := total_warnings(label, cells, total):
                return found
    return []


def _last_is_sum(rows: list[Row], at: int) -> bool:
    return all(adds_up(row[1:at], row[at]) for row in rows if len(row) > at and row[at])


def _unlike_zones(labels: Row, others: Row) -> bool:
    """Is the last label empty, pandas's "All", or the only word among numbers?"""
    last = labels[-1]
    numbered = all(map(is_number, labels[:-1])) and not is_number(last) and last not in others[:-1]
    return len(labels) > 2 and (last in ("", "All") or numbered)


def _trips(sheet: Sheet, grid: _Grid, times: bool) -> ZoneTrips:
    limits.ZONES.check(max(len(grid.labels), len(grid.rows)), sheet.label)
    down = Counter(parse_id(row[0]) for row in grid.rows)
    as_below = {_loose(row[0]): row[0] for row in grid.rows}
    labels = [t if parse_id(t) in down else as_below.get(_loose(t), t) for t in grid.labels]
    across = Counter(map(parse_id, labels))
    zone = next((z for z in across | down if z == "" or max(across[z], down[z]) > 1), None)
    if zone is not None:
        raise InputError(
            f"{sheet.label}, line {grid.top}: zone {quoted(zone)} labels {across[zone]} of the "
            f"columns and {down[zone]} of the rows. Give one matrix to a sheet, with a different "
            "zone id for each row and for each column."
        )
    cells: dict[str, list[str]] = {"origin": [], "destination": [], "trips": []}
    sizes = []
    for (origin, *counts), line in zip(grid.rows, grid.lines, strict=True):
        if not len(_trimmed(counts)) <= len(labels) <= len(counts):
            raise InputError(
                f"{sheet.label}, line {line} has {len(counts)} cells for {len(labels)} zones. "
                "Give one for each."
            )
        # The diagonal is often crossed out.
        kept = [at for at, cell in enumerate(counts) if cell != "0" and cell not in _BLANK]
        kept = [at for at in kept if labels[at] != origin or is_number(counts[at])]
        cells["origin"] += [origin] * len(kept)
        cells["destination"] += [labels[at] for at in kept]
        cells["trips"] += [counts[at] for at in kept]
        sizes.append(len(kept))
        limits.PAIRS.check(len(cells["trips"]), sheet.label)
    entry_lines = np.repeat(np.array(grid.lines, int), sizes).tolist()
    table = Columns(sheet.label, cells, entry_lines, usual_mark=sheet.usual_mark)
    trips = replace(long_trips(table, list(across), times=times), is_matrix=True)
    if len(down) < len(across) and list(across)[: len(down)] == list(down):
        cut = (
            f"{sheet.label} has {len(across):,} columns, and rows for only the first "
            f"{len(down):,} of those zones. Check that it is complete."
        )
        return replace(trips, warnings=[cut])
    return trips


def _loose(label: str) -> str | None:
    """A heading row often has another letter case, or has lost leading zeros."""
    return loose_spelling(parse_id(label)) if label else None


def _trimmed(row: Row) -> Row:
    return row[: max((at + 1 for at, cell in enumerate(row) if cell), default=0)]
