"""What the visitor asks to compare. The address holds it, and every change to it can be undone."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from typing import cast

import streamlit as st

from eqcore.model import Model
from eqcore.network import Network
from eqcore.scenarios.whatif.edits import Edit, NewRoad, Scenario, TurnEdit, new_roads
from eqcore.scenarios.whatif.roads import with_roads
from eqcore.ui.explore.whatif import spelling
from eqcore.ui.explore.whatif.spelling import MAX_CHANGES, Change
from eqcore.ui.shell import address
from eqcore.ui.widgets import networks
from eqcore.viz.outline import GROUNDS

_UNDOABLE = ("edits", "pin", "pin_edits")
_OF_ONE_NETWORK: tuple[str, ...] = (*_UNDOABLE, "link", "from", "to", "class")
_OF_ONE_NETWORK += ("junction", "turn", "road_from", "road_to")
_STEPS, _SEEN, _SHOWN = "_whatif_steps", "_whatif_seen", "_whatif_shown"
_STEPS_KEPT = 100

State = dict[str, str | None]


@dataclass(frozen=True)
class Plan:
    """With no pin, the baseline is the controls' model on the network as it is."""

    network: Network
    model: Model  # the controls'
    changes: tuple[Change, ...]  # in the order that they were made
    pinned: Scenario | None

    @property
    def baseline(self) -> Scenario:
        return self.pinned or Scenario(self.model)

    @property
    def changed(self) -> Scenario:
        return spelling.scenario(self.model, self.changes)

    @cached_property
    def shown(self) -> Network:
        """The network with both sides' new roads. It is one object for as long as they stay."""
        roads = new_roads(self.baseline, self.changed)
        network, known, shown = st.session_state.get(_SHOWN, (None, None, None))
        if network is not self.network or known != roads:
            shown = with_roads(self.network, roads)
            if self.network in GROUNDS:
                GROUNDS[shown] = GROUNDS[self.network]
            st.session_state[_SHOWN] = self.network, roads, shown
        return cast(Network, shown)

    def edited_links(self) -> set[int]:
        """The links of `shown` that the two sides edit differently."""
        roads, links = new_roads(self.baseline, self.changed), set()
        for edit in {*self.baseline.edits} ^ {*self.changed.edits}:
            match edit:
                case Edit():
                    links.add(edit.link)
                case TurnEdit():
                    links |= {edit.from_link, edit.to_link}
                case NewRoad():
                    links.add(self.network.link_count + roads.index(edit))
        return links

    def add(self, new: Sequence[Change]) -> None:
        """An edit takes the place of an earlier one with the same subject."""
        same = {_subject(change) for change in new}
        changes = [old for old in self.changes if _subject(old) not in same]
        if len(changes) + len(new) > MAX_CHANGES:
            st.toast(f"The app takes at most {MAX_CHANGES} edits. Remove one, or use Python.")
        else:
            _step(edits=spelling.spell_changes([*changes, *new]))

    def remove(self, *gone: Change) -> None:
        _step(edits=spelling.spell_changes([old for old in self.changes if old not in gone]))

    def pin(self) -> None:
        now = self.changed
        _step(pin=spelling.spell_model(now.model), pin_edits=spelling.spell_changes(now.edits))

    def unpin(self) -> None:
        _step(pin=None, pin_edits=None)

    @property
    def can_undo(self) -> bool:
        return bool(self.changes or _steps())

    def undo(self) -> None:
        """Take back the last step or, where the edits came in a link, the last of them."""
        if steps := _steps():
            address.put(**steps.pop()[0])
        else:
            address.put(edits=spelling.spell_changes(self.changes[:-1]))


def read(network: Network, model: Model) -> Plan:
    changes = partial(spelling.parse_changes, network)
    pinned = None
    if (pin := address.get("pin", spelling.parse_model, None)) is not None:
        pinned = spelling.scenario(pin, address.get("pin_edits", changes, ()))
    return Plan(network, model, address.get("edits", changes, ()), pinned)


@contextmanager
def tied_to_network() -> Iterator[None]:
    """Around the network's menu. Links go by number, which on another network means other links."""
    asked = address.get("network", str, networks.DEFAULT)
    yield
    chosen, state = address.get("network", str, networks.DEFAULT), _state(_OF_ONE_NETWORK)
    last, last_state = st.session_state.get(_SEEN, (chosen, None))
    if chosen != last:
        st.session_state.pop(_STEPS, None)
    if chosen != asked or (chosen != last and state == last_state):
        if any(state[name] for name in _UNDOABLE):
            st.toast("The edits and the baseline were for another network, so they are gone.")
        address.put(**(state := dict.fromkeys(_OF_ONE_NETWORK)))
    st.session_state[_SEEN] = chosen, state


def _subject(change: Change) -> object:
    return change if isinstance(change, str) else change.subject


def _state(names: Sequence[str] = _UNDOABLE) -> State:
    return {name: address.get(name, str, None) for name in names}


def _steps() -> list[tuple[State, State]]:
    """The states before and after each step, unless the address has since gone its own way."""
    steps: list[tuple[State, State]] = st.session_state.setdefault(_STEPS, [])
    if steps and steps[-1][1] != _state():
        steps.clear()
    return steps


def _step(**values: str | None) -> None:
    steps, before = _steps(), _state()
    address.put(**values)
    if _state() != before:
        steps.append((before, _state()))
        del steps[:-_STEPS_KEPT]
