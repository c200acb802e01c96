"""A project as the input of `load`, which gives a network and nothing else."""

from dataclasses import replace

from eqcore.builders.drawing import drawn_network
from eqcore.io.formats.project.file import Project, read_project
from eqcore.io.parsing.files import File
from eqcore.network import Network
from eqcore.notices import Kind, Notice, kind_of


def read(file: File) -> Network:
    """The network before the project's edits. If there are any, a warning says so."""
    project = read_project(file)
    network = network_of(project)
    if not project.edits:
        return network
    shown = project.edits if len(project.edits) <= 60 else f"{project.edits[:60]}…"
    sentence = (
        f"{file.name} holds what-if edits ({shown}), and this is the network without them. "
        "`eqcore solve --with-edits` applies them, and the app compares the two."
    )
    return replace(network, warnings=[*network.warnings, Notice(sentence, Kind.EDITS_LEFT_OUT)])


def without_edits_warning(network: Network) -> Network:
    """For whoever goes on to apply the edits, or to keep them."""
    others = [each for each in network.warnings if kind_of(each) is not Kind.EDITS_LEFT_OUT]
    return network if len(others) == len(network.warnings) else replace(network, warnings=others)


def network_of(project: Project) -> Network:
    """Raises InputError for an unfinished drawing, with what it lacks."""
    if project.network is not None:
        return project.network
    assert project.drawing is not None
    return drawn_network(project.drawing)
