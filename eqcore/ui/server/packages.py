"""Import the packages that the server's threads share, one thread at a time.

The server starts without them. If one thread entered a package through a module while another was
halfway through it, their import locks would wait on each other. Python then hands one of them a
half-made module, and Numba's import fails.
"""

import threading
from importlib import import_module

# Those whose `__init__.py` imports their modules. The first two bring the layers below, and Numba.
_PACKAGES = "io", "solving", "dynamics", "scenarios.routes", "scenarios.whatif", "ui.lessons"

_importing = threading.Lock()


def import_whole() -> None:
    """The warm-up, each page and each request call this before they import anything."""
    with _importing:
        for package in _PACKAGES:
            import_module(f"eqcore.{package}")
