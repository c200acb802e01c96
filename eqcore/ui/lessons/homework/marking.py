"""Marking a folder of homework files. The right answers are worked out here, from each seed."""

import os
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from eqcore.errors import InputError
from eqcore.ui.lessons import LESSONS, exercise
from eqcore.ui.lessons.homework.file import Homework, read_homework


@dataclass
class MarkedFile:
    """One row of the table of marks."""

    label: str  # its path within the folder
    homework: Homework | None = None  # None if the file is not marked, and then a note says why
    notes: list[str] = field(default_factory=list)

    def right(self, lesson: str) -> bool | None:
        """None where there is no answer."""
        if self.homework is None or lesson not in self.homework.answers:
            return None
        return exercise(lesson, self.homework.seed).accepts(self.homework.answers[lesson])

    @property
    def total(self) -> int | None:
        return None if self.homework is None else sum(bool(self.right(name)) for name in LESSONS)


def handed_in(folder: Path) -> list[Path]:
    """All files in the folder and under it, but for hidden ones."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give the folder that holds the homework.")
    return sorted(_files(folder))


def mark_files(folder: Path, paths: Iterable[Path]) -> list[MarkedFile]:
    """A row for every file: the marked ones by name, and then the others."""
    rows = []
    by_student: dict[str, list[MarkedFile]] = {}
    # Of two copies the shorter name is kept, since a browser adds (1) to the later one.
    for path in sorted(paths, key=lambda path: len(path.name)):
        rows.append(row := MarkedFile(path.relative_to(folder).as_posix()))
        try:
            homework = read_homework(path)
        except InputError as error:
            row.notes.append(f"Not marked. {error}")
            continue
        namesakes = by_student.setdefault(_student(homework), [])
        if copied := next((other for other in namesakes if other.homework == homework), None):
            row.notes.append(f"Not marked. It is a duplicate of {copied.label}.")
            continue
        row.homework = homework
        if unknown := [name for name in homework.answers if name not in LESSONS]:
            names = ", ".join(repr(name[:40]) for name in unknown[:5])
            row.notes.append(f"It answers lessons that this eqcore lacks: {names}.")
        for other in namesakes:
            row.notes.append(f"{other.label} has the same name.")
            other.notes.append(f"{row.label} has the same name.")
        namesakes.append(row)
    return sorted(rows, key=_order)


def table(rows: Sequence[MarkedFile]) -> dict[str, list[object]]:
    """The columns of the CSV file: the marks first, and then the numbers behind them."""
    files = [row.homework for row in rows]
    columns: dict[str, list[object]] = {
        "name": [file and file.name for file in files],
        "seed": [file and file.seed for file in files],
        "total": [row.total for row in rows],
    }
    for name in LESSONS:
        columns[name] = [None if (right := row.right(name)) is None else int(right) for row in rows]
    columns["file"] = [row.label for row in rows]
    columns["note"] = [" ".join(row.notes) for row in rows]
    for name in LESSONS:
        columns[f"{name}_given"] = [file and file.answers.get(name) for file in files]
        columns[f"{name}_expected"] = [
            file and float(f"{exercise(name, file.seed).answer:.6g}") for file in files
        ]
    return columns


def _files(folder: Path) -> Iterator[Path]:
    """A folder that cannot be entered, or a link to one, comes as a file, and so is reported."""
    for path in folder.iterdir():
        if path.name.startswith(".") or path.name == "__MACOSX":
            continue
        if path.is_dir() and not path.is_symlink() and os.access(path, os.R_OK | os.X_OK):
            yield from _files(path)
        else:
            yield path


def _student(homework: Homework) -> str:
    return unicodedata.normalize("NFKC", homework.name).casefold()


def _order(row: MarkedFile) -> tuple[bool, str, str]:
    return row.homework is None, _student(row.homework) if row.homework else "", row.label
