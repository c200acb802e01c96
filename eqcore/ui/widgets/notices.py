"""What to say about a solve: why it has no good answer, the click that mends it, and credits."""

from collections.abc import Callable
from math import ceil, floor
from typing import Any, NamedTuple, cast

import streamlit as st

from eqcore.builders.gravity import ESTIMATED
from eqcore.errors import InputError
from eqcore.model import Model
from eqcore.network import Network
from eqcore.notices import Kind, Notice, kind_of
from eqcore.solving import Result
from eqcore.solving.feasibility import rounded
from eqcore.ui.shell import address
from eqcore.ui.shell.text import plain
from eqcore.viz.sizes import sizes

_ROOM = 1.02  # exactly at the least scale the queues are not unique, and solvers crawl
_WITH_THE_CREDITS = (Kind.OWN_TURNS,)  # which say the same without naming a flag

Remedies = dict[str, dict[str, Any]]  # a button's label, and what it does to the address


class Advice(NamedTuple):
    text: str
    mends: Remedies
    fatal: bool = False


def failure(model: Model, error: str) -> None:
    """A solve that could not start or finish."""
    reset = {"Reset the controls": dict.fromkeys(set(address.names()) - {"network"})}
    _show(Advice(error, ways_out(model, reset), fatal=True))


def suited(network: Network, suit: Callable[[Network], Network]) -> Network:
    """The network as `suit` gives it. If that refuses, the page says why and ends here."""
    try:
        return suit(network)
    except InputError as error:
        st.info(plain(str(error)), icon=":material/block:")
        address.settle()
        st.stop()


def ways_out(model: Model, reset: Remedies) -> Remedies:
    """From a solve that failed. An H that was set by hand is the likeliest cause."""
    return reset if model.max_links is None else {"Choose H for me": {"max_links": None}}


def warnings(result: Result) -> None:
    for each in advice(result):
        _show(each)


def advice(result: Result) -> list[Advice]:
    """The result's own warnings. Those about its network go with the credits."""
    own = [each for each in result.warnings if each not in result.network.warnings]
    return [_advice(result, each) for each in own if kind_of(each) not in _WITH_THE_CREDITS]


def roomy(least_scale: float) -> float:
    """A capacity scale to offer, a little above the least that fits."""
    return rounded(_ROOM * least_scale, ceil, 3)


def credits(network: Network, demand_scale: float = 1.0) -> None:
    st.caption(plain(credit_line(network, demand_scale)))


def credit_line(network: Network, demand_scale: float) -> str:
    """Where the data came from, and what in it is estimated or made up."""
    notes = [*network.warnings, network.credit]
    if network.demand.estimated and ESTIMATED not in notes:
        notes.insert(0, "The demand is estimated.")
    if network.coordinates is None:
        notes.insert(0, "The layout is schematic: this network has no coordinates.")
    total = network.demand.total * demand_scale
    trips = f"{total:,.0f}" if total >= 100 else f"{total:.3g}"
    counts = ", ".join([*sizes(network), f"{trips} trips."])
    return " ".join([counts, *notes]).strip()


def _advice(result: Result, warning: str) -> Advice:
    acyclic: Remedies = {"Use routes with no loops": {"routes": "acyclic"}}
    kind, model = kind_of(warning), result.model
    if kind != Kind.DOES_NOT_FIT:
        return Advice(warning, acyclic if kind in (Kind.LOOPS, Kind.ROUTES_CUT_OFF) else {})
    data, count = cast(Notice, warning).data, len(result.bottlenecks)
    capacity = roomy(data["capacity_scale"])
    demand = rounded(model.demand_scale * model.capacity_scale / capacity, floor, 3)
    mends = {} if data["max_links"] is None else acyclic
    mends[f"Set capacity to × {capacity:g}"] = {"capacity": capacity}
    mends[f"Set demand to × {demand:g}"] = {"demand": demand}
    where = "the link ringed on the map is" if count == 1 else f"the {count} ringed links are"
    return Advice(f"{data['cause']}: {where} the bottleneck.", mends, fatal=True)


def _show(advice: Advice) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        (st.error if advice.fatal else st.warning)(plain(advice.text))
        for label, changes in advice.mends.items():
            st.button(label, key=f"{label} {advice.text}", on_click=address.put, kwargs=changes)
