"""`eqcore app`: serve the pages."""

import os
import socket
import sys
from contextlib import suppress
from typing import Annotated

import typer

from eqcore.errors import InputError
from eqcore.paths import APP_FOLDER


def app(
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="The port. Default: the first free one from 8501."),
    ] = None,
    host: Annotated[
        str, typer.Option(help="The address to listen on; 0.0.0.0 serves a whole class.")
    ] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
) -> None:
    """Open the explorer in a browser."""
    _check_address(host, port or 0)
    from streamlit.web.cli import main

    arguments = ["run", str(APP_FOLDER / "app.py"), f"--server.address={host}"]
    if port is not None:
        arguments.append(f"--server.port={port}")
    if no_browser:
        arguments.append("--server.headless=true")
    with suppress(KeyboardInterrupt), main.make_context("streamlit", arguments) as context:
        main.invoke(context)
    # An ordinary exit would wait for a kernel or a compilation, and neither can be interrupted.
    sys.stdout.flush()
    os._exit(0)


def _check_address(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except (OSError, UnicodeError, TypeError) as error:
        where = f"{host}, port {port}" if port else host
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise InputError(
            f"Cannot listen on {where}: {cause}. Give another --port, or one of this "
            "computer's addresses as --host."
        ) from None
