"""What the address asks Explore to solve, and the controls for all of it but the sliders."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from numpy import format_float_scientific

from eqcore.model import DEFAULTS, SETTINGS, Model
from eqcore.solving import METHODS, StopRule
from eqcore.ui.explore.answers.question import parse_gap
from eqcore.ui.explore.profile import Profile
from eqcore.ui.shell import address
from eqcore.ui.widgets import sliders

FIRST_METHOD = "ustm"

_CAPACITIES = (0.5, 0.75, 0.9, 1, 1.1, 1.25, 1.5, 2, 2.5, 3, 4)
_GAPS = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8, 1e-10)
_WORDS = {
    "walks": "All walks",
    "acyclic": "No loops (acyclic)",
    "user": "Each for themselves",
    "system": "Best for all (system optimum)",
}
_LAST_NETWORK = "_explore_network"


def read_model(profile: Profile) -> Model:
    """An address that gives γ and no route set means walks, whatever suits the network."""
    fields: dict[str, Any] = {
        name: address.get(setting.address, address.setting_parser(name), DEFAULTS[name])
        for name, setting in SETTINGS.items()
        if setting.address
    }
    if not {"gamma", "routes"} & set(address.names()):
        fields["routes"] = profile.usual_routes
    if fields["mu"] == profile.own_mu:
        fields["mu"] = None
    return Model(**fields)


def read_gap() -> float:
    return address.get("gap", parse_gap, StopRule().gap)


def read_method() -> str:
    return address.get("method", address.choice(["auto", *METHODS]), FIRST_METHOD)


def suit_routes(key: str, profile: Profile) -> None:
    """A visitor who takes γ along to a city, by the menu, gets the route set that suits it."""
    chosen = st.session_state.get(_LAST_NETWORK, key) != key and address.is_ours()
    if chosen and profile.usual_routes != "walks" and "routes" not in address.names():
        address.put(routes=profile.usual_routes)
    st.session_state[_LAST_NETWORK] = key


def more(model: Model, first: Callable[[], None]) -> None:
    """The settings that a beginner does not need, below whatever `first` draws."""
    with st.popover("More", icon=":material/tune:", width="stretch"):
        first()
        sliders.stepped(
            "capacity",
            "Capacity",
            _CAPACITIES,
            1,
            sliders.SCALE_LIMITS,
            show="× {:g}".format,
            help="Multiplies every capacity.",
        )
        help = "At the system optimum, routes give the least total time. Tolls can lead there."
        _either("objective", "Drivers choose", model.objective, "user", help)
        help = "A walk may pass a crossing twice. An acyclic route only leads onward."
        _either("routes", "Routes, when γ > 0", model.routes, None, help)
        low, high = map(int, SETTINGS["max_links"].app_range)
        st.number_input(
            "Longest walk H (links)",
            low,
            high,
            value=None,
            placeholder="automatic",
            disabled=model.routes != "walks",
            **address.bound("max_links", model.max_links),
        )
        sliders.stepped(
            "gap",
            "Stop at a gap of",
            _GAPS,
            StopRule().gap,
            (1e-12, 1),
            show=lambda stop: format_float_scientific(stop, exp_digits=1, trim="-"),
            help="The gap is the distance between the objective and its lower bound, as a share "
            "of the objective. The iterations stop there, and the answer is at least as close.",
        )


def _either(name: str, label: str, value: str, default: str | None, help: str) -> None:
    bound = address.bound(name, value, default)
    st.radio(label, SETTINGS[name].choices, format_func=_WORDS.__getitem__, help=help, **bound)
