"""Models, the driver that runs a method on one, and results."""

from eqcore.methods import METHODS
from eqcore.solving.choice import methods_for
from eqcore.solving.driver import Run
from eqcore.solving.interface import iterate, solve
from eqcore.solving.kernels import kernels_cached, prepare_kernels
from eqcore.solving.loops import critical_gamma
from eqcore.solving.model import Goal, Model
from eqcore.solving.result import Result, Step

__all__ = [
    "METHODS",
    "Goal",
    "Model",
    "Result",
    "Run",
    "Step",
    "critical_gamma",
    "iterate",
    "kernels_cached",
    "methods_for",
    "prepare_kernels",
    "solve",
]
