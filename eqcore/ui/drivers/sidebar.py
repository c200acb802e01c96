"""The Drivers page's sidebar."""

from collections.abc import Sequence
from functools import partial
from math import log

import streamlit as st

from eqcore.model import ROUTE_SETS, Model
from eqcore.network import Network
from eqcore.ui.drivers import simulation
from eqcore.ui.shell import address
from eqcore.ui.widgets import glossary, networks, sliders

# Drivers for each trip, such that one driver stands for a round number of trips.
_PER_TRIP = (0.001, 0.0025, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 25, 100)
_RATES = (0.05, 0.1, 0.25, 0.5, 1, 2)
_ROUTES = {"walks": "All walks", "acyclic": "No loops (acyclic)"}
_MAX_LINKS_FOR_WALKS = 2000  # as the first choice: beyond it, drawing walks is too slow to watch
_SEEDS = 1_000_000
_LAST_NETWORK = "_drivers_network"


def sidebar() -> simulation.Scene:
    """Draw the controls. Where they start depends on the network's size and times."""
    with st.sidebar:
        key, network = networks.picker(default="braess")
        if st.session_state.setdefault(_LAST_NETWORK, key) != key:
            st.session_state[_LAST_NETWORK] = key
            address.put(link=None, drivers=None)  # neither means the same on another network
        per_trip = _per_trip(network)
        rate = sliders.stepped(
            "rate",
            "Second thoughts a day, λ",
            _RATES,
            0.5,
            (_RATES[0], _RATES[-1]),
            help="How often each driver thinks again, on average. It sets only the pace.",
        )
        gamma = sliders.gamma(_nearest(sliders.GAMMAS[1:], float(network.free_flow.mean()) / 5))
        mu = sliders.mu(network, positive=True)
        usual = ROUTE_SETS[network.link_count > _MAX_LINKS_FOR_WALKS]
        help = glossary.meaning("acyclic routes")
        routes = sliders.pick(st.radio, "routes", "Routes, when γ > 0", _ROUTES, usual, help=help)
        seed = address.get("seed", address.whole(0, _SEEDS - 1), 0)
        roll = partial(address.put, seed=(seed + 1) % _SEEDS)
        st.button("Roll the dice again", icon=":material/casino:", on_click=roll)
    link = address.get("link", address.whole(1, network.link_count), 0)
    model = Model(gamma=gamma, mu=mu, routes=routes if gamma else "walks")
    return simulation.Scene(network, model, per_trip, rate, seed, link - 1 if link else None)


def _per_trip(network: Network) -> float:
    stops = [m for m in _PER_TRIP if simulation.crowd_size(network, m) <= simulation.MAX_DRIVERS]
    wanted = (100 + len(network.demand.trips)) / (network.demand.total or 1.0)
    per_trip = sliders.stepped(
        "drivers",
        "Drivers to simulate",
        stops,
        _nearest(stops or _PER_TRIP, wanted),
        (1e-9, 1e6),
        show=lambda stop: f"{simulation.crowd_size(network, stop):,}",
        help="They share the network's trips, and every pair of zones has at least one. The more "
        "drivers, the less one's luck matters.",
    )
    trips = network.demand.total
    each = trips / max(1, simulation.crowd_size(network, per_trip))
    share = f"{each:,.0f}" if each >= 100 else f"{each:.3g}"
    average = " on average" if len(network.demand.trips) > 1 else ""
    st.caption(f"Each stands for {share} of the {trips:,.0f} trips{average}.")
    return per_trip


def _nearest(stops: Sequence[float], wanted: float) -> float:
    return min(stops, key=lambda stop: abs(log(stop / (wanted or stops[0]))))
