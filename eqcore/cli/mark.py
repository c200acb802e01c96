"""`eqcore mark`: the homework that students handed in, as a table of marks."""

import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from eqcore.cli import terminal
from eqcore.errors import InputError

_MARKS = {True: "1", False: "0", None: "-"}
_TURN_TEXT_ROUND = ("LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI")


def mark(
    folder: Annotated[Path, typer.Argument(help="Holds the files that students handed in.")],
    out: Annotated[Path | None, typer.Option(help="Also write the table, as .csv.")] = None,
) -> None:
    """Mark the lessons' homework, working out the answers afresh."""
    from eqcore.cli.outputs import writer_for
    from eqcore.io.writing import check_outputs, csv_bytes, os_errors, write_whole
    from eqcore.ui.lessons import LESSONS, title
    from eqcore.ui.lessons.homework import marking

    with os_errors(folder, "read"):
        paths = marking.handed_in(folder)
    if out:
        write = writer_for("--out", out, {".csv": csv_bytes})
        check_outputs([out])
        paths = [path for path in paths if path.absolute() != out.absolute()]  # an earlier table
    rows = marking.mark_files(folder, paths)
    terminal.warn(_one_line(f"{row.label}: {note}") for row in rows for note in row.notes)
    terminal.announce_compiling()
    lines = [
        [
            *(_MARKS[row.right(name)] for name in LESSONS),
            str(row.total),
            row.homework.seed or "(none)",
            row.homework.name,
            row.label,
        ]
        for row in rows
        if row.homework
    ]
    if not lines:
        raise InputError(f"{folder} holds no homework that can be marked.")
    numbers = [str(number) for number, _ in enumerate(LESSONS, 1)]
    _print_table([[*numbers, "Total", "Seed", "Name", "File"], *lines])
    print(f"\nFiles marked: {len(lines)} of {len(rows)}. 1 is right, 0 is wrong, - is no answer.")
    print(f"Lessons: {', '.join(map(title, LESSONS))}.")
    if out:
        write_whole(out, write(marking.table(rows)))


def _print_table(rows: Sequence[Sequence[str]]) -> None:
    """What students typed stands last, where no script or direction of writing can move a mark."""
    from rich.cells import cell_len

    cells = [[_one_line(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (cell + " " * (n - cell_len(cell)) for cell, n in zip(row, widths, strict=True))
        print("  ".join(padded).rstrip())


def _one_line(text: str) -> str:
    kept = (char for char in text if unicodedata.bidirectional(char) not in _TURN_TEXT_ROUND)
    return terminal.plain(" ".join("".join(kept).split()))
