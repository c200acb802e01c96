"""Between the steps of a long read: say how it goes, and stop if asked."""

from eqcore.errors import InputError
from eqcore.io.options import Options


def report(options: Options, done: str) -> None:
    if options.cancel is not None and options.cancel.is_set():
        raise InputError("Reading was cancelled.")
    if options.progress is not None:
        options.progress(f"Reading the map: {done}")
