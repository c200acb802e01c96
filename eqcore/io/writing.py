"""Output files: written whole or not at all, with text that stays text in a spreadsheet."""

import csv
import io
import os
import re
import secrets
import shutil
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from eqcore.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

# A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")


def cache_folder() -> Path:
    """The user's folder for downloads."""
    from platformdirs import user_cache_path

    return user_cache_path("eqcore", appauthor=False)


@contextmanager
def os_errors(path: Path, action: str = "written") -> Iterator[None]:
    """Turn the system's refusal of a path that is "read" or "written" into an InputError."""
    try:
        yield
    except OSError as error:
        advice = "Check the path" if action == "read" else "Choose another place"
        raise InputError(f"{path} cannot be {action}: {error.strerror}. {advice}.") from error


def check_outputs(paths: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Refuse a path that cannot be written, or leads to an input or to another of the paths."""
    taken = dict.fromkeys(map(_identity, inputs), "is an input, and would be lost")
    for path in paths:
        with os_errors(path):
            if path.exists() and not path.is_file():
                raise InputError(f"{path} is a folder or a device. Give the name of a file.")
            if not path.parent.is_dir():
                raise InputError(f"{path}: there is no folder {path.parent}. Make it first.")
            if clash := taken.get(_identity(path)):
                raise InputError(f"{path} {clash}. Choose another name.")
            taken[_identity(path)] = f"is the same file as another output, {path}"
            if path.exists() and not os.access(path, os.W_OK):
                raise InputError(f"{path} is read-only. Choose another name.")
            probe = _draft_of(path)
            probe.touch(exist_ok=False)
            probe.unlink()


def _identity(path: Path) -> object:
    """Equal for all the names of one file, symbolic and hard links included."""
    return (path.stat().st_dev, path.stat().st_ino) if path.exists() else path.resolve()


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that a failure leaves what was there."""
    _write_all({path: content})


def write_folder(folder: Path, files: Mapping[str, bytes], inputs: Sequence[Path] = ()) -> None:
    """Make the folder if need be, and write all these files into it, or none."""
    with os_errors(folder):
        folder.mkdir(parents=True, exist_ok=True)
    check_outputs([folder / name for name in files], inputs)
    _write_all({folder / name: content for name, content in files.items()})


def _write_all(contents: Mapping[Path, bytes]) -> None:
    """Write files that belong together. None is replaced until all are on the disk."""
    drafts = {path: _draft_of(path) for path in contents}
    try:
        for path, draft in drafts.items():
            with os_errors(path):
                with draft.open("xb") as stream:
                    stream.write(contents[path])
                    stream.flush()
                    os.fsync(stream.fileno())
                if path.exists():
                    shutil.copymode(path, draft)
        for path, draft in drafts.items():
            with os_errors(path):
                draft.replace(path.resolve())
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def csv_bytes(columns: Mapping[str, Any]) -> bytes:
    """A UTF-8 table with numbers in full precision. None is an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_guarded, columns))
    cells = (
        values.tolist()
        if isinstance(values, np.ndarray) and values.dtype.kind in "fiu"
        else map(_guarded, values)
        for values in columns.values()
    )
    writer.writerows(zip(*cells, strict=True))
    return text.getvalue().encode(errors="replace")


def frame_csv(table: "pd.DataFrame") -> bytes:
    """The same from a data frame, in which NaN is an empty cell."""
    return csv_bytes(table.astype(object).where(table.notna(), None).to_dict("list"))


def zip_bytes(files: Mapping[str, bytes]) -> bytes:
    """Several files as one download."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def file_stem(name: str) -> str:
    """A network's name as part of a file's name, on any system."""
    return re.sub(r"[^\w-]+", "-", name)[:80].strip("-") or "network"


def _guarded(value: object) -> object:
    if not isinstance(value, str):
        return value
    # The csv module leaves a lone carriage return unquoted, and it would start a new row.
    text = value.replace("\r", " ")
    return f"'{text}" if FORMULA.match(value) else text


def _draft_of(path: Path) -> Path:
    return path.resolve().with_name(f".eqcore-{secrets.token_hex(8)}.part")
