"""Compiling the drivers' kernels ahead of the first simulation."""

from eqcore.builders.textbook import braess
from eqcore.dynamics.drivers import Drivers
from eqcore.model import ROUTE_SETS, Model
from eqcore.solving.problem import Problem


def prepare_dynamics() -> None:
    for model in (Model(), *(Model(gamma=1.0, routes=name) for name in ROUTE_SETS)):
        Drivers(Problem(braess(), model), horizon=1.0, per_trip=0.001).run()
