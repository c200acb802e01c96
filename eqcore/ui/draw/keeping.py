"""Drawings among a visitor's own networks, as shared links, and as project files."""

import json
import re
from typing import Any

from eqcore import limits
from eqcore.builders.drawing import Drawing, drawn_network, lacks
from eqcore.errors import InputError
from eqcore.io.formats.project.fields import decode, encode
from eqcore.io.formats.project.file import Project, project_bytes, read_project
from eqcore.io.parsing.files import File
from eqcore.ui.storage.opened import stored_project
from eqcore.ui.storage.projects import SHARED, ProjectStore, digest_of

Reply = dict[str, Any]

_FILE_LIMIT = limits.Limit(5_000_000, "bytes")  # unpacked; the largest drawing takes a tenth
_HAS_VIEW = "This project also holds a view of Explore."
_COPIED = "Your changes go to a copy."


def as_sent(sent: object) -> Drawing:
    """From the browser's JSON. Raises ValueError."""
    # Half a character, as a browser can cut one off, could be neither stored nor sent back.
    text = json.dumps(sent, ensure_ascii=False).encode(errors="replace")
    drawing: Drawing = decode(json.loads(text), Drawing, "drawing")
    return drawing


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


def share(owner: str, drawing: Drawing) -> str:
    """The id of a link that opens it on the Draw page, finished or not."""
    project = project_of(drawing)
    return ProjectStore().share(owner, project.name, project_bytes(project), "", "", "draw")


def open_stored(owner: str, key: str) -> Reply:
    """It has no key where changes must go to a copy: they would spoil a link or a saved view."""
    if key.startswith(SHARED):
        digest = ProjectStore().link(key.removeprefix(SHARED)).digest
        return _opened(stored_project(digest), f"This drawing was shared with you. {_COPIED}")
    entry = next((entry for entry in ProjectStore().own(owner) if entry.id == key), None)
    if entry is None:
        raise InputError("That drawing is another browser's, or was deleted.")
    project = stored_project(entry.digest)
    if project.has_view:
        return _opened(project, f"{_HAS_VIEW} {_COPIED}")
    return _opened(project) | {"key": key, "seen": entry.digest}


def open_file(name: str, content: bytes) -> Reply:
    project = read_project(File(name, lambda: content, limit=_FILE_LIMIT))
    return _opened(project, f"{_HAS_VIEW} The Network page opens that." if project.has_view else "")


def _opened(project: Project, note: str = "") -> Reply:
    if project.drawing is None:
        raise InputError(f"{project.name} was not drawn. The Network page opens it.")
    return {"drawing": encode(project.drawing, Drawing, "", {}), "note": note}
