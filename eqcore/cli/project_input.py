"""A project as a command's NETWORK: its model stands in for the flags that were not given."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from eqcore.cli import terminal
from eqcore.errors import InputError
from eqcore.model import SETTINGS, Model

if TYPE_CHECKING:
    from eqcore.io.formats.project.file import Project
    from eqcore.network import Network
    from eqcore.scenarios.whatif.edits import Scenario


def project_named(network: str | None) -> "Project | None":
    from eqcore.io.formats.project.file import read_project
    from eqcore.io.loader import project_file

    file = project_file(network)
    return None if file is None else read_project(file)


def model_named(network: str | None) -> Model | None:
    """The model of the project that NETWORK names, if it names one."""
    from eqcore.io.formats.project.file import read_model
    from eqcore.io.loader import project_file

    file = project_file(network)
    return None if file is None else read_model(file)


def saved_settings(
    network: str | None, offered: Collection[str], typed: Collection[str]
) -> dict[str, Any]:
    """The project's settings for the flags that a command has `offered`, and nobody has `typed`."""
    if (model := model_named(network)) is None:
        return {}
    taken: list[str] = []
    for name, label in zip(model.changes(), model.labels(), strict=True):
        if name not in offered:
            terminal.warn([f"This command cannot take the project's {label}, and leaves it out."])
        elif name not in typed:
            taken.append(label)
    if taken:
        terminal.note(f"From the project's model: {', '.join(taken)}.")
    return {
        name: getattr(model, name) for name in SETTINGS if name in offered and name not in typed
    }


def edited(name: str | None, network: "Network", model: Model) -> tuple["Network", Model]:
    """The network and the model after the project's edits."""
    from eqcore.scenarios.whatif.edited import apply

    network, scenario = saved_scenario(name, network, model)
    return apply(network, scenario).network, scenario.model


def saved_scenario(
    name: str | None, network: "Network", model: Model
) -> tuple["Network", "Scenario"]:
    """The project's edits, and its network without the warning that they are left out."""
    from eqcore.io.formats.project.reader import without_edits_warning
    from eqcore.scenarios.whatif.edits import Scenario
    from eqcore.ui.explore.whatif import spelling

    if (project := project_named(name)) is None:
        raise InputError("--with-edits needs a project (.eqcore) as the NETWORK.")
    if not project.edits:
        terminal.warn([f"{name} holds no edits."])
        return network, Scenario(model)
    try:
        scenario = spelling.scenario(model, spelling.parse_changes(network, project.edits))
    except ValueError as error:
        raise InputError(f"The edits of {name} cannot be made. {error}") from None
    return without_edits_warning(network), scenario
