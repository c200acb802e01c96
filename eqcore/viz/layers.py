"""What the live map can show: layers of links, and charts that grow with the frames."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import floor, log10
from typing import Any

from eqcore.arrays import Floats
from eqcore.network import Network
from eqcore.viz.recording import pack, usual_width
from eqcore.viz.theme import SCALES

# A link is "over" capacity above this times its capacity, and has a "queue" above this times its
# free-flow time. The maps mark links, and the figures count them, by these.
MARGINS = {"over": 1.001, "queue": 1.01}


@dataclass(frozen=True, eq=False, kw_only=True)
class Layer:
    """One map. All its text is shown as text."""

    title: str
    legend: str  # what the colour means, with its unit
    scale: str  # one of theme.SCALES
    stops: tuple[float, float, float, float, float]  # the rising values of its five colours
    colour: Floats | str  # by link, or "load" or "delay" to follow the frames
    width: Floats | None = None  # by link; None widens a link as its colour deepens

    def data(self) -> dict[str, Any]:
        data = {"title": self.title, "legend": self.legend, "stops": self.stops}
        if isinstance(self.colour, str):
            return data | {"colours": SCALES[self.scale], "follows": self.colour}
        fixed: dict[str, Any] = {"colours": SCALES[self.scale], "colour": pack(self.colour)}
        if self.width is not None:
            fixed["width"] = pack(abs(self.width) / usual_width(abs(self.width)))
        return data | fixed


def signed_stops(largest: float) -> tuple[float, float, float, float, float]:
    """A round scale that is even about 0, and finer near it, where most links are."""
    unit = 10.0 ** floor(log10(largest))
    top = unit * max(step for step in (1, 2, 5) if step == 1 or step * unit <= largest)
    return -top, -top / 5, 0.0, top / 5, top


FLOWS = Layer(
    title="Flows f",
    legend="width: trips · colour: trips ÷ capacity",
    scale="load",
    stops=(0, 0.4, 0.8, 1, 1.5),
    colour="load",
)
TIMES = Layer(
    title="Times t",
    legend="time ÷ time on an empty road",
    scale="delay",
    stops=(1, 1.03, 1.1, 1.3, 2),
    colour="delay",
)


def flow_unit(network: Network) -> str:
    """What a link's flow and capacity count."""
    return "car equivalents" if any(own.pce != 1 for own in network.classes) else "trips"


def flows_layer(network: Network) -> Layer:
    """`FLOWS`, in this network's unit."""
    if (unit := flow_unit(network)) == "trips":
        return FLOWS
    return replace(FLOWS, legend=f"width: {unit} · colour: ÷ capacity")


@dataclass(frozen=True, kw_only=True)
class Chart:
    """A Plotly figure as plain data. A trace whose `x` and `y` are names grows from the numbers
    of the frames played so far; any other is drawn whole."""

    title: str
    traces: Sequence[Mapping[str, Any]]
    layout: Mapping[str, Any]
