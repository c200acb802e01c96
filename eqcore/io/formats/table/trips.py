"""Demand in a CSV file or a workbook: a row for each pair, or a matrix with zone labels."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from eqcore import limits
from eqcore.errors import InputError
from eqcore.io.formats.table.matrix import read_matrix
from eqcore.io.parsing import column_names, ledger
from eqcore.io.parsing.column_names import spelling
from eqcore.io.parsing.columns import Columns
from eqcore.io.parsing.files import File
from eqcore.io.parsing.margins import adds_up, is_total, subtotal_of, total_warnings
from eqcore.io.parsing.options import ReadOptions
from eqcore.io.parsing.sheets import TOP_ROWS, WORKBOOKS, Sheet
from eqcore.io.parsing.tables import columns_of, header_of, missing_columns, sheets_for
from eqcore.io.parsing.text import is_number, listed, quoted
from eqcore.io.parsing.trips import AS_CLASSES, NO_TRIPS, ZoneTrips, choice_notices, long_trips
from eqcore.io.parsing.units import count_warnings

_NEEDED = ("origin", "destination", "trips")
_MAX_PERIODS = 96
_SHEET_TITLES = ("demand", "trips", "od", "matrix", "odmatrix", "triptable")


def read_trips(file: File, options: ReadOptions) -> ZoneTrips:
    """`options.matrix` names a workbook's sheet, or else a column, a period or a class."""
    if options.times:
        return _read_times(file, options)
    sheets = sheets_for(file, column_names.TRIPS, limits.PAIRS)
    if not sheets:
        raise InputError(f"{file.label} is empty. Give it rows of origin, destination and trips.")
    choice = options.matrix
    titled = [s for s in sheets if choice and s.title.casefold() == choice.casefold()]
    if not titled:
        return _read_sheet(_demand_sheet(sheets, file), choice, options)
    trips = _read_sheet(titled[0], None, options)
    taken = ledger.current().taken
    others = [sheet for sheet in sheets if sheet.label not in taken]
    taken.update(sheet.label for sheet in others)
    left = choice_notices(file.name, titled[0].title, [sheet.title for sheet in others])
    return replace(trips, warnings=[*trips.warnings, *left], parts=[titled[0].title])


def _read_times(file: File, options: ReadOptions) -> ZoneTrips:
    """Minutes in place of trips. No row is a total, and no row of a list may lack its time."""
    names = column_names.TIMES
    sheets = sheets_for(file, names, limits.PAIRS)
    titled = [sheet for sheet in sheets if spelling(sheet.title)[0] in column_names.TIME_NAMES]
    if not sheets:
        raise InputError(f"{file.label} is empty. Give it rows of origin, destination and minutes.")
    if len(titled or sheets) > 1:
        titles = listed([sheet.title for sheet in sheets], 20)
        raise InputError(f"{file.label} has the sheets {titles}. Name only one of them `transit`.")
    (sheet,) = titled or sheets
    (count, _), at = header_of(sheet, names, _NEEDED)
    found = column_names.find_columns(sheet.rows[at], names)
    paired = found.keys() >= {"origin", "destination"}
    if count < len(_NEEDED):
        if matrix := read_matrix(sheet, options, partial=not paired):
            return matrix
        missing = [name.replace("trips", "minutes") for name in _NEEDED if name not in found]
        raise missing_columns(f"{sheet.label}, line {sheet.lines[at]}", missing, sheet.rows[at])
    table = columns_of(sheet, names, _NEEDED)
    return replace(long_trips(table, times=True), warnings=table.warnings)


def _read_sheet(sheet: Sheet, choice: str | None, options: ReadOptions) -> ZoneTrips:
    _, at = header_of(sheet, column_names.TRIPS, _NEEDED)
    found = column_names.find_columns(sheet.rows[at], column_names.TRIPS).keys() & _NEEDED
    paired = found >= {"origin", "destination"}
    if len(found) < len(_NEEDED) and (matrix := read_matrix(sheet, options, partial=not paired)):
        if choice is not None:
            raise InputError(f"{sheet.label} holds only one matrix. Leave out --matrix.")
        return matrix
    if not found:
        raise InputError(
            f"{sheet.label} has no header that eqcore knows. Give the columns origin, destination "
            "and trips, or a square matrix with zone ids along the top and down the side."
        )
    if "trips" not in found and "capacity" in _link_columns(sheet, at):
        raise InputError(
            f"{sheet.label} holds links, not trips. Give it as the network, and the demand with "
            "--trips."
        )
    return _long_table(sheet, choice)


def demand_sheets(file: File) -> list[str]:
    """The labels of those in a workbook that carries its own demand."""
    sheets = sheets_for(file, column_names.TRIPS, limits.PAIRS) if file.matches(*WORKBOOKS) else []
    return [sheet.label for sheet in sheets if len(sheets) > 1 and _is_demand(sheet)]


def _is_demand(sheet: Sheet) -> bool:
    if spelling(sheet.title)[0] in _SHEET_TITLES:
        return True
    (found, _), at = header_of(sheet, column_names.TRIPS, _NEEDED)
    return found == len(_NEEDED) and "capacity" not in _link_columns(sheet, at)


def _link_columns(sheet: Sheet, at: int) -> dict[str, list[int]]:
    return column_names.find_columns(sheet.rows[at], column_names.LINKS)


def _demand_sheet(sheets: Sequence[Sheet], file: File) -> Sheet:
    chosen = [sheet for sheet in sheets if len(sheets) == 1 or _is_demand(sheet)]
    if len(chosen) != 1:
        titles = listed([sheet.title for sheet in sheets], 20)
        raise InputError(f"{file.label} has the sheets {titles}. Choose the demand with --matrix.")
    return chosen[0]


def _long_table(sheet: Sheet, choice: str | None) -> ZoneTrips:
    """`choice` names the column of counts, or a value that marks the rows to take."""
    header = sheet.rows[header_of(sheet, column_names.TRIPS, _NEEDED)[1]]
    named = [h for h in header if choice and choice.casefold() in (h.casefold(), spelling(h)[0])]
    names = {**column_names.TRIPS, **({"trips": (spelling(named[0])[0],)} if named else {})}
    table = columns_of(sheet, names, _NEEDED[:2])
    others = {heading: table.use.columns[heading] for heading in table.others()}
    counts = [h for h, cells in others.items() if all(is_number(c) for c in cells[:TOP_ROWS] if c)]
    if "trips" not in table.cells:
        if not counts:
            raise missing_columns(sheet.label, ["trips"], header)
        raise InputError(
            f"{sheet.label} has no column called trips. Choose from {listed(counts)} with --matrix."
        )
    left: list[str] = []
    if named and _each_pair_once(table):
        table.use.taken.update(left := counts)
    elif choice is not None and not named:
        table, left = _marked_rows(table, others, choice)
    warnings = [*table.warnings, *count_warnings(table, "trips")]
    warnings += choice_notices(table.name, choice or "", left)
    for heading, cells in others.items():
        values = list(dict.fromkeys(filter(None, cells)))
        if len(values) == 1 and heading not in counts:
            table.use.taken.add(heading)  # one period or class is all that the file holds
        elif heading not in table.use.taken and _tells_rows_apart(table, cells):
            table.use.taken.add(heading)
            warnings.append(
                f"{table.name} has rows for {listed(values, 4)} in its column {quoted(heading)}, "
                f"and all were assigned together. Choose one with --matrix. {AS_CLASSES}"
            )
        elif heading in counts:
            table.use.advice[heading] = (
                f"Only {quoted(table.headings['trips'])} was assigned: --matrix chooses another. "
                + AS_CLASSES
            )
    table, blank = _with_trips(_without_totals(table))
    if choice is None or named:
        warnings += total_warnings(table.name, table.text("trips"), table.total)
    parts = [table.headings["trips"], *([choice] if choice else [])]
    return replace(long_trips(table), warnings=[*warnings, *blank], parts=parts)


def _each_pair_once(table: Columns) -> bool:
    return len(set(zip(table.text("origin"), table.text("destination"), strict=True))) == len(table)


def _tells_rows_apart(table: Columns, cells: Sequence[str]) -> bool:
    """Is this a period or a class: a few values, which differ between the rows of one pair?"""
    if len(cells) != len(table) or len(set(cells)) > _MAX_PERIODS:
        return False
    rows = set(zip(table.text("origin"), table.text("destination"), cells, strict=True))
    return len(rows) > len({row[:2] for row in rows})


def _marked_rows(
    table: Columns, others: Mapping[str, Sequence[str]], value: str
) -> tuple[Columns, list[str]]:
    """The rows that have this value in some column, and the other values there."""
    for heading, cells in others.items():
        if rows := [row for row, cell in enumerate(cells) if cell.casefold() == value.casefold()]:
            table.use.taken.add(heading)
            return table.rows(rows), sorted({*cells} - {cells[row] for row in rows})
    raise InputError(
        f"{table.label} has no column, period or class called {quoted(value)}. "
        "Leave out --matrix, or name one that it has."
    )


def _without_totals(table: Columns) -> Columns:
    """A pivot table names each origin once, and adds a total under its rows."""
    origins, destinations = list(table.text("origin")), table.text("destination")
    labels = {*origins, *destinations}
    totals = {label for label in labels if is_total(label)}
    subtotals = {label for label in labels if (group := subtotal_of(label)) and group in labels}
    if not (totals or subtotals or "" in labels):
        return table
    grouped = table.headings["trips"].lower().startswith("sum of") or bool(subtotals)
    kept = []
    for row, (origin, destination) in enumerate(zip(origins, destinations, strict=True)):
        if grouped and not origin and destination and row:
            origins[row] = origins[row - 1]
        if not (origin in totals or destination in totals or origin in subtotals):
            kept.append(row)
    if len(kept) > 1 and not (origins[kept[-1]] or destinations[kept[-1]]):
        counts = table.text("trips")
        if adds_up([counts[row] for row in kept[:-1]], counts[kept[-1]]):
            kept.pop()
    table.cells["origin"] = origins
    return table.rows(kept)


def _with_trips(table: Columns) -> tuple[Columns, list[str]]:
    """The rows that have a count. Programs leave it empty where there are no trips."""
    counts = table.text("trips")
    blank = [row for row, cell in enumerate(counts) if cell in NO_TRIPS]
    if not blank:
        return table, []
    origins, destinations = table.text("origin"), table.text("destination")
    pairs = [row for row in blank if origins[row] != destinations[row]]
    kept = table.rows([row for row, cell in enumerate(counts) if cell not in NO_TRIPS])
    if not pairs:
        return kept, []
    return kept, [
        f"Pairs with no count were given no trips: {len(pairs):,}, such as that on line "
        f"{table.lines[pairs[0]]} of {table.name}."
    ]
