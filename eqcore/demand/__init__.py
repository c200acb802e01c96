"""How trips answer to times. One file a stage: the choice of mode, and of destination."""

from eqcore.demand.chosen import ChosenLoading
from eqcore.demand.stages import Choice, Stages

__all__ = ["Choice", "ChosenLoading", "Stages"]
