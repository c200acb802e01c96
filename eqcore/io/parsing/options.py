"""The choices that a user can make about how an input is read."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from threading import Event
from typing import Any

from eqcore.builders.roads import ROAD_CLASSES, RoadTable
from eqcore.errors import InputError
from eqcore.network import Id, Network
from eqcore.network.class_rows import ClassRow
from eqcore.network.turn_rows import TurnRow

MINUTES = {"s": 1 / 60, "min": 1.0, "h": 60.0}
METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344}
METRES_A_MINUTE = {"kph": 1000 / 60, "mph": 1609.344 / 60, "m/s": 60.0}
UNITS = {"time": MINUTES, "length": METRES, "speed": METRES_A_MINUTE}
CHOICES = {
    "conventions": (
        *("gmns", "table", "gmns-plus", "osm2gmns", "osm2gmns-0"),
        *("dtalite", "aequilibrae", "transcad"),
    ),
    "capacity_per": ("lane", "link"),
}
ROW_OPTIONS = ("conventions", "one_way_rows", "use")  # for GMNS and link tables alone

_SPELLINGS = {
    "s": ("sec", "second"),
    "min": ("minute",),
    "h": ("hr", "hour"),
    "m": ("meter", "metre"),
    "km": ("kilometer", "kilometre"),
    "ft": ("foot", "feet"),
    "mi": ("mile",),
    "kph": ("kmh", "kmph", "km/h", "km/hr"),
    "mph": ("mi/h",),
    "m/s": ("mps",),
}
_UNITS = {
    spelling: unit
    for unit, words in _SPELLINGS.items()
    for spelling in (unit, *words, *(f"{word}s" for word in words))
}


def unit_named(text: str) -> str | None:
    """The short name of a unit, from any usual spelling."""
    return _UNITS.get(text.strip().lower())


def require_unit(text: str, units: dict[str, float], what: str) -> str:
    """The short name of one of these units. `what` opens the message if it is none."""
    unit = unit_named(str(text))
    if unit is None or unit not in units:
        raise InputError(f"{what} {text!r} is unknown. Choose from {', '.join(units)}.")
    return unit


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The keywords of `eqcore.load`. None leaves the choice to the input."""

    time_unit: str | None = None
    length_unit: str | None = None
    speed_unit: str | None = None
    matrix: str | None = None  # which matrix of an OMX file, or sheet, column or period of a table
    conventions: str | None = None  # the program whose habits a table of links follows
    capacity_per: str | None = None  # "lane" or "link"
    one_way_rows: bool = False  # each row is one link, whatever its direction says
    use: str | None = None  # whose links to keep, if not the cars'; "all" keeps every link
    cross_zones: bool | None = None  # may routes pass through zones?
    transpose: bool | None = None  # are the demand's rows its destinations?
    skip_unknown_zones: bool = False  # leave out trips of zones that the network lacks
    classes: Sequence[ClassRow] = ()  # their trips take the place of the network's
    turns: Sequence[TurnRow] = ()  # are added to those of the network's file
    own_turns: bool = True  # do those of the network's file apply?
    no_u_turns: bool = False
    transit: Any = None  # the other mode's times: a file, or a table in one of Python's forms
    times: bool = False  # for a reader of demand: the file holds minutes, and not trips
    busy: float | None = None  # for estimated demand: 1 is a plausible rush hour
    seed: int = 0  # for estimated demand
    roads: RoadTable = field(default_factory=lambda: ROAD_CLASSES)  # for OpenStreetMap
    trip_ends: Collection[Id] = ()  # for OpenStreetMap: nodes to keep, set from the demand
    progress: Callable[[str], None] | None = None  # is told how the work goes
    cancel: Event | None = None  # gives the work up when set
    admit: Callable[[Network], None] | None = None  # may refuse the links, before any demand

    def __post_init__(self) -> None:
        for kind, units in UNITS.items():
            if (given := getattr(self, f"{kind}_unit")) is not None:
                unit = require_unit(given, units, f"The {kind} unit")
                object.__setattr__(self, f"{kind}_unit", unit)
        for name, choices in CHOICES.items():
            if (given := getattr(self, name)) is not None:
                choice = str(given).lower().replace("path4gmns", "dtalite")
                if choice not in choices:
                    raise InputError(
                        f"{_flag(name)} {given!r} is unknown. Choose from {', '.join(choices)}."
                    )
                object.__setattr__(self, name, choice)
        for name in (
            "one_way_rows",
            "cross_zones",
            "transpose",
            "skip_unknown_zones",
            "no_u_turns",
        ):
            if (given := getattr(self, name)) not in (None, True, False):
                raise InputError(f"`{name}` is {given!r}. Give True or False.")
        if self.use is not None:
            object.__setattr__(self, "use", str(self.use).strip().lower())
        if self.classes and self.use not in (None, "all"):
            raise InputError("Each class takes the links that list it. Leave out --use.")

    def report(self, doing: str) -> None:
        """Between the steps of long work: say how it goes, and stop if asked."""
        if self.cancel is not None and self.cancel.is_set():
            raise InputError("Reading the network was cancelled.")
        if self.progress is not None:
            self.progress(doing)

    def refuse_units(self, label: str) -> None:
        """For an input whose units are fixed, where a choice of them would change nothing."""
        for kind in ("time", "length", "speed"):
            if getattr(self, f"{kind}_unit") is not None:
                raise InputError(f"{label} has fixed units. Leave out --{kind}-unit.")
        self.refuse(label, "capacity_per", *ROW_OPTIONS)

    def refuse(self, label: str, *names: str) -> None:
        """For an input on which these options would change nothing."""
        for name in names:
            if getattr(self, name):
                raise InputError(f"{label} has no use for {_flag(name)}. Leave it out.")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
