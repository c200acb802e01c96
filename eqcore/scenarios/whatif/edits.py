"""The edits that a scenario can make. Links and nodes are positions in the unedited network."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf
from numbers import Real
from typing import Literal, NamedTuple

from eqcore.errors import InputError
from eqcore.model import Model
from eqcore.network import Network

Kind = Literal["close", "widen", "toll"]


class Edit(NamedTuple):
    """An edit of one link. `amount` is a factor on the capacity, or a toll in minutes."""

    kind: Kind
    link: int
    amount: float = 0.0

    @property
    def subject(self) -> tuple[str | int, ...]:
        """A later edit replaces an earlier one with the same subject."""
        return self.kind, self.link


class TurnEdit(NamedTuple):
    """A ban on a turn, or the lifting of one that the network has."""

    kind: Literal["ban", "allow"]
    from_link: int
    to_link: int

    @property
    def subject(self) -> tuple[str | int, ...]:
        return "turn", self.from_link, self.to_link


class NewRoad(NamedTuple):
    """One direction of a new road. With an infinite capacity it never slows down."""

    tail: int
    head: int
    time: float  # minutes, when empty
    capacity: float

    @property
    def subject(self) -> tuple[str | int, ...]:
        return "road", self.tail, self.head

    def reversed(self) -> "NewRoad":
        return self._replace(tail=self.head, head=self.tail)


AnyEdit = Edit | TurnEdit | NewRoad


@dataclass(frozen=True)
class Scenario:
    """One side of a comparison. Equal scenarios on a network have equal answers."""

    model: Model
    edits: tuple[AnyEdit, ...] = ()


def in_force(edits: Iterable[AnyEdit]) -> tuple[AnyEdit, ...]:
    """The last edit of each subject, in a fixed order."""
    last = {edit.subject: edit for edit in edits}
    return tuple(last[subject] for subject in sorted(last))


def new_roads(*scenarios: Scenario) -> tuple[NewRoad, ...]:
    """The roads that any of these add, each once. Those of the first come first."""
    edits = (edit for scenario in scenarios for edit in scenario.edits)
    return tuple(dict.fromkeys(edit for edit in edits if isinstance(edit, NewRoad)))


def check(network: Network, edit: AnyEdit) -> None:
    """Raise InputError for an edit that means nothing."""
    if isinstance(edit, TurnEdit):
        _check_turn(network, edit)
    elif isinstance(edit, NewRoad):
        _check_road(network, edit)
    else:
        _check_link(network, edit)


def is_banned(network: Network, from_link: int, to_link: int) -> bool:
    turns = network.turns
    listed = turns.penalty[(turns.from_link == from_link) & (turns.to_link == to_link)]
    back = network.head[to_link] == network.tail[from_link]
    return bool((listed == inf).any() or (turns.no_u_turns and back))


def _check_link(network: Network, edit: Edit) -> None:
    where = f"Link {network.link_ids[edit.link]} ({network.link_label(edit.link)})"
    if edit.kind == "toll" and not 0 <= _number(edit.amount) < inf:
        raise InputError(f"{where} has a toll of {edit.amount!r}. Give minutes, 0 or more.")
    if edit.kind == "widen" and not 0 < _number(edit.amount) < inf:
        raise InputError(f"{where} is widened by {edit.amount!r}. Give a factor above 0.")
    if edit.kind == "widen" and not network.congestible[edit.link]:
        raise InputError(f"{where} never slows down, so it has no capacity to widen.")


def _check_turn(network: Network, edit: TurnEdit) -> None:
    kind, before, after = edit
    turn = f"turn from {network.link_label(before)} into {network.link_label(after)}"
    if network.head[before] != network.tail[after]:
        raise InputError(f"There is no {turn}: the second link must start where the first ends.")
    if not network.through[network.head[before]]:
        raise InputError(f"There is no {turn}: routes do not pass through that zone.")
    if kind == "allow" and not is_banned(network, before, after):
        raise InputError(f"The {turn} is not banned, so there is no ban to lift.")


def _check_road(network: Network, road: NewRoad) -> None:
    where = f"The new road from {network.node_ids[road.tail]} to {network.node_ids[road.head]}"
    if road.tail == road.head:
        raise InputError(f"{where} ends where it starts. Choose two different nodes.")
    if not 0 < _number(road.time) < inf:
        raise InputError(f"{where} takes {road.time!r} minutes. Give a number above 0.")
    if not _number(road.capacity) > 0:
        raise InputError(f"{where} has a capacity of {road.capacity!r}. Give a number above 0.")


def _number(given: object) -> float:
    return float(given) if isinstance(given, Real) else -1.0
