"""The lessons. Each is one folder, and one line here.

A folder's `text.py` has the function `lesson`, and its `exercise.py` the function `exercise`. Only
`frame.py` imports Streamlit, so `eqcore mark` works without it.
"""

from functools import cache, lru_cache
from importlib import import_module
from types import ModuleType

from eqcore.ui.lessons.homework.draw import Draw
from eqcore.ui.lessons.parts import Exercise, Lesson

# Each lesson's name, in the address and of its folder, with a title that gives no answer away.
CHAPTERS = {
    "Routes": {
        "two-roads": "Two roads",
        "anarchy": "A toll",
        "braess": "A shortcut",
        "noise": "Noise γ",
        "capacity": "Capacity μ",
    },
    "Planning": {
        "toll-road": "Who pays",
        "wider-road": "A wider road",
        "feedback": "Planner's loop",
    },
    "The solver": {
        "duality": "Duality",
        "ustm": "USTM",
        "counting": "Counting routes",
    },
}
LESSONS = {name: words for chapter in CHAPTERS.values() for name, words in chapter.items()}


def title(name: str) -> str:
    return f"{list(LESSONS).index(name) + 1} · {LESSONS[name]}"


@cache
def lesson(name: str) -> Lesson:
    """Made on first use, because the numbers in its text come from the solver."""
    made: Lesson = _module(name, "text").lesson()
    return made


@lru_cache(maxsize=4096)
def exercise(name: str, seed: str | None = None) -> Exercise:
    """A lesson's exercise with the numbers of a seed, or else with its usual ones."""
    made: Exercise = _module(name, "exercise").exercise(Draw(name, seed))
    return made


def _module(name: str, part: str) -> ModuleType:
    return import_module(f"{__name__}.{name.replace('-', '_')}.{part}")
