"""From a sheet to named columns: find the header, and say which columns are missing."""

from collections.abc import Sequence

from eqcore import limits
from eqcore.errors import InputError
from eqcore.io.parsing import ledger
from eqcore.io.parsing.column_names import Names, find_columns, spelling
from eqcore.io.parsing.columns import Columns
from eqcore.io.parsing.files import File
from eqcore.io.parsing.margins import is_footnote, is_total, prose_warnings, with_units
from eqcore.io.parsing.sheets import TOP_ROWS, Row, Sheet, read_sheets
from eqcore.io.parsing.text import NO_VALUE, quoted

_RULES = {"", "-", "--", "---", "–", "—"}  # a row of these only sets the header off
# A place may be called "Nan" or "NA".
_ALWAYS_TEXT = ("from node", "to node", "node id", "origin", "destination", "name", "via node")


def read_table(
    file: File, names: Names, needed: Sequence[str], limit: limits.Limit, *, margins: bool = True
) -> Columns:
    """The table of a file, or of the sheet of a workbook that has most of the `needed` columns.

    Without `margins` no row is taken for units, a total or a note, so none can be lost as one.
    """
    sheets = sheets_for(file, names, limit)
    if not sheets:
        raise InputError(f"{file.label} is empty. Give it a header and rows.")
    best = max(sheets, key=lambda sheet: header_of(sheet, names, needed)[0])
    return columns_of(best, names, needed, margins=margins)


def sheets_for(file: File, names: Names, limit: limits.Limit) -> list[Sheet]:
    """The sheets that hold anything, split where that shows most of these names."""
    sheets = read_sheets(file, limit, lambda row: len(find_columns(row[:500], names)))
    return [sheet for sheet in sheets if sheet.rows]


def header_of(sheet: Sheet, names: Names, needed: Sequence[str]) -> tuple[tuple[int, int], int]:
    """The counts of needed and of all known names in the likeliest header, and its row."""
    found = [find_columns(row, names) for row in sheet.rows[:TOP_ROWS]]
    scores = [(len(columns.keys() & set(needed)), len(columns)) for columns in found]
    return max(scores), scores.index(max(scores))


def columns_of(
    sheet: Sheet, names: Names, needed: Sequence[str], *, margins: bool = True
) -> Columns:
    """The rows under the header. Whatever stands above it is a title."""
    _, at = header_of(sheet, names, needed)
    header, where = sheet.rows[at], f"{sheet.label}, line {sheet.lines[at]}"
    found = find_columns(header, names)
    if missing := [name for name in needed if name not in found]:
        raise missing_columns(where, missing, header)
    for name, places in found.items():
        if len(places) > 1:
            raise InputError(f"{where}: {len(places)} columns give the {name}. Keep one.")
    keys = [found[name][0] for name in needed[:2] if margins]
    body, totals, notes = _body(sheet, at, keys)
    if body and keys and (merged := with_units(header, body[0][0])):
        # A heading that has a unit of its own keeps it.
        header = [h if spelling(h)[1] else m for h, m in zip(header, merged, strict=True)]
        body = body[1:]
    last_used = max((column for name, (column,) in found.items() if name != "name"), default=0)
    short = [line for row, line in body if len(row) <= last_used]
    width = len(header)
    rows = [row if len(row) >= width else row + [""] * (width - len(row)) for row, _ in body]
    text = {found[name][0] for name in _ALWAYS_TEXT if name in found}
    columns = [_column(rows, at, at in text) for at in range(width)]
    # An empty column gives way to a full one with another spelling of its name.
    full = [heading if any(cells) else "" for heading, cells in zip(header, columns, strict=True)]
    for name, places in find_columns(full, names).items():
        if name in found and not any(columns[found[name][0]]) and name not in _ALWAYS_TEXT:
            found[name] = places
    cells = {name: columns[places[0]] for name, places in found.items()}
    table = Columns(sheet.label, cells, [line for _, line in body], usual_mark=sheet.usual_mark)
    table.header = header
    table.headings = {name: header[places[0]] for name, places in found.items()}
    # The first column may be the row numbers that pandas and R add.
    titles = [heading or (f"column {at + 1}" if at else "") for at, heading in enumerate(header)]
    table.offer({h: column for h, column in zip(titles, columns, strict=True) if h and any(column)})
    ledger.current().taken.add(sheet.label)
    table.warnings = prose_warnings(sheet.label, [*sheet.rows[:at], *notes])
    if totals and "trips" in found:
        (column,) = found["trips"]
        table.total = "".join(totals[-1][column : column + 1])
    if short:
        table.warnings += [
            f"{sheet.label}, line {short[0]} has fewer cells than the header ({len(short):,} such "
            "in all). Its last columns were taken as empty: check that no cell is missing before "
            "them."
        ]
    return table


def _body(
    sheet: Sheet, at: int, keys: Sequence[int]
) -> tuple[list[tuple[Row, int]], list[Row], list[Row]]:
    """The rows with their lines, less repeats of the header; the totals; and the footnotes."""
    header, body, totals, notes = sheet.rows[at], [], [], []
    last_key = max(keys, default=-1)
    # A sum across the sheet adds up the ids too, and then only a first column can tell.
    titles = int(min(keys, default=0) > 0 and not spelling(header[0])[0].endswith("name"))
    for row, line in zip(sheet.rows[at + 1 :], sheet.lines[at + 1 :], strict=True):
        if any(row[len(header) :]):
            raise InputError(
                f"{sheet.label}, line {line} has {len(row)} cells, and the header has "
                f"{len(header)}. If a cell holds a comma, put quotation marks around it. "
                "Otherwise give each column a heading."
            )
        lacks_id = len(row) <= last_key or not all(map(row.__getitem__, keys))
        labels = row[: last_key + 1] if lacks_id else row[:titles]
        if any((lacks_id and cell == "All") or is_total(cell) for cell in labels):
            totals.append(row)
        elif row != header and (row[0] not in _RULES or not _RULES.issuperset(row)):
            body.append((row, line))
    while len(keys) > 1 and body and is_footnote(body[-1][0]):
        notes.append(body.pop()[0])
    return body, totals, notes


def _column(rows: Sequence[Row], at: int, text: bool) -> list[str]:
    cells = [row[at] for row in rows]
    if text or NO_VALUE.isdisjoint(cells):
        return cells
    return ["" if cell in NO_VALUE else cell for cell in cells]


def refuse_rivals(table: Columns, names: Names, *wanted: str) -> None:
    """Two spellings of one name, such as alpha and b, may well be two different things."""
    for heading in table.others():
        name = next((name for name in wanted if spelling(heading)[0] in names[name]), None)
        if name and not table.use.repeats(heading, table.headings[name]):
            raise InputError(
                f"{table.label}: both {quoted(heading)} and another column could give the {name}. "
                "Rename or remove the one that does not."
            )


def missing_columns(where: str, missing: Sequence[str], header: Sequence[str]) -> InputError:
    """The error for a header that lacks columns, named as users should write them."""
    wanted = [name.removesuffix(" node").replace("-", "_").replace(" ", "_") for name in missing]
    present = ", ".join(quoted(heading) for heading in header[:15] if heading)
    return InputError(
        f"{where}: columns are missing: {', '.join(wanted)}. The header has {present}. "
        "Add them, or rename the columns that hold them."
    )
