"""Turns from one link to the next that take time or are banned."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from eqcore.arrays import Flags, Floats, Ints
from eqcore.errors import InputError
from eqcore.network.demand import frozen


def _none() -> Any:
    return np.empty(0)


@dataclass(frozen=True, eq=False)
class Turns:
    """Links are positions in the network. A turn that is not listed is free.

    Entries are sorted by their links. Of those that repeat a turn, the largest penalty counts.
    """

    from_link: Ints = field(default_factory=_none)
    to_link: Ints = field(default_factory=_none)
    penalty: Floats = field(default_factory=_none)  # minutes; infinite for a ban
    # Three or more links that no route may take one after the other.
    banned_sequences: Sequence[tuple[int, ...]] = ()
    no_u_turns: bool = False  # bans every link that leads back to where the last one began
    # They all came with the network's file, so whatever cannot take them warns and goes on.
    from_network_file: bool = False

    def __post_init__(self) -> None:
        before, after = (np.asarray(links, np.int32) for links in (self.from_link, self.to_link))
        penalty = np.asarray(self.penalty, np.float64)
        if penalty.ndim != 1 or not before.shape == after.shape == penalty.shape:
            raise InputError("Each turn needs two links and a penalty.")
        if (bad := ~(penalty >= 0)).any():
            raise InputError(f"A turn has a penalty of {penalty[bad][0]:g}. Give 0 or more.")
        order = np.lexsort((-penalty, after, before))
        repeats = (np.diff(before[order]) == 0) & (np.diff(after[order]) == 0)
        order = np.delete(order, np.flatnonzero(repeats) + 1)
        order = order[penalty[order] > 0]
        sequences = sorted({tuple(map(int, links)) for links in self.banned_sequences})
        if any(len(links) < 3 for links in sequences):
            raise InputError("A banned sequence needs three links or more.")
        object.__setattr__(self, "from_link", frozen(before[order], np.int32))
        object.__setattr__(self, "to_link", frozen(after[order], np.int32))
        object.__setattr__(self, "penalty", frozen(penalty[order], np.float64))
        object.__setattr__(self, "banned_sequences", tuple(sequences))

    def __bool__(self) -> bool:
        return self.no_u_turns or self.count > 0

    @property
    def count(self) -> int:
        """The penalties and bans that are listed, so without those of `no_u_turns`."""
        return len(self.penalty) + len(self.banned_sequences)

    def steps(self) -> tuple[Ints, Ints]:
        """Every two links that a listed turn or sequence takes one after the other."""
        before = [link for links in self.banned_sequences for link in links[:-1]]
        after = [link for links in self.banned_sequences for link in links[1:]]
        return (
            np.append(self.from_link, np.array(before, np.int32)),
            np.append(self.to_link, np.array(after, np.int32)),
        )

    def among(self, kept: Flags) -> "Turns":
        """The turns between these links, for a network that has no others."""
        place, both = np.cumsum(kept) - 1, kept[self.from_link] & kept[self.to_link]
        sequences = [list(links) for links in self.banned_sequences]
        return replace(
            self,
            from_link=place[self.from_link[both]],
            to_link=place[self.to_link[both]],
            penalty=self.penalty[both],
            banned_sequences=[tuple(place[links]) for links in sequences if kept[links].all()],
        )
