"""Reading the file that a student hands in, which js/notebook.js writes."""

import json
import re
from collections.abc import Mapping
from math import isfinite
from pathlib import Path
from typing import Any, NamedTuple

from eqcore.errors import InputError
from eqcore.ui.lessons.homework.draw import SEED, SEED_RULE

FORMAT, VERSION = "eqcore-homework", 1
MAX_BYTES = 100_000
MAX_NAME = 100  # characters

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")  # and halves of characters
_AGAIN = "Ask the student to download it again."


class Homework(NamedTuple):
    name: str
    seed: str | None
    answers: Mapping[str, float]  # by lesson


def read_homework(path: Path) -> Homework:
    """The message of an InputError says what is wrong, and leaves naming the file to the caller."""
    content = _parsed(_bytes(path))
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("It is not an eqcore homework file.")
    version, name, seed, answers = map(content.get, ("version", "name", "seed", "answers"))
    if not (isinstance(version, float) and version.is_integer() and version >= 1):
        raise _damaged("it has no format version")
    if version > VERSION:
        raise InputError(
            f"It has format version {version:g}, and this eqcore reads up to {VERSION}. Upgrade "
            "eqcore."
        )
    if not (isinstance(name, str) and name.strip() and len(name) <= MAX_NAME):
        raise _damaged(f"it has no name of 1 to {MAX_NAME} characters")
    if "seed" not in content or not (
        seed is None or (isinstance(seed, str) and SEED.fullmatch(seed))
    ):
        raise InputError(f"It is damaged: it has no valid seed. {SEED_RULE} {_AGAIN}")
    if not isinstance(answers, dict):
        raise _damaged("it has no answers")
    for lesson, given in answers.items():
        if not (isinstance(given, float) and isfinite(given)):
            raise _damaged(f"its answer to {lesson[:40]!r} is not a number")
    return Homework(_CONTROL.sub("?", " ".join(name.split())), seed, answers)


def _bytes(path: Path) -> bytes:
    try:
        if not path.is_file():  # reading a pipe would never end
            raise InputError("It is not an ordinary file.")
        with path.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror}.") from error
    if len(content) > MAX_BYTES:
        raise InputError(f"It is over {MAX_BYTES // 1000} kB, too large to be a homework file.")
    return content


def _parsed(content: bytes) -> object:
    """Every number comes as a float. What is neither JSON nor a remnant of ours comes as None."""
    if not content.strip():
        raise _damaged("it is empty")
    if content.startswith(b"PK\x03\x04"):
        raise InputError("It is a zip archive or an office document. Unpack an archive first.")
    encoding = json.detect_encoding(content)
    try:
        return json.loads(content.decode(encoding), parse_int=float, object_pairs_hook=_unrepeated)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        if FORMAT not in content.decode(encoding, errors="replace"):
            return None
        if isinstance(error, UnicodeError):
            raise _damaged("its text is not UTF-8") from error
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise _damaged(f"its JSON breaks{where}") from error


def _unrepeated(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise _damaged(f"it gives {key[:40]!r} twice")
        fields[key] = value
    return fields


def _damaged(fault: str) -> InputError:
    return InputError(f"It is damaged: {fault}. {_AGAIN}")
