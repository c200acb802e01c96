"""What a network holds for each link. A new column is a field of `Network` and a line here."""

from typing import NamedTuple

USUAL_B = 0.15
USUAL_POWER = 4.0
NO_CAPACITY = "Give it a positive capacity, or B = 0 if it never congests. Remove a closed link."
NO_CURVE_CAPACITY = "Its curve needs a positive capacity. Remove a closed link."


class LinkColumn(NamedTuple):
    """A finite number for each link."""

    label: str  # as messages and the readers of tables name it
    default: float | None  # None if it must be given
    edge_attributes: tuple[str, ...]  # its names in NetworkX, of which the first is written
    signed: bool = False  # it may be below 0, as a toll that is a subsidy


# By field of `Network`. The fingerprints of saved sweeps depend on this order.
LINK_COLUMNS = {
    "free_flow": LinkColumn("free-flow time", None, ("free_flow_time", "free_flow")),
    "capacity": LinkColumn("capacity", None, ("capacity",)),
    "b": LinkColumn("B", USUAL_B, ("b", "B", "alpha")),
    "power": LinkColumn("power", USUAL_POWER, ("power", "beta")),
    "length": LinkColumn("length", 0.0, ("length",)),
    "toll": LinkColumn("toll", 0.0, ("toll",), signed=True),
    "charge": LinkColumn("charge", 0.0, ("charge",)),
}
# A link's curve by name, and the parameters of those other than BPR. `curves.py` checks them.
CURVE_ARRAYS = ("curve", "alpha", "period")
LINK_ARRAYS = ("tail", "head", *LINK_COLUMNS, *CURVE_ARRAYS)
# The fields that change no answer, each with its name in NetworkX.
LINK_LISTS = {"link_ids": "link_id", "link_names": "name", "shapes": "shape"}
