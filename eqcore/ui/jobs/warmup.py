"""Get the solver's kernels ready while the server starts, and say so when that takes a while.

Numba compiles in Python, which would slow every page and solve in the server's process. So a
process of its own fills the cache on disk, and the server compiles only what it needs sooner.
"""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from functools import cache

from eqcore.paths import APP_FOLDER

MESSAGE = "First start: compiling the solver for this computer. Later starts skip this."

_HEAD_START_SECONDS = 10.0  # of the first page, when there is probably nothing to compile

_compiling = threading.Event()
_in_hand: set[int] = set()  # the kernels that some thread of this process is compiling


def compiling() -> bool:
    return _compiling.is_set() or bool(_in_hand)


def prepare(say: Callable[[str], object]) -> None:
    """Load or compile the kernels, in the calling thread."""
    _watch_compiler()
    from eqcore.io import load_sample
    from eqcore.solving import solve
    from eqcore.solving.kernels import kernels_cached

    if kernels_cached():
        # Numba takes half a second to start, which the browser's loading can hide.
        solve(load_sample("braess"), method="ustm", max_iterations=1)
        time.sleep(_HEAD_START_SECONDS)
    else:
        _compiling.set()
        say(MESSAGE)
    try:
        _fill_cache()  # also what an interrupted first start left undone
        _prepare_all()
    finally:
        _compiling.clear()


@cache
def _watch_compiler() -> None:
    """An interrupted first start leaves some kernels to compile when a page first needs them."""
    from numba.core import event

    class Watch(event.Listener):  # type: ignore[misc]
        def on_start(self, compile: event.Event) -> None:
            _in_hand.add(id(compile.data["dispatcher"]))

        def on_end(self, compile: event.Event) -> None:
            _in_hand.discard(id(compile.data["dispatcher"]))

    event.register("numba:compile", Watch())


def _prepare_all() -> None:
    """In the order in which a visitor is likely to need them."""
    from eqcore.dynamics.kernels import prepare_dynamics
    from eqcore.solving.kernels import prepare_kernels

    prepare_kernels()
    prepare_kernels(everything=True)
    prepare_dynamics()


def _fill_cache() -> None:
    with subprocess.Popen(
        [sys.executable, "-m", __name__],
        cwd=APP_FOLDER,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    ) as compiler:
        compiler.wait()


def _end_with_the_server() -> None:
    os.read(0, 1)  # returns when the server's end of the pipe closes, however the server ends
    os._exit(0)


if __name__ == "__main__":
    # On Windows a thread that waits on standard input can block the import of a library.
    if sys.platform != "win32":
        threading.Thread(target=_end_with_the_server, daemon=True).start()
        os.nice(10)
    _prepare_all()
