"""What if: edit the network, solve both sides alike, and see who gains and who loses."""

from eqcore.scenarios.whatif.comparison import Comparison
from eqcore.scenarios.whatif.interface import what_if

__all__ = ["Comparison", "what_if"]
