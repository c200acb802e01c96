"""From Explore's address to a project, and back."""

from collections.abc import Mapping
from dataclasses import replace

from eqcore.io.formats.project.file import Project
from eqcore.model import DEFAULTS, SETTINGS, Model

_SETTINGS = {setting.address: name for name, setting in SETTINGS.items() if setting.address}
_STREAMLITS = ("embed", "embed_options")  # names that it lets no page write


def with_view(project: Project, model: Model, address: Mapping[str, str], fragment: str) -> Project:
    """The project as a page shows it. Any name that the address gains is kept in its `view`."""
    view = {
        name: address[name] for name in sorted(address.keys() - {"network", "edits", *_SETTINGS})
    }
    if model.routes == DEFAULTS["routes"] and {"gamma", "routes"} & address.keys():
        view["routes"] = model.routes  # chosen, and so not to be suited to the network
    edits = address.get("edits", "")
    return replace(project, model=model, edits=edits, view=view, fragment=fragment)


def address_of(project: Project, key: str) -> dict[str, str]:
    """Numbers are spelled in full, so that the model is exactly the project's."""
    changes = project.model.changes()
    settings = {word: str(changes[name]) for word, name in _SETTINGS.items() if name in changes}
    edits = {"edits": project.edits} if project.edits else {}
    view = {name: text for name, text in project.view.items() if name.lower() not in _STREAMLITS}
    return {**view, **settings, **edits, "network": key}


def for_the_app(project: Project) -> Project:
    """The settings that no address can hold, such as the toll factor, become the network's own."""
    moved = {n: value for n, value in project.model.changes().items() if not SETTINGS[n].address}
    if not moved or project.network is None:
        return project
    model = replace(project.model, **{name: DEFAULTS[name] for name in moved})
    return replace(project, network=replace(project.network, **moved), model=model)
