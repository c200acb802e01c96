"""Input files, wherever they are: on disk, in a zip, or uploaded.

A reader sees only a `File`: bytes and neighbours, never a path. So nothing that an upload says
can lead outside that upload.
"""

import bz2
import gzip
import io
import os
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from eqcore import limits
from eqcore.errors import InputError
from eqcore.io.parsing import ledger
from eqcore.io.parsing.text import decode
from eqcore.io.writing import os_errors

_UNPACKERS: dict[bytes, Callable[..., Any]] = {rb"\x1f\x8b": gzip.open, rb"BZh\d": bz2.open}
_LOOK = 2000
_CHUNK = 1 << 22
# Real tables and maps pack to a tenth or a hundredth. Far beyond that, a file is a trap.
_MAX_PACKING = 300
_UNPACK_IT = "If it is genuine, unpack it first."
_HARMLESS_BYTES = 32_000_000

_paths_read: ContextVar[list[Path]] = ContextVar("paths_read")


@dataclass(frozen=True)
class File:
    """One input file."""

    label: str  # as messages name it
    packed: Callable[[], bytes]
    neighbours: Callable[[], Sequence["File"]] = tuple
    limit: limits.Limit = limits.BYTES  # on what it unpacks to
    start: Callable[[], bytes] | None = None  # its first bytes, if those are quicker to get
    # The file at a path that this one names. In a zip or an upload, it is one of theirs or None.
    find: Callable[[str], "File | None"] = lambda path: None

    @property
    def name(self) -> str:
        """The name with no folder, and no .gz or .bz2."""
        path = _posix(self.label)
        return path.stem if path.suffix.lower() in (".gz", ".bz2") else path.name

    @property
    def stem(self) -> str:
        return _posix(self.name).stem

    @property
    def folder(self) -> str:
        """The name of the folder or zip that holds it, if the label gives one."""
        return _posix(self.label).parent.stem.strip(".")

    def matches(self, *patterns: str) -> bool:
        """Does `name` fit one of these lower-case glob patterns, in any letter case?"""
        return any(fnmatchcase(self.name.lower(), pattern) for pattern in patterns)

    def beside(self, *patterns: str) -> list["File"]:
        """The other files of its folder that fit, those of an earlier pattern first."""
        others = [file for file in self.neighbours() if file.name != self.name]
        return list({f.label: f for p in patterns for f in others if f.matches(p)}.values())

    def read(self) -> bytes:
        """The content, unpacked if it is a .gz or .bz2 file."""
        ledger.current().taken.add(self.label)
        content = self.packed()
        if content.startswith(b"version https://git-lfs"):
            raise InputError(
                f"{self.label} is only a Git LFS pointer to the data. Run `git lfs pull`, or "
                "download the file itself."
            )
        # Browsers unpack a download and keep its name, so the first bytes decide.
        unpacker = next((u for start, u in _UNPACKERS.items() if re.match(start, content)), None)
        if unpacker is None:
            return content
        with unreadable(self.label, "compressed file"), unpacker(io.BytesIO(content)) as stream:
            # These formats do not state their size, so count it before keeping anything.
            size = 0
            while chunk := stream.read(_CHUNK):
                size += len(chunk)
                _check_unpacked(self, size, len(content))
            stream.seek(0)
            return bytes(stream.read())

    def first_line(self) -> str:
        """For a look at a file that does not count as reading it. Empty if it is not text."""
        try:
            start = (self.start or self.packed)()[:_LOOK]
            return decode(start, self.label).lstrip().partition("\n")[0]
        except (InputError, OSError):
            return ""

    def text(self) -> str:
        """The content as text, with "\\n" between lines."""
        return decode(self.read(), self.label)


@contextmanager
def unreadable(label: str, kind: str) -> Iterator[None]:
    """Wrap a call into another library's parser, which may raise anything on a damaged file."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(
            f"{label} is not a readable {kind} ({cause}). Save or download it again."
        ) from error


def on_disk(path: Path) -> list[File]:
    """The file at a path, or the files in the folder or zip there."""
    with os_errors(path, "read"):
        if path.is_dir():
            return _folder(path)
        path.stat()
    file = _disk_file(path)
    return _unzipped(file) if file.matches("*.zip") else [file]


@contextmanager
def paths_read() -> Iterator[list[Path]]:
    """Collect the paths of the files that are read, so that no output need replace one."""
    paths: list[Path] = []
    token = _paths_read.set(paths)
    try:
        yield paths
    finally:
        _paths_read.reset(token)


def in_memory(contents: Mapping[str, bytes]) -> list[File]:
    """Files from their names and bytes. A zip stands for the files in it."""
    limit = limits.UPLOAD_BYTES
    limit.check(sum(map(len, contents.values())), "The upload")
    readers: dict[str, Callable[[], bytes]] = {}
    for name, content in contents.items():
        file = File(name, partial(bytes, content), limit=limit)
        readers |= {
            f.label: f.packed for f in (_unzipped(file) if file.matches("*.zip") else [file])
        }
    return _linked(readers, limit)


def open_zip(file: File, advice: str = _UNPACK_IT) -> zipfile.ZipFile:
    """A zip whose stated sizes are within the limits. `advice` is for one that packs too well."""
    content, label = file.read(), file.label
    with unreadable(label, "zip file"):
        archive = zipfile.ZipFile(io.BytesIO(content))
    members = archive.infolist()
    limits.FILES.check(len(members), label)
    _check_unpacked(file, sum(member.file_size for member in members), len(content), advice)
    # Python unpacks the other methods in one piece, whatever size the header states.
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise InputError(f"{label} uses an unusual compression. Pack it as an ordinary zip.")
    return archive


def _check_unpacked(file: File, size: int, packed: int, advice: str = _UNPACK_IT) -> None:
    file.limit.check(size, file.label)
    if size > max(_HARMLESS_BYTES, _MAX_PACKING * packed):
        raise InputError(
            f"{file.label} unpacks to over {_MAX_PACKING} times its size, which is above the "
            f"limit. {advice}"
        )


def _unzipped(file: File) -> list[File]:
    archive = open_zip(file)

    def read(member: zipfile.ZipInfo) -> bytes:
        with unreadable(file.label, "zip file"), archive.open(member) as stream:
            return stream.read(member.file_size + 1)

    return _linked(
        {
            f"{file.label}/{member.filename}": partial(read, member)
            for member in archive.infolist()
            if not member.filename.endswith("/") and not _hidden(member.filename)
        },
        file.limit,
    )


def _linked(readers: Mapping[str, Callable[[], bytes]], limit: limits.Limit) -> list[File]:
    folders: dict[PurePosixPath, list[File]] = {}

    def find(start: PurePosixPath, path: str) -> File | None:
        wanted = PurePosixPath(posixpath.normpath(start / _posix(path)))
        there = [f for f in folders.get(wanted.parent, ()) if _posix(f.label) == wanted]
        # A browser sends files without their folders.
        everywhere = (file for folder in folders.values() for file in folder)
        found = there or [f for f in everywhere if _posix(f.label).name == wanted.name]
        return found[0] if len(found) == 1 else None

    for label in sorted(readers):
        folder = folders.setdefault(parent := _posix(label).parent, [])
        folder.append(File(label, readers[label], folder.copy, limit, find=partial(find, parent)))
    return [file for folder in folders.values() for file in folder]


def _folder(path: Path) -> list[File]:
    return [_disk_file(p) for p in sorted(path.iterdir()) if not _hidden(p.name) and p.is_file()]


def _disk_file(path: Path) -> File:
    def read() -> bytes:
        with os_errors(path, "read"):
            if not path.is_file():
                raise InputError(f"{path} is not an ordinary file. Save the data to one first.")
            limits.BYTES.check(path.stat().st_size, str(path))
            _paths_read.get([]).append(path)
            return path.read_bytes()

    def neighbours() -> list[File]:
        with os_errors(path.parent, "read"):
            return _folder(path.parent)

    def start() -> bytes:
        with path.open("rb") as stream:
            return stream.read(_LOOK)

    def find(name: str) -> File | None:
        paths = (path.parent / spelt for spelt in (name, _posix(name)))
        return next((_disk_file(p) for p in paths if os.path.isfile(p)), None)  # noqa: PTH113 (Path's own raises on a long name)

    return File(str(path), read, neighbours, start=start, find=find)


def _hidden(name: str) -> bool:
    """The litter that macOS and Excel leave beside real files."""
    return _posix(name).name.startswith((".", "~$")) or "__MACOSX" in name


def _posix(label: str) -> PurePosixPath:
    return PurePosixPath(label.replace("\\", "/"))
