"""A sweep's CSV file, from which an interrupted sweep goes on."""

import codecs
import csv
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from eqcore.errors import InputError
from eqcore.experiments.runner import Runner
from eqcore.experiments.sweep.cells import COLUMNS, Cell, Row, Sweep
from eqcore.io.parsing.text import decode
from eqcore.io.writing import FORMULA, csv_bytes, write_whole
from eqcore.network import Turns

# The fingerprint comes last, so a row that was cut short anywhere lacks it.
_HEADER = (*COLUMNS, "settings")
_MAX_BYTES = 50_000_000
_START_OF_NUMBER = re.compile(r"\d[\d.e+-]*")


class SweepFile:
    """Rows by cell, all of one network and settings. Any other file is refused, and left as it is.

    The file is replaced in one step for each new row. Columns that a user has added are kept.
    """

    def __init__(self, path: Path, fingerprint: str, order: Sequence[Cell] = ()) -> None:
        self.rows: dict[Cell, Row] = {}
        self._path, self._fingerprint = path, fingerprint
        self._place = {cell: place for place, cell in enumerate(order)}
        self._columns = dict.fromkeys(COLUMNS)
        self._seen = b""
        self._read()

    def missing(self, cells: Sequence[Cell]) -> list[Cell]:
        """The cells to solve. A failure may have been the machine's, so it is tried again."""
        return [c for c in cells if c not in self.rows or self.rows[c]["status"] == "failed"]

    def add(self, row: Row) -> None:
        self._read()  # a second command may be filling in other cells
        cell = Cell(row["gamma"], row["mu"])
        self._columns |= dict.fromkeys(row)
        self.rows[cell] = self.rows.get(cell, {}) | row
        self.save()

    def save(self) -> None:
        """Write the rows of other cells as they stood, and then this sweep's in its order."""
        rows = [self.rows[c] for c in sorted(self.rows, key=lambda c: self._place.get(c, -1))]
        columns = {name: [row.get(name) for row in rows] for name in self._columns}
        self._seen = csv_bytes(columns | {"settings": [self._fingerprint] * len(rows)})
        write_whole(self._path, self._seen)

    def _read(self) -> None:
        try:
            with self._path.open("rb") as stream:
                content = stream.read(_MAX_BYTES + 1)
        except FileNotFoundError:
            return
        except OSError as error:
            raise InputError(f"{self._path} cannot be read: {error.strerror}.") from error
        if len(content) > _MAX_BYTES:
            raise self._refusal("is too large to be a sweep's file")
        if content != self._seen:
            self._take(decode(_without_torn_letter(content), str(self._path)))
            self._seen = content

    def _take(self, text: str) -> None:
        if ",".join(_HEADER).startswith(text.strip()):
            return
        reader = csv.reader(io.StringIO(text))
        try:
            lines = [(reader.line_num, cells) for cells in reader if "".join(cells).strip()]
        except csv.Error as error:
            raise self._refusal(f"is not a table ({error})") from error
        header = [name.strip() for name in lines[0][1]] if lines else []
        if not {"gamma", "mu", "status", "settings"} <= {*header} or len({*header}) < len(header):
            raise self._refusal("is not a sweep's file, with its header first and commas between")
        self._columns |= dict.fromkeys(name for name in header if name != "settings")
        found: dict[Cell, Row] = {}
        for line, cells in lines[1:]:
            row: Row = dict(zip(header, map(_value, cells), strict=False))
            settings = str(row.pop("settings", None) or "")
            torn = settings != self._fingerprint and self._fingerprint.startswith(settings)
            if torn and line == lines[-1][0] and _START_OF_NUMBER.fullmatch(cells[0]):
                break  # by a crash or a full disk: its cell is solved again
            cell = Cell(row.get("gamma", "absent"), row.get("mu", "absent"))
            named = all(isinstance(v, int | float) and v >= 0 for v in (cell.gamma, cell.mu or 0))
            if torn or len(cells) > len(header) or not named:
                raise self._refusal(f"is damaged on line {line}")
            if settings != self._fingerprint:
                raise self._refusal(f"holds, on line {line}, a row of another network or settings")
            if found.setdefault(cell, row) != row:
                raise self._refusal(f"holds, on line {line}, a second row for the same γ and μ")
        self.rows |= found

    def _refusal(self, fault: str) -> InputError:
        return InputError(f"{self._path} {fault}. It was left as it is: give --out another name.")


def resumed(
    path: Path, sweep: Sweep, runner: Runner, cells: Sequence[Cell]
) -> tuple[SweepFile, Runner]:
    """The file, and the runner that goes with its rows.

    That is a new one if the rows were solved without the turns of the network's own file, as all
    were before eqcore applied those.
    """
    try:
        return SweepFile(path, sweep.fingerprint(runner), cells), runner
    except InputError:
        if runner.network.turns.from_network_file:
            plain = Runner(replace(runner.network, turns=Turns()), runner.stop_rule)
            with suppress(InputError):
                return SweepFile(path, sweep.fingerprint(plain), cells), plain
        raise


def _without_torn_letter(content: bytes) -> bytes:
    """Without the half of a γ, or the zeros, that a crash can leave at the end of a UTF-8 file."""
    with suppress(UnicodeDecodeError):
        if b"\0" not in (kept := content.rstrip(b"\0\r\n")):
            return codecs.getincrementaldecoder("utf-8")().decode(kept).encode()
    return content


def _value(text: str) -> int | float | str | None:
    """A cell as it was before `csv_bytes` wrote it."""
    text = text.strip()
    for number in (int, float):
        with suppress(ValueError):
            value = number(text)
            if not text[1:2].isdigit() or text[0] != "0":  # "007" is somebody's label
                return value
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text or None
