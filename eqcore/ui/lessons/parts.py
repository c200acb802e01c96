"""What a lesson consists of.

The setting, the explanation, the formula and the city's task are Markdown, with glossary terms in
[[double brackets]]. A verdict may have **bold** words. All other text is plain.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from eqcore.ui.lessons.charts import Figure
from eqcore.ui.lessons.controls import Control


class Prediction(NamedTuple):
    question: str
    choices: Mapping[str, str]  # each answer on offer, with what to tell whoever picks it
    right: int  # its place among them, from 0


@dataclass(frozen=True, kw_only=True)
class Exercise:
    """A question with a number for its answer. Only the working may state that number."""

    question: str
    unit: str
    answer: float
    tolerance: float
    slips: Mapping[float, str]  # likely wrong answers, each with what led to it
    hint: str
    working: str

    def accepts(self, given: float) -> bool:
        return self._near(given, self.answer)

    def advice(self, given: float) -> str:
        """What to tell a student whose answer is wrong."""
        causes = (cause for slip, cause in self.slips.items() if self._near(given, slip))
        return next(causes, self.hint)

    def _near(self, given: float, value: float) -> bool:
        # The solver's last digits must not decide a mark that lies just on the tolerance.
        return bool(abs(given - value) <= self.tolerance * 1.001)


class Picture(NamedTuple):
    """The answer to the controls as they stand."""

    verdict: str  # a sentence or two
    numbers: Mapping[str, str]  # by label, each with its unit
    figures: Mapping[str, Figure]  # by title, up to three


class City(NamedTuple):
    """The same idea on the Explore page."""

    task: str
    address: Mapping[str, str]
    view: str = ""  # what follows the # in the address
    place: str = "Coquimbo"  # as the link calls it. Another needs a `network` in the address


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """Until a student has predicted, they see only the question, the setting and the sketch."""

    question: str
    setting: str
    sketch: Figure
    prediction: Prediction
    controls: Sequence[Control]
    play: Callable[..., Picture]  # takes each control's value, by the control's name
    explanation: str
    formula: str
    city: City
