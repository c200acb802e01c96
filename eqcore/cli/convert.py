"""`eqcore convert`: a network and its demand in another format."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from eqcore.cli import project_input, terminal
from eqcore.cli.flags import NetworkFlags, option, with_flags
from eqcore.errors import InputError
from eqcore.model import Model


@with_flags(without=("network",), network_of=lambda given: next(iter(given["paths"][:-1]), None))
def convert(
    paths: Annotated[
        list[str],
        typer.Argument(
            metavar="[NETWORK] TARGET",
            help="The network, as for solve, and a folder to write to, or a project's FILE.eqcore.",
        ),
    ],
    to: Annotated[str, option("tntp|gmns|project", "The format. Only a project keeps a model.")],
    source: NetworkFlags,
    model: Model,
) -> None:
    """Write a network and its demand as TNTP or GMNS files, or as a project."""
    from eqcore.io.formats.registry import NETWORK_WRITERS

    if len(paths) != 1 + (source.place is None):
        raise InputError("Give a NETWORK (or a --place), and then the folder or file to write.")
    if to.lower() not in (*NETWORK_WRITERS, "project"):
        raise InputError(f"--to {to} is unknown. Choose {', '.join(NETWORK_WRITERS)} or project.")
    source = replace(source, network=next(iter(paths[:-1]), None))
    if to.lower() == "project":
        _write_project(source, model, Path(paths[-1]))
    else:
        _write_folder(source, model, Path(paths[-1]), to.lower())


def _write_project(source: NetworkFlags, model: Model, path: Path) -> None:
    from eqcore.cli.outputs import load_and_check, writer_for
    from eqcore.io.formats.project.file import SUFFIX, Project, project_bytes
    from eqcore.io.formats.project.reader import without_edits_warning
    from eqcore.io.writing import write_whole

    write = writer_for("--to project", path, {SUFFIX: project_bytes})
    network = without_edits_warning(load_and_check(source, [path]))
    project = project_input.project_named(source.network) or Project(network=network)
    # With other trips, say, it is no longer the network that was drawn.
    drawing = project.drawing if source == NetworkFlags(source.network) else None
    write_whole(path, write(replace(project, network=network, model=model, drawing=drawing)))
    terminal.warn(network.warnings)
    if drawing != project.drawing:
        terminal.warn(["The flags change the network, so its drawing is left out."])
    print(terminal.plain(str(path)))


def _write_folder(source: NetworkFlags, model: Model, folder: Path, kind: str) -> None:
    from eqcore.io.formats.registry import WRITTEN_FORMATS
    from eqcore.io.parsing.files import paths_read
    from eqcore.io.writing import write_folder

    if model != (project_input.model_named(source.network) or Model()):
        raise InputError(
            f"{kind.upper()} keeps no model. Leave its flags out, or give --to project."
        )
    with paths_read() as inputs:
        network = source.load()
    files = WRITTEN_FORMATS[kind].write(network)
    write_folder(folder, files, inputs)
    terminal.warn([*network.warnings, *WRITTEN_FORMATS[kind].omissions(network)])
    if "link.csv" in files and "movement.csv" not in files and (folder / "movement.csv").exists():
        terminal.warn([f"{folder} holds an earlier movement.csv. Remove it, or its turns apply."])
    if model.changes():
        terminal.warn([f"{kind.upper()} keeps no model, so the project's is left out."])
    print(terminal.plain("\n".join(str(folder / name) for name in files)))
