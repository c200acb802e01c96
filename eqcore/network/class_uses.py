"""Which vehicle classes a link's list of uses lets in."""

import re
from collections.abc import Collection, Mapping, Sequence

from eqcore.network.class_rows import use_name

Groups = Mapping[str, Collection[str]]  # the uses that a name stands for

EVERY = {"all", "any"}
CARS = re.compile(r"auto(mobile)?s?|cars?|sov|passenger|driv(e|ing)|motor_?(car|vehicle)|[acp]")
_TRUCKS = re.compile(r"trucks?|lorry|lorries|hgv|freight")
_OTHERS = re.compile(
    r"walk(ing)?|foot|ped(estrian)?s?|(bi|e_?)?(ke|bike|cycle)s?|scooter|bus(es)?|psv|rail(way)?|"
    r"tram|train|transit|ferry|aeroway|taxi|trucks?|lorry|hgv|freight|hov\w*|emergency|shoulder|"
    r"parking|none|[wbt]"
)


def uses_in(cell: str) -> set[str]:
    return set(re.findall(r"\w+", cell.lower()))


def is_known(use: str) -> bool:
    return use in EVERY or bool(CARS.fullmatch(use) or _OTHERS.fullmatch(use))


def with_members(uses: set[str], groups: Groups) -> set[str]:
    """The uses, with each group's members and their members in turn."""
    while more := {use for name in uses for use in groups.get(name, ())} - uses:
        uses = uses | more
    return uses


class ClassUses:
    """A class is listed by its name, by a group that holds it, or by another word for its kind."""

    def __init__(self, names: Sequence[str], groups: Groups, *, letters: bool = False) -> None:
        """With `letters`, a cell such as "ct" lists one mode a letter."""
        self._names, self._groups, self._letters = [use_name(n) for n in names], groups, letters

    def allowed(self, cell: str) -> list[bool]:
        """By class. An empty cell lets all in."""
        uses = with_members(self._listed(cell), self._groups)
        others = uses - set(self._names)
        if not uses or others & EVERY:
            return [True] * len(self._names)
        # A group's members say what it stands for, and of the modes' letters only c is a car.
        words = [u for u in others if not self._groups.get(u) and (len(u) > 1 or u == "c")]
        kinds = [kind for kind in (CARS, _TRUCKS) if any(map(kind.fullmatch, words))]
        return [
            name in uses or (len(name) > 1 and any(kind.fullmatch(name) for kind in kinds))
            for name in self._names
        ]

    def unknown(self, cell: str) -> list[str]:
        """The names in a cell that are neither a class, a group nor a usual use."""
        declared = {*self._names, *self._groups, *(u for g in self._groups.values() for u in g)}
        left = (use for use in self._listed(cell) - declared if not is_known(use))
        return sorted(use for use in left if not (self._letters and len(use) == 1))

    def _listed(self, cell: str) -> set[str]:
        found = set()
        for item in re.split(r"[,;|]", cell):
            name = use_name(item)
            if name in self._names or name in self._groups:
                found.add(name)
            elif self._letters and re.fullmatch("[A-Za-z]+", cell) and not is_known(name):
                found |= {letter for letter in cell if letter.islower()}
            else:
                found |= uses_in(item)
        return found
