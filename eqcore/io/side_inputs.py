"""The classes, turns and transit times of a load: from paths, from uploads, or from a program."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from eqcore.errors import InputError
from eqcore.io.formats.registry import DEMAND_FORMATS, demand_files
from eqcore.io.formats.table.classes import NEEDED, read_classes
from eqcore.io.formats.table.turns import read_turns
from eqcore.io.parsing.column_names import CLASSES, TURNS, find_columns
from eqcore.io.parsing.files import File, in_memory
from eqcore.io.parsing.options import ReadOptions
from eqcore.io.parsing.sheets import WORKBOOKS
from eqcore.network.class_rows import given_classes
from eqcore.network.turn_rows import given_turns, means_no_turns

Opener = Callable[[Any], list[File]]  # the files at a path

_STEMS = {
    "classes": re.compile(r"(?i)(.*[ _.-])?class(es)?"),
    "turns": re.compile(r"(?i)(.*[ _.-])?turn(s|[ _-]?penalties)?"),
    "transit": re.compile(r"(?i)(.*[ _.-])?transit([ _-]?(times?|minutes))?"),
}
_HEADERS = {"classes": (CLASSES, NEEDED), "turns": (TURNS, ("penalty",))}


def side_options(keywords: Mapping[str, Any], open_path: Opener | None) -> dict[str, Any]:
    """The keywords of a load, as `ReadOptions` takes them.

    With no `open_path` they are a stranger's: a file is then an upload, and never a path.
    """
    options = {name: value for name, value in keywords.items() if name not in _STEMS}
    for kind in _STEMS:
        given = keywords.get(kind)
        if kind == "turns" and means_no_turns(given):
            options["own_turns"] = False
        elif isinstance(given, str | os.PathLike):
            options[kind] = _read(kind, _one(kind, _opened(given, open_path), str(given)))
        elif isinstance(given, Mapping) and all(isinstance(v, bytes) for v in given.values()):
            if given:
                options[kind] = _read(kind, _one(kind, in_memory(given), "The upload"))
        elif given is not None:
            options[kind] = _from_program(kind, given, open_path)
    return options


def with_side_files(options: ReadOptions, files: Mapping[str, File]) -> ReadOptions:
    """The options with these files, by kind, where the user has not chosen otherwise."""
    unset = {
        "classes": not options.classes,
        "turns": options.own_turns and not options.turns,
        "transit": options.transit is None,
    }
    for kind in _STEMS:  # the classes come first, and may name any of the others as their trips
        if kind in files and unset[kind] and files[kind].name not in side_names(options):
            options = replace(options, **{kind: _read(kind, files[kind])})
    return options


def side_files(files: Sequence[File], label: str) -> dict[str, File]:
    """Those of the files that came together whose names and headers say what they are, by kind."""
    found = {kind: [file for file in files if is_side_file(file, kind)] for kind in _STEMS}
    return {kind: _one(kind, among, label) for kind, among in found.items() if among}


def is_side_file(file: File, kind: str) -> bool:
    readable = any(file.matches(*entry.patterns) for entry in DEMAND_FORMATS)
    if not (readable and _STEMS[kind].fullmatch(file.stem)):
        return False
    if demand_files([replace(file, label=f"{file.stem}.csv")]):  # such as demand_transit.omx
        return False
    if kind not in _HEADERS or file.matches(*WORKBOOKS):
        return True
    return _has_header(file, kind)


def _has_header(file: File, kind: str) -> bool:
    names, needed = _HEADERS[kind]
    header = re.split(r"[,;\t|]", file.first_line().replace('"', ""))
    return find_columns([heading.strip() for heading in header], names).keys() >= set(needed)


def side_names(options: ReadOptions) -> set[str]:
    """The files that the classes and the transit times are yet to be read from."""
    sources = [*(row.trips for row in options.classes), options.transit]
    return {source.name for source in sources if isinstance(source, File)}


def _opened(path: Any, open_path: Opener | None) -> list[File]:
    if open_path is None:
        raise InputError(f"{path} was not uploaded. Send it with the other files.")
    return open_path(path)


def _one(kind: str, files: Sequence[File], label: str) -> File:
    """A folder, a zip or an upload stands for the file in it whose name or header fits."""
    stem = _STEMS.get(kind, re.compile(kind))
    named = files if len(files) == 1 else [file for file in files if stem.fullmatch(file.stem)]
    if not named and kind in _HEADERS:
        named = [file for file in files if file.matches("*.csv") and _has_header(file, kind)]
    if len(named) != 1:
        names = ", ".join(file.name for file in (named or files)[:5]) or "no file"
        raise InputError(f"{label} offers {names}. Give one file of {kind}, such as {kind}.csv.")
    return named[0]


def _read(kind: str, file: File) -> Any:
    """Transit times wait for the network, whose zones they name."""
    if kind == "transit":
        return file
    return read_classes(file) if kind == "classes" else read_turns(file)


def _from_program(kind: str, given: Any, open_path: Opener | None) -> Any:
    if kind != "classes":
        return given_turns(given) if kind == "turns" else given
    return [
        replace(row, trips=_one("trips", _opened(row.trips, open_path), str(row.trips)))
        if isinstance(row.trips, str | os.PathLike)
        else row
        for row in given_classes(given)
    ]
