"""The page's side of js/explorer.js: places for its parts, and the address in both directions."""

import json
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import streamlit as st

from eqcore.model import DEFAULTS, SETTINGS, Model
from eqcore.network import Network
from eqcore.solving import Result
from eqcore.ui.explore import settings
from eqcore.ui.explore.answers.question import SLIDERS, questions, spell_settings
from eqcore.ui.explore.answers.solver import solve_stop
from eqcore.ui.explore.profile import Profile, known_profile, profile_of
from eqcore.ui.jobs import session
from eqcore.ui.map.component import mount
from eqcore.ui.map.messenger import exchange
from eqcore.ui.shell import address
from eqcore.ui.widgets import networks

STYLE = Path(__file__).with_name("explore.css")
WORDS = ("equilibrium", "flow", "gap", "lower bound", "USTM")  # from the glossary

_MODULE = "explore/js/explorer.js"
_FEED, _STALE = "explore-feed", "_explore_page_is_stale"
# What the browser may write into the address, each with the value that is left out.
_USUAL = {setting.address: DEFAULTS[name] for name, setting in SETTINGS.items() if setting.address}
_USUAL |= {"method": settings.FIRST_METHOD, "gap": None, "tab": None, "link": None, "routes": None}
_ONLY_THE_BROWSER_SHOWS = {"method", *(SETTINGS[name].address for name in SLIDERS)}


def prepared(network: Network) -> Profile:
    """The network's profile. Until there is one, this says why not, and ends the page's run."""

    def work(_: session.Job[Profile]) -> Iterator[Profile]:
        yield profile_of(network)

    if known_profile(network) is None:
        job = session.start("profile", network, work)
        job.wait(1.0)
        session.follow(job, lambda _: None, doing="Getting the network ready…")
    return known_profile(network) or st.stop()


def place(part: str) -> None:
    """Where the "controls", the "stage" or the "switch" for δ and η stand. They outlive reruns."""
    mount(_MODULE, f"explore-{part}", json.dumps({"place": part}).encode())


def feed(key: str, network: Network, profile: Profile, *, alone: bool) -> None:
    """Send the address to the browser, and write into it what the browser sends back.

    When the stage is `alone` in showing the model, a moved slider reruns this and not the page.
    """
    runs = count()

    def hear(changes: dict[str, Any]) -> None:
        st.session_state[_STALE] = _write(changes, profile) or not alone

    @st.fragment
    def show() -> None:
        by_itself = next(runs) > 0
        if st.session_state.pop(_STALE, False) and by_itself:
            session.rerun()
        model, token = settings.read_model(profile), networks.token(key, network)
        news = setup(token, profile, model, settings.read_gap(), settings.read_method())
        exchange(_MODULE, _FEED, news, hear)
        if by_itself:
            address.settle()

    show()


def setup(token: str, profile: Profile, model: Model, gap: float, method: str) -> dict[str, Any]:
    """What js/explorer.js is to show, here and in a published page."""
    return {
        "settings": spell_settings(token, model, gap),
        "stop": {SETTINGS[name].address: getattr(model, name) for name in SLIDERS},
        "stops": profile.stops(model.routes),
        "ownMu": profile.own_mu,
        "ownCurve": profile.own_curve,
        "usualRoutes": profile.usual_routes,
        "method": method,
    }


def result_in_view(key: str, network: Network, profile: Profile) -> Result | None:
    """The present stop in full, for its files. Until it is solved, this says why not."""
    model = settings.read_model(profile)
    words = spell_settings(networks.token(key, network), model, settings.read_gap())
    [question] = questions(words, [[getattr(model, name) for name in SLIDERS]])

    def work(job: session.Job[Result]) -> Iterator[Result | None]:
        yield (yield from solve_stop(question, on_run=lambda run: job.on_cancel(run.stop)))

    job = session.start("files", question.key, work)
    job.wait(1.0)
    session.follow(job, lambda _: None, doing="Preparing the files…")
    return job.latest


def _write(changes: dict[str, Any], profile: Profile) -> bool:
    """Put the browser's changes into the address. True if more than the sliders changed."""
    routes = settings.read_model(profile).routes
    words = {
        name: None if value in (None, _USUAL[name]) else address.spell(value)[:100]
        for name, value in changes.items()
        if name in _USUAL
    }
    others = words.keys() - _ONLY_THE_BROWSER_SHOWS
    stale = any(words[name] != address.get(name, str, None) for name in others)
    # Left out, the route set would depend on whether the address gives γ.
    routes = words.get("routes") or routes
    words["routes"] = None if routes == profile.usual_routes == "walks" else routes
    address.put(**words)
    return stale
