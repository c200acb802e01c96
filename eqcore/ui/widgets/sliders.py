"""The controls that several pages share. Each keeps its value in the address."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import streamlit as st

from eqcore.model import SETTINGS
from eqcore.network import Network
from eqcore.ui.shell import address

GAMMAS = (0, 0.001, 0.003, 0.01, 0.03, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1, 2, 5, 10)
MUS = (0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.35, 0.5, 0.75, 1)
MAX_GAMMA, MAX_MU = (SETTINGS[name].app_range[1] for name in ("gamma", "mu"))
SCALE_LIMITS = SETTINGS["demand_scale"].app_range
_OWN = -1.0  # the slider's stop for "each link's own"


def pick(
    widget: Callable[..., Any],
    name: str,
    label: str,
    options: Mapping[str, str],
    default: str = "",
    **style: Any,
) -> str:
    """One of a few words, each with its title. Unless told, it starts at the first."""
    default = default or next(iter(options))
    value = address.get(name, address.choice(list(options)), default)
    bound = address.bound(name, value, default)
    widget(label, list(options), format_func=options.get, **style, **bound)
    return value


def tab(name: str, label: str, options: Mapping[str, str]) -> str:
    """A row of buttons. Unlike `st.tabs`, it leaves the others undrawn."""
    style: dict[str, Any] = {"required": True, "label_visibility": "collapsed"}
    return pick(st.segmented_control, name, label, options, **style)


def stepped(
    name: str,
    label: str,
    stops: Sequence[float],
    default: float,
    limits: tuple[float, float],
    *,
    show: Callable[[float], str] = "{:g}".format,
    help: str | None = None,
) -> float:
    """A slider over uneven stops. The address may give any value within `limits`."""
    value = float(address.get(name, address.number(*limits), default))
    by_label = {show(stop): float(stop) for stop in (*stops, default, value)}
    bound = address.bound(name, value, default, insist=False)
    st.select_slider(label, sorted(by_label.values()), value, format_func=show, help=help, **bound)
    return value


def gamma(default: float = 0.0) -> float:
    """The driver noise γ, in minutes."""
    help = "How far drivers misjudge a route's time. At 0 everyone takes a quickest route; "
    help += "a larger γ spreads them over slower ones."
    return stepped("gamma", "Driver noise γ (minutes)", GAMMAS, default, (0, MAX_GAMMA), help=help)


def own_mu(network: Network) -> float | None:
    """The μ of the links' own curves, or None unless they are BPR with one power."""
    if not network.is_bpr[network.congestible].all():
        return None
    powers = np.unique(network.power[network.congestible])
    return float(1 / powers[0]) if len(powers) == 1 else None


def mu(network: Network, *, positive: bool = False) -> float | None:
    """The capacity softness μ. None, where the slider starts, keeps each link's own curve."""
    own = own_mu(network) or _OWN
    value = stepped(
        "mu",
        "Capacity softness μ",
        MUS[positive:],
        own,
        (1e-6 if positive else 0, MAX_MU),
        show=lambda stop: "each link's own" if stop == _OWN else f"{stop:.4g}",
        help="How gently a road slows as it fills. 0.25 is the engineers' usual curve. At 0 the "
        "capacity is a hard limit, and a full road has a queue.",
    )
    return None if value == own else value
