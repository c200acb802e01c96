"""A project file: a zip of one JSON text and NumPy arrays. docs/projects.md describes it."""

import io
import json
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from math import prod
from typing import Any, NoReturn

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from eqcore import limits
from eqcore.builders.drawing import Drawing
from eqcore.errors import InputError
from eqcore.io.formats.project.fields import Arrays, UnknownField, decode, encode
from eqcore.io.parsing.files import File, open_zip
from eqcore.model import Model
from eqcore.network import Network

SUFFIX = ".eqcore"
VERSION = 1
MAX_ADDRESS = 16_000  # characters

_TEXT, _FORMAT = "project.json", "eqcore project"
_TEXT_SHARE = 10  # JSON takes many times its size in memory, so it gets this part of a file's limit


@dataclass(frozen=True, eq=False, kw_only=True)
class Project:
    """Edits and view are spelled as in Explore's address, so that new kinds need nothing here."""

    network: Network | None = None  # None while the drawing is unfinished
    model: Model = field(default_factory=Model)
    edits: str = ""
    view: Mapping[str, str] = field(default_factory=dict)  # the address's other names
    fragment: str = ""  # what follows its #
    drawing: Drawing | None = None

    def __post_init__(self) -> None:
        if self.network is None and self.drawing is None:
            raise InputError("A project needs a network or a drawing.")
        if (
            sum(map(len, (self.edits, self.fragment, *self.view, *self.view.values())))
            > MAX_ADDRESS
        ):
            raise InputError(f"Its edits and view take over {MAX_ADDRESS:,} characters.")

    @property
    def has_view(self) -> bool:
        """Does it hold more than a network and its drawing?"""
        return bool(self.model.changes() or self.edits or self.view or self.fragment)

    @property
    def name(self) -> str:
        if self.network is not None:
            return self.network.name
        return (self.drawing and self.drawing.name.strip()) or "drawing"


def is_project(file: File) -> bool:
    return file.matches(f"*{SUFFIX}")


def project_bytes(project: Project) -> bytes:
    """Equal projects give equal bytes. Raises InputError for one too large to be read again."""
    arrays: Arrays = {}
    text = {"format": _FORMAT, "version": VERSION} | encode(project, Project, "", arrays)
    members = {
        _TEXT: json.dumps(text, ensure_ascii=False, allow_nan=False).encode(errors="replace")
    }
    for name, array in arrays.items():
        npy.write_array(stream := io.BytesIO(), array, version=(1, 0), allow_pickle=False)
        members[name] = stream.getvalue()
    limits.BYTES.check(sum(map(len, members.values())), project.name)
    _text_limit(limits.BYTES).check(len(members[_TEXT]), project.name)
    packed = _zipped(members, zipfile.ZIP_DEFLATED)
    try:
        open_zip(File(project.name, lambda: packed))
    except InputError:  # it is so regular that it packs as well as a zip bomb does
        return _zipped(members, zipfile.ZIP_STORED)
    return packed


def read_project(file: File) -> Project:
    """Raises InputError."""
    with _opened(file) as (text, archive):
        project: Project = decode(text, Project, "", partial(_array, archive))
    if (network := project.network) is not None:
        limits.LINKS.check(network.link_count, file.label)
        limits.NODES.check(network.node_count, file.label)
        limits.ZONES.check(network.zone_count, file.label)
        limits.PAIRS.check(len(network.demand.trips), file.label)
        limits.CLASSES.check(len(network.classes), file.label)
        limits.TURNS.check(network.turns.count, file.label)
    return project


def read_model(file: File) -> Model:
    """The model alone, without the work of unpacking the network."""
    with _opened(file) as (text, _):
        model: Model = decode(text.get("model", {}), Model, "model")
    return model


def read_drawing(file: File) -> Drawing | None:
    """Like `read_model`."""
    with _opened(file) as (text, _):
        drawing: Drawing | None = decode(text.get("drawing"), Drawing | None, "drawing")
    return drawing


@contextmanager
def _opened(file: File) -> Iterator[tuple[dict[str, Any], zipfile.ZipFile]]:
    content, label = file.read(), file.label
    if not content.startswith(b"PK"):
        raise InputError(f"{label} is not an eqcore project. Save or download it again.")
    with _damage_named(label):
        if not zipfile.is_zipfile(io.BytesIO(content)):
            raise ValueError("its end is missing")
    archive = open_zip(File(label, lambda: content, limit=file.limit), "eqcore saves no such file.")
    if _TEXT not in archive.namelist():
        raise InputError(f"{label} is not an eqcore project: it has no {_TEXT}.")
    _text_limit(file.limit).check(archive.getinfo(_TEXT).file_size, label)
    with _damage_named(label):
        text = json.loads(_member(archive, _TEXT), parse_constant=_no_number)
        json.dumps(text, ensure_ascii=False).encode()  # half a character cannot be shown
        if not isinstance(text, dict) or text.pop("format", None) != _FORMAT:
            raise ValueError(f"{_TEXT} does not name the format")
        version = text.pop("version", None)
        if type(version) is not int or version < 1:
            raise ValueError(f"{_TEXT} gives no version")
    if version > VERSION:
        raise InputError(
            f"{label} was saved by a newer eqcore, in version {version} of the format. This one "
            f"reads up to version {VERSION}. Upgrade eqcore."
        )
    with _damage_named(label):
        yield text, archive


@contextmanager
def _damage_named(label: str) -> Iterator[None]:
    try:
        yield
    except UnknownField as error:
        raise InputError(
            f"{label} holds `{error}`, which this eqcore does not know. If a newer one saved it, "
            "upgrade eqcore."
        ) from None
    except MemoryError:
        raise
    except Exception as error:  # zipfile, zlib and NumPy each have errors of their own
        cause = " ".join(str(error).split())[:300].rstrip(".") or type(error).__name__
        raise InputError(f"{label} is damaged ({cause}). Save or download it again.") from error


def _text_limit(limit: limits.Limit) -> limits.Limit:
    return limits.Limit(limit.maximum // _TEXT_SHARE, f"bytes of {_TEXT}")


def _no_number(word: str) -> NoReturn:
    raise ValueError(f"{word} is no number")


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    """No more than its stated size, which `open_zip` has checked."""
    with archive.open(name) as stream:
        return stream.read(archive.getinfo(name).file_size + 1)


def _array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    """NumPy's own reader would allocate whatever the header asks for."""
    content = _member(archive, name)
    stream = io.BytesIO(content)
    if npy.read_magic(stream) != (1, 0):
        raise ValueError(f"{name} is not in version 1.0 of NumPy's format")
    shape, by_column, dtype = npy.read_array_header_1_0(stream)
    if dtype.hasobject:
        raise ValueError(f"{name} holds pickled objects")
    if prod(shape) * dtype.itemsize != len(content) - stream.tell():
        raise ValueError(f"{name} has the wrong length")
    values = np.frombuffer(content, dtype, offset=stream.tell())
    return values.reshape(shape, order="F" if by_column else "C")


def _zipped(members: Mapping[str, bytes], method: int) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)  # undated
    return content.getvalue()
