"""What if: edit links, solve both sides alike, and see who gains and who loses."""

from eqcore.analysis.whatif.comparison import Comparison
from eqcore.analysis.whatif.interface import what_if

__all__ = ["Comparison", "what_if"]
