"""Traffic equilibrium: load a network, solve it, read a certified result.

The names in `__all__` are the public interface. Each is imported on first use, so that
`eqcore --help` does not wait for NumPy and Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from eqcore.errors import InputError
    from eqcore.io import load
    from eqcore.network import Network
    from eqcore.scenarios.routes import link_users, pair_routes, turning_flows
    from eqcore.scenarios.whatif import Comparison, what_if
    from eqcore.solving import Result, Step, iterate, solve

__version__ = "0.1.0"
__all__ = [
    "Comparison",
    "InputError",
    "Network",
    "Result",
    "Step",
    "iterate",
    "link_users",
    "load",
    "pair_routes",
    "solve",
    "turning_flows",
    "what_if",
]

# Where those names are defined, from the quickest import to the slowest.
_MODULES = ("errors", "network", "io", "solving", "scenarios.routes", "scenarios.whatif")


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'eqcore' has no attribute {name!r}")
    modules = (import_module(f"eqcore.{module}") for module in _MODULES)
    return next(getattr(module, name) for module in modules if hasattr(module, name))


def __dir__() -> list[str]:
    return __all__
