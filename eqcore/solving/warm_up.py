"""Work that belongs to the process and not to any solve: imports, and compiling kernels."""

from importlib import import_module

from eqcore.solving.model import Model


def import_libraries(model: Model) -> None:
    """Import what only some models need, before a solve's clock starts."""
    if model.stable:
        import_module("highspy")
        import_module("scipy.sparse")
    if model.stochastic and model.routes == "walks":
        import_module("scipy.sparse.linalg")
