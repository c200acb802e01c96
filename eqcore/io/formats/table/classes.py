"""A table of vehicle classes: a row for each, which names the file of its trips."""

from math import isnan, nan

from eqcore import limits
from eqcore.errors import InputError
from eqcore.io.parsing.column_names import CLASSES
from eqcore.io.parsing.files import File
from eqcore.io.parsing.tables import read_table
from eqcore.io.parsing.text import quoted
from eqcore.network.class_rows import ClassRow, check_classes

NEEDED = ("class", "trips")


def read_classes(file: File) -> list[ClassRow]:
    """Each row's `trips` is a `File`, found from where this one is."""
    table = read_table(file, CLASSES, NEEDED, limits.CLASSES, margins=False)
    names, paths, matrices = map(table.text, ("class", "trips", "matrix"))
    table.subject = lambda row: f"the class {quoted(names[row])}" if names[row] else "this row"
    for name in NEEDED:
        table.fault(~table.filled(name), f"has no {name}", "Fill in the empty cell.")
    pce = table.numbers("pce", 1.0, signed=True)
    table.fault(pce <= 0, lambda row: f"has pce {pce[row]:g}", "Give a number above 0.")
    factors = [table.numbers(name, nan).tolist() for name in ("toll_factor", "distance_factor")]
    table.check()
    limits.CLASSES.check(len(table), table.label)
    rows, found = [], dict[str, File]()
    for row, line in enumerate(table.lines):
        where = f"{table.label}, line {line}"
        if (trips := found.get(paths[row]) or file.find(paths[row])) is None:
            raise InputError(
                f"{where}: the trips of {quoted(names[row])} are in {quoted(paths[row])}, and "
                f"there is no such file. Give its path from the folder of {file.name}; an upload "
                "or a zip must hold it."
            )
        found[paths[row]] = trips
        toll, distance = (None if isnan(column[row]) else column[row] for column in factors)
        matrix = matrices[row] or None
        rows.append(ClassRow(where, names[row], trips, matrix, float(pce[row]), toll, distance))
    check_classes(rows, table.label)
    return rows
