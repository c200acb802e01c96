"""Get the solver's kernels ready while the server starts, and say so when that takes a while."""

import threading
from collections.abc import Callable

MESSAGE = "First start: compiling the solver for this computer. Later starts skip this."

_compiling = threading.Event()


def compiling() -> bool:
    return _compiling.is_set()


def begin(say: Callable[[str], object]) -> None:
    """Load or compile the kernels in the background, those of the first page first."""
    threading.Thread(target=prepare, args=(say,), name="eqcore-warmup", daemon=True).start()


def prepare(say: Callable[[str], object]) -> None:
    """The work of `begin`, in the calling thread."""
    from eqcore.solving import kernels_cached, prepare_kernels

    if not kernels_cached():
        _compiling.set()
        say(MESSAGE)
    try:
        prepare_kernels()
        prepare_kernels(everything=True)
    finally:
        _compiling.clear()
