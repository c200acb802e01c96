"""The turn that demand gets in a method that works on routes. Fixed demand passes."""

from typing import Protocol

import numpy as np

from eqcore.arrays import Floats
from eqcore.loading.route_trees import RouteTrees
from eqcore.methods.base import Iterate


class Curves(Protocol):
    """The part of a smooth cost that a step of demand needs."""

    def integral(self, flows: Floats) -> float: ...
    def delays(self, flows: Floats) -> Floats: ...
    def prox(self, pull: Floats, weight: Floats) -> Floats: ...
    def slopes(self, flows: Floats) -> Floats: ...


class Response:
    tolerated = np.inf  # minutes: even a pair of next to no trips needs a route that saves more

    def certify(self, fixed: Iterate, least: Floats) -> Iterate:
        """The whole problem's iterate, from that of the present trips and their least times."""
        return fixed

    def surprise(self, least: Floats) -> float:
        """Over all drivers, the minutes by which these times differ from those they expected."""
        return 0.0

    def respond(self, routes: RouteTrees, curves: Curves) -> bool:
        """Change the trips on `routes`, and those of the loading. False if they stay the same."""
        return False
