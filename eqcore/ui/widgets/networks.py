"""The networks that a visitor can choose: the samples, their own, and those shared with them.

A name from the browser is looked up among these alone, so it can never name a file or a host.
"""

import threading
from functools import cache, lru_cache
from secrets import token_hex
from weakref import WeakValueDictionary

import streamlit as st

from eqcore.builders.drawing import Drawing
from eqcore.errors import InputError
from eqcore.io import SAMPLES, load_sample
from eqcore.io.catalogue.samples import grid_size
from eqcore.io.formats.project.file import Project
from eqcore.network import Network
from eqcore.ui.shell import address
from eqcore.ui.shell.text import plain
from eqcore.ui.storage import own
from eqcore.ui.storage.opened import stored_drawing, stored_network
from eqcore.ui.storage.projects import SHARED, ProjectStore, SharedLink
from eqcore.viz.outline import GROUNDS

DEFAULT = "manhattan-grid"
MAX_GRID_SIDE = 60
MAX_LINKS = 150_000
MAX_PAIRS = 1_000_000

_LAST, _IN_USE, _VISITED = "_last_network", "_network_in_use", "_shared_networks"
_loading = threading.Lock()
_secrets: WeakValueDictionary[str, Network] = WeakValueDictionary()


def check_size(network: Network) -> None:
    """Refuse a network that is too large to solve and draw beside other people's."""
    for count, most, things in (
        (network.link_count, MAX_LINKS, "links"),
        (len(network.demand.trips), MAX_PAIRS, "pairs of zones with trips"),
        (sum(len(c.demand.trips) for c in network.classes), MAX_PAIRS, "pairs in all its classes"),
        (len(network.transit.minutes) if network.transit else 0, MAX_PAIRS, "transit times"),
        (network.turns.count, MAX_LINKS, "turn penalties and bans"),
    ):
        if count > most:
            raise InputError(
                f"{network.name} has {count:,} {things}. The app takes {most:,}. "
                "Solve it with `eqcore solve`."
            )


def add(network: Network) -> str:
    """Keep a network for this visitor alone, make it their choice, and return its key."""
    check_size(network)
    key = st.session_state[_LAST] = own.keep(Project(network=network))
    return key


def get(key: str) -> Network:
    """The network of a key. It is the same object for all who have it, so solves can be shared."""
    if key.startswith(SHARED):
        return stored_network(_link(key).digest)
    if key.startswith("own-"):
        return own.network_of(own.listed()[_checked(key)])
    return by_token(key)


def drawing(key: str) -> Drawing | None:
    """What was drawn, if the network of this key is a drawing."""
    if key.startswith(SHARED):
        return stored_drawing(_link(key).digest)
    entry = own.listed().get(key) if key.startswith("own-") else None
    return stored_drawing(entry.digest) if entry and entry.drawn else None


def token(key: str, network: Network) -> str:
    """A name for requests outside the session. An own or shared network's is a secret that only
    the pages which show it are told, and it lasts as long as the network is in memory."""
    if not key.startswith(("own-", SHARED)):
        return key
    with _loading:
        secret = next((name for name, known in _secrets.items() if known is network), None)
        _secrets[secret := secret or f"own-{token_hex(16)}"] = network
    return secret


def by_token(name: str) -> Network:
    """Raises InputError."""
    if (network := _secrets.get(name)) is not None:
        return network
    with _loading:
        return _sample(name) if _public(name) in SAMPLES else _grid(name)


def is_sample(name: str) -> bool:
    return name in SAMPLES


def picker(*, default: str = DEFAULT, compact: bool = False) -> tuple[str, Network]:
    """A menu of networks, kept as `network` in the address. The choice follows to other pages."""
    last = st.session_state.get(_LAST, default)
    try:
        _checked(last)
    except InputError:
        last = default
    key = address.get("network", _checked, last)
    if key != default:
        address.put(network=key)
    if key != last:
        st.session_state[_LAST] = key
    titles = _titles(key)
    st.selectbox(
        "Network",
        list(titles),
        format_func=titles.__getitem__,
        label_visibility="collapsed" if compact else "visible",
        **address.bound("network", key),
    )
    if risk := own.risk(key):
        st.warning(plain(risk))
    network = st.session_state[_IN_USE] = get(key)  # which keeps it in memory, and its token alive
    return key, network


def _titles(key: str) -> dict[str, str]:
    titles = {name: sample.title for name, sample in SAMPLES.items()}
    for count, entry in enumerate(own.listed().values(), start=1):
        if entry.finished:
            titles[entry.id] = f"Yours {count}: {entry.name[:60]}"
    visited: dict[str, str] = st.session_state.setdefault(_VISITED, {})
    if key.startswith(SHARED):
        visited[key] = f"Shared: {_link(key).name[:60]}"
    titles |= visited
    return titles | {key: titles.get(key, key)}


def _checked(key: str) -> str:
    if key.startswith(SHARED):
        _link(key)
    elif not key.startswith("own-"):
        _public(key)
    elif (entry := own.listed().get(key)) is None:
        raise InputError(
            "That network is another browser's, or was deleted. Ask its owner for a link made "
            "with Share, or bring it again on the Network page."
        )
    elif not entry.finished:
        raise InputError("That drawing is unfinished. The Draw page says what it lacks.")
    return key


def _link(key: str) -> SharedLink:
    """Looked up at each use, so that a link which is withdrawn stops working."""
    link = ProjectStore().link(key.removeprefix(SHARED))
    if not link.digest:
        raise InputError("That link has no network of its own.")
    return link


def _public(key: str) -> str:
    if key in SAMPLES:
        return key
    if size := grid_size(key):
        if not all(2 <= side <= MAX_GRID_SIDE for side in size):
            raise InputError(f"In the app, a grid's sides are from 2 to {MAX_GRID_SIDE}.")
        return key
    if key.startswith("own-"):
        raise InputError("The server no longer has this network at hand. Reload the page.")
    raise InputError(f"Choose one of {', '.join(SAMPLES)}, or grid:ROWSxCOLUMNS.")


@cache
def _sample(name: str) -> Network:
    network = load_sample(name)
    if ground := SAMPLES[name].ground:
        GROUNDS[network] = ground
    return network


# Apart, so that a run of unusual grids cannot push out the samples.
_grid = lru_cache(maxsize=8)(load_sample)
