"""What the visitor has chosen: a link, a junction or a class. Each menu does what a click does."""

from collections.abc import Callable, Mapping
from weakref import WeakKeyDictionary

import streamlit as st

from eqcore.network import Network
from eqcore.ui.explore.whatif import words
from eqcore.ui.map import live
from eqcore.ui.shell import address
from eqcore.ui.widgets import sliders

JUNCTION = "junction"

_MAX_LISTED = 4000  # in a menu

_names: WeakKeyDictionary[Network, dict[str, dict[int, str]]] = WeakKeyDictionary()


def subject(name: str, options: Mapping[str, str]) -> str:
    """What a tab's panel is about, before its switch is drawn: that decides the layout."""
    return address.get(name, address.choice(list(options)), next(iter(options)))


def subject_switch(name: str, options: Mapping[str, str]) -> None:
    sliders.tab(name, "Choose on the map", options)


def click_link(click: live.Click) -> None:
    if click.link is not None:
        address.put(link=click.link + 1)


def click_junction(click: live.Click, **also: str) -> None:
    """Choose the nearest junction. `also` goes into the address with it."""
    if click.node is not None:
        address.put(junction=click.node + 1, turn=None, **also)


def link_menu(network: Network, *, labelled: bool = True) -> int | None:
    """The chosen link's position."""

    def name(link: int) -> str:
        return f"{words.link(network, link)} (#{link + 1})"

    return _menu("link", "Link", _named(network, "link", network.link_count, name), labelled)


def node_menu(network: Network, field: str, label: str, *, labelled: bool = True) -> int | None:
    """The position of the node that the address holds as `field`."""
    names = _named(network, "node", network.node_count, lambda node: words.node(network, node))
    return _menu(field, label, names, labelled)


def class_menu(network: Network) -> None:
    if network.classes:
        st.selectbox(
            "Vehicle class",
            [own.name for own in network.classes],
            index=None,
            placeholder="All classes",
            label_visibility="collapsed",
            width=170,
            **address.bound("class", chosen_class(network)),
        )


def chosen_class(network: Network) -> str | None:
    def parse(text: str) -> str:
        if text not in (own.name for own in network.classes):
            raise ValueError("This network has no such class.")
        return text

    return address.get("class", parse, None)


def _named(network: Network, kind: str, count: int, name: Callable[[int], str]) -> dict[int, str]:
    """By number, from 1."""
    known = _names.setdefault(network, {})
    if kind not in known:
        known[kind] = {position + 1: name(position) for position in range(count)}
    return known[kind]


def _menu(field: str, label: str, names: Mapping[int, str], labelled: bool) -> int | None:
    chosen, listed = address.get(field, address.whole(1, len(names)), None), list(names)
    if len(listed) > _MAX_LISTED:
        wanted = st.text_input(
            f"Search {len(listed):,} {'links' if field == 'link' else 'nodes'}",
            key=f"search-{field}",
            max_chars=100,
            placeholder="A street's name, or a node" if field == "link" else "A node's id",
        ).casefold()
        listed = [number for number in listed if wanted in names[number].casefold()]
        if len(listed) > _MAX_LISTED:
            st.caption(f"The menu has the first {_MAX_LISTED:,} that match.")
            del listed[_MAX_LISTED:]
    st.selectbox(
        label,
        listed if chosen is None or chosen in listed else [chosen, *listed],
        index=None,
        format_func=names.__getitem__,
        placeholder="Click the map, or type here",
        filter_mode="contains",
        label_visibility="visible" if labelled else "collapsed",
        **address.bound(field, chosen),
    )
    return None if chosen is None else chosen - 1
