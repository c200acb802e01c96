"""The networks that a visitor can choose: the samples, and those that they brought themselves.

A name from the browser is looked up among these alone, so it can never name a file or a host.
"""

import threading
from functools import cache, lru_cache
from secrets import token_hex
from weakref import WeakValueDictionary

import streamlit as st

from eqcore.errors import InputError
from eqcore.io import SAMPLES, load_sample
from eqcore.io.catalogue.samples import grid_size
from eqcore.network import Network
from eqcore.ui.shell import address
from eqcore.viz.outline import GROUNDS

DEFAULT = "manhattan-grid"
MAX_GRID_SIDE = 60
MAX_OWN = 4  # networks of a visitor's own; a further one replaces the oldest
MAX_LINKS = 150_000
MAX_PAIRS = 1_000_000

_OWN, _LAST = "_own_networks", "_last_network"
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
    own = _own()
    key = next((key for key in own if own[key] is network), f"own-{token_hex(3)}")
    own[key] = network
    while len(own) > MAX_OWN:
        del own[next(iter(own))]
    st.session_state[_LAST] = key
    return key


def get(key: str) -> Network:
    """The network of a key. A sample is the same object for everybody, so solves can be shared."""
    return _own()[key] if key in _own() else by_token(_checked(key))


def token(key: str, network: Network) -> str:
    """A name for requests outside the session. An own network's is a secret that only its owner's
    page is told, and it lasts as long as the network."""
    if not key.startswith("own-"):
        return key
    with _loading:
        secret = next((name for name, known in _secrets.items() if known is network), None)
        _secrets[secret := secret or f"own-{token_hex(16)}"] = network
    return secret


def by_token(name: str) -> Network:
    """Raises InputError."""
    if (own := _secrets.get(name)) is not None:
        return own
    with _loading:
        return _sample(name) if _public(name) in SAMPLES else _grid(name)


def is_sample(name: str) -> bool:
    return name in SAMPLES


def picker(*, default: str = DEFAULT, compact: bool = False) -> tuple[str, Network]:
    """A menu of networks, kept as `network` in the address. The choice follows to other pages."""
    last = st.session_state.get(_LAST, default)
    if last.startswith("own-") and last not in _own():
        last = default
    key = address.get("network", _checked, last)
    if key != default:
        address.put(network=key)
    if key != last:
        st.session_state[_LAST] = key
    titles = {name: sample.title for name, sample in SAMPLES.items()}
    for count, (name, network) in enumerate(_own().items(), start=1):
        titles[name] = f"Yours {count}: {network.name[:60]}"
    titles.setdefault(key, key)
    st.selectbox(
        "Network",
        list(titles),
        format_func=titles.__getitem__,
        label_visibility="collapsed" if compact else "visible",
        **address.bound("network", key),
    )
    return key, get(key)


def _own() -> dict[str, Network]:
    own: dict[str, Network] = st.session_state.setdefault(_OWN, {})
    return own


def _checked(key: str) -> str:
    return key if key in _own() else _public(key)


def _public(key: str) -> str:
    if key in SAMPLES:
        return key
    if size := grid_size(key):
        if not all(2 <= side <= MAX_GRID_SIDE for side in size):
            raise InputError(f"In the app, a grid's sides are from 2 to {MAX_GRID_SIDE}.")
        return key
    if key.startswith("own-"):
        raise InputError(
            "A network of your own lasts only until its tab is closed or reloaded. "
            "Bring it again on the Network page."
        )
    raise InputError(f"Choose one of {', '.join(SAMPLES)}, or grid:ROWSxCOLUMNS.")


@cache
def _sample(name: str) -> Network:
    network = load_sample(name)
    if ground := SAMPLES[name].ground:
        GROUNDS[network] = ground
    return network


# Apart, so that a run of unusual grids cannot push out the samples.
_grid = lru_cache(maxsize=8)(load_sample)
