"""The `eqcore` command.

Each subcommand is a function in the module of its name, and imports what is slow only when it
runs, so that `--help` answers at once.
"""

import gc
import io
import sys
from collections.abc import Sequence
from importlib import import_module

import typer

from eqcore import __version__
from eqcore.cli.terminal import BAD_INPUT, note
from eqcore.errors import InputError

COMMANDS = (
    "app",
    "prepare",
    "publish",
    "solve",
    "what-if",
    "info",
    "convert",
    "rates",
    "sweep",
    "dynamics",
    "projects",
    "mark",
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"eqcore {__version__}")
        raise typer.Exit


def _common_flags(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, help="Show the version."
    ),
) -> None:
    """Explore and solve traffic equilibria."""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command, and exit with its status."""
    # Imports make many lasting objects, and at its usual pace the collector scans them repeatedly.
    gc.set_threshold(20_000)
    program = typer.Typer(
        callback=_common_flags,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    for name in COMMANDS:
        module = name.replace("-", "_")
        program.command(name)(getattr(import_module(f"eqcore.cli.{module}"), module))
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe has no γ, and that must not cost the answer.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        program(arguments, prog_name="eqcore")
    except InputError as error:
        note(str(error))
        sys.exit(BAD_INPUT)
    except MemoryError:
        note("There is not enough memory for this. Use a smaller network, or fewer --max-links.")
        sys.exit(BAD_INPUT)
