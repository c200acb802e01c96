"""A page's state in its address, so that a link reproduces the view.

The session keeps the true copy. The browser sends its own with every interaction, and that one
is out of date when a second control moves before the answer to the first has arrived.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st

from eqcore.model import SETTINGS
from eqcore.ui.shell.text import plain

T = TypeVar("T")

_PAGE, _STATES, _OURS = "_address_page", "_address_states", "_address_is_ours"
_LONGEST_QUOTE = 40


@contextmanager
def of_page(page: str) -> Iterator[None]:
    """Around a page's script. A bare link back to a page finds it as it was left."""
    states = st.session_state.setdefault(_STATES, {})
    arrived = st.session_state.get(_PAGE) != page
    sent = st.query_params.to_dict()
    if sent if arrived else not st.session_state.get(_OURS):
        states[page] = sent
    st.session_state[_PAGE] = page
    _publish()
    yield
    settle()


def get(name: str, parse: Callable[[str], T], default: T) -> T:
    """A value from the address. What `parse` refuses, by ValueError, is dropped with a message."""
    text = _state().get(name)
    if text is None:
        return default
    try:
        return parse(text)
    except ValueError as error:
        quoted = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"
        st.toast(
            plain(f"“{name}={quoted}” in the address was ignored. {error}"),
            icon=":material/link_off:",
            duration="long",
        )
        put(**{name: None})
        return default


def put(**values: object) -> None:
    """Change the address; None removes a name. Fit for a callback."""
    state = _state()
    for name, value in values.items():
        if value is None:
            state.pop(name, None)
        else:
            state[name] = spell(value)
    keep()
    _publish()


def names() -> list[str]:
    """The names that the address holds."""
    return list(_state())


def everything() -> dict[str, str]:
    """The whole address, but for what follows its #, which only the browser knows."""
    return dict(_state())


def keep() -> None:
    """Say that the coming rerun is no navigation, so the browser's address is not news."""
    st.session_state[_OURS] = True


def is_ours() -> bool:
    """Did a control cause this run, and not a link or the browser's history?"""
    return bool(st.session_state.get(_OURS))


def settle() -> None:
    """End a run: from now on, an address that the browser sends is news again."""
    st.session_state[_OURS] = False


def spell(value: object) -> str:
    """A value as the address holds it."""
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def bound(name: str, value: object, default: object = None, insist: bool = True) -> dict[str, Any]:
    """Arguments that make a widget show `value`, and write its changes to the address.

    A widget that the browser is still loading misses a value that is sent only once. A slider
    takes `value` as its own argument instead, since to `insist` would disturb a drag.
    """
    key = f"address_{name}"
    if insist or st.session_state.get(key, value) != value:
        st.session_state[key] = value

    def write() -> None:
        chosen = st.session_state[key]
        put(**{name: None if chosen == default else chosen})

    return {"key": key, "on_change": write}


def number(low: float, high: float) -> Callable[[str], float]:
    """A parser of numbers in a closed range."""

    def parse(text: str) -> float:
        try:
            if low <= (value := float(text)) <= high:
                return value + 0.0  # −0 would be shown with its sign
        except ValueError:
            pass
        raise ValueError(f"Give a number from {low:g} to {high:g}.")

    return parse


def whole(low: int, high: int) -> Callable[[str], int]:
    """A parser of whole numbers in a closed range."""

    def parse(text: str) -> int:
        if text.isdecimal() and len(text) < 20 and low <= int(text) <= high:
            return int(text)
        raise ValueError(f"Give a whole number from {low} to {high}.")

    return parse


def choice(options: Sequence[str]) -> Callable[[str], str]:
    """A parser of one word among several."""

    def parse(text: str) -> str:
        if text in options:
            return text
        raise ValueError(f"Choose one of {', '.join(options)}.")

    return parse


def setting_parser(name: str) -> Callable[[str], Any]:
    """A parser of the values that the app allows for a field of `Model`."""
    setting = SETTINGS[name]
    low, high = setting.app_range
    if setting.choices:
        return choice(setting.choices)
    return whole(int(low), int(high)) if setting.kind is int else number(low, high)


def _state() -> dict[str, str]:
    states: dict[str | None, dict[str, str]] = st.session_state.setdefault(_STATES, {})
    page = st.session_state.get(_PAGE)
    return states.setdefault(page, st.query_params.to_dict() if page is None else {})


def _publish() -> None:
    if st.query_params.to_dict() != _state():
        st.query_params.from_dict(_state())
