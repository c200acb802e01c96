"""Drawings among a visitor's own networks, and as project files."""

import re
from typing import Any

from eqcore import limits
from eqcore.builders.drawing import Drawing, drawn_network, lacks
from eqcore.errors import InputError
from eqcore.io.formats.project.fields import encode
from eqcore.io.formats.project.file import Project, project_bytes, read_project
from eqcore.io.parsing.files import File
from eqcore.ui.storage.opened import stored_project
from eqcore.ui.storage.projects import SHARED, ProjectStore, digest_of

Reply = dict[str, Any]

_FILE_LIMIT = limits.Limit(5_000_000, "bytes")  # unpacked; the largest drawing takes a tenth


def project_of(drawing: Drawing) -> Project:
    return Project(network=None if lacks(drawing) else drawn_network(drawing), drawing=drawing)


def listed(owner: str) -> list[Reply]:
    """The latest first."""
    drawn = [entry for entry in ProjectStore().own(owner) if entry.drawn]
    return [{"key": entry.id, "name": entry.name} for entry in reversed(drawn)]


def save(owner: str, key: str, drawing: Drawing, seen: str, tab: str) -> Reply:
    """The key in the reply is a new one if another tab has changed the drawing meanwhile."""
    if not re.fullmatch("own-[0-9a-f]{16}", key):
        raise ValueError(key)
    project = project_of(drawing)
    content, finished = project_bytes(project), project.network is not None
    key = ProjectStore().revise(
        owner, key, project.name, content, finished=finished, seen=seen, by=tab
    )
    return {"key": key, "seen": digest_of(content)}


def open_stored(owner: str, key: str) -> Reply:
    """It has no key where changes must go to a copy: they would spoil a link or a saved view."""
    if key.startswith(SHARED):
        digest = ProjectStore().link(key.removeprefix(SHARED)).digest
        return _opened(stored_project(digest), "This drawing was shared with you.")
    entry = next((entry for entry in ProjectStore().own(owner) if entry.id == key), None)
    if entry is None:
        raise InputError("That drawing is another browser's, or was deleted.")
    project = stored_project(entry.digest)
    bare = Project(network=project.network, drawing=project.drawing)
    if project_bytes(project) != project_bytes(bare):
        return _opened(project, "This project also holds a view of Explore, which stays as it is.")
    return _opened(project) | {"key": key, "seen": entry.digest}


def open_file(name: str, content: bytes) -> Reply:
    return _opened(read_project(File(name, lambda: content, limit=_FILE_LIMIT)))


def _opened(project: Project, why_copied: str = "") -> Reply:
    if project.drawing is None:
        raise InputError(f"{project.name} was not drawn. The Network page opens it.")
    note = why_copied and f"{why_copied} Your changes go to a copy."
    return {"drawing": encode(project.drawing, Drawing, "", {}), "note": note}
