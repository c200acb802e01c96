"""A lesson's controls. They stop only at values that are tested, whatever the address says."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from math import nan


@dataclass(frozen=True)
class Slider:
    name: str  # in the address, and among the arguments of the lesson's `play`
    label: str
    stops: Sequence[float]  # rising
    default: float
    _: KW_ONLY
    show: Callable[[float], str] = "{:,g}".format
    buttons: bool = False  # Back and Step, which move it by one stop
    when: Mapping[str, Sequence[str]] = field(default_factory=dict)  # switches' words that show it

    def parse(self, text: str) -> float:
        """The stop nearest to a number in the slider's range."""
        try:
            asked = float(text)
        except ValueError:
            asked = nan
        if not self.stops[0] <= asked <= self.stops[-1]:
            raise ValueError(f"Give a number from {self.stops[0]:g} to {self.stops[-1]:g}.")
        return min(self.stops, key=lambda stop: abs(stop - asked))


@dataclass(frozen=True)
class Switch:
    """One of a few words, each with its title. It starts at the first."""

    name: str
    label: str
    titles: Mapping[str, str]

    @property
    def stops(self) -> list[str]:
        return list(self.titles)

    @property
    def default(self) -> str:
        return self.stops[0]

    def parse(self, text: str) -> str:
        if text not in self.titles:
            raise ValueError(f"Choose one of {', '.join(self.titles)}.")
        return text


Control = Slider | Switch


def halves(low: int, high: int) -> list[float]:
    return [half / 2 for half in range(2 * low, 2 * high + 1)]
