"""Keeping the view in front of the visitor: as a project file, or as a link for others."""

import socket
from functools import partial
from ipaddress import ip_address
from urllib.parse import urlencode, urlsplit

import streamlit as st

from eqcore.errors import InputError
from eqcore.io.formats.project.file import SUFFIX, Project, project_bytes
from eqcore.io.writing import file_stem
from eqcore.model import Model
from eqcore.network import Network
from eqcore.ui.explore import settings
from eqcore.ui.map import browser
from eqcore.ui.shell import address
from eqcore.ui.shell.text import plain
from eqcore.ui.storage import own, owner, views
from eqcore.ui.storage.projects import ProjectStore

_LINK = "_share_link"  # of this opening of the menu; "" once withdrawn
_WIDTH = 400


def project_button(key: str, network: Network, model: Model) -> None:
    """For the Download menu. It needs no finished solve."""
    place, entry = browser.place("project"), own.listed().get(key)
    drawing = own.project_of(entry).drawing if entry and entry.drawn else None
    project = Project(network=network, drawing=drawing)
    words = address.everything() | {"method": settings.read_method()}
    project = views.with_view(project, model, words, place.fragment if place else "")
    st.download_button(
        "Project: the network with this view (.eqcore)",
        partial(project_bytes, project),
        file_stem(network.name) + SUFFIX,
        on_click="ignore",
        type="tertiary",
        disabled=place is None,
    )


def share_menu(key: str, network: Network, model: Model) -> None:
    """Opening the menu is the request: it makes the link, and shows it."""
    menu = st.container(key="eq-share").popover(
        "Share", icon=":material/share:", width="stretch", key="share", on_change=_start_afresh
    )
    if not menu.open:
        return
    with menu, st.container(width=_WIDTH):
        if (place := browser.place("share")) is None:
            return
        try:
            if _LINK not in st.session_state:
                st.session_state[_LINK] = _new_link(key, network, model, place.fragment)
        except InputError as error:
            st.warning(plain(f"{error} You can still hand out the project, under Download."))
            return
        if link := st.session_state[_LINK]:
            _show(link, place.home)
        else:
            st.success("The link is withdrawn, and opens for nobody.")


def _start_afresh() -> None:
    address.keep()
    st.session_state.pop(_LINK, None)


def _new_link(key: str, network: Network, model: Model, fragment: str) -> str:
    """Only its owner's link carries a network. Anyone else's names the link that they came by, and
    so loses the network when that one is withdrawn."""
    words, entry = address.everything() | {"network": key}, own.listed().get(key)
    views.with_view(Project(network=network), model, words, fragment)  # refuses one too long
    content = None
    if entry is not None:
        content = own.content_later(entry)()
        del words["network"]
    query = urlencode(sorted(words.items()))
    return ProjectStore().share(owner.secret(), network.name, content, query, fragment)


def _show(link: str, home: str) -> None:
    st.markdown("Anyone with this link sees this view, and can change only their own copy.")
    browser.offer(f"{home}shared/{link}")
    if _is_this_computer(host := urlsplit(home).hostname or ""):
        if _is_this_computer(st.get_option("server.address") or ""):
            advice = "For a class, start the app with `eqcore app --host 0.0.0.0`."
        else:
            advice = plain(f"For others, put its name, {socket.gethostname()}, in place of {host}.")
        st.caption(f"This link works on this computer only. {advice}")
    st.button("Withdraw the link", on_click=_withdraw, args=(link,))
    if owner.is_remembered():
        st.caption("You can also withdraw it later, on the Network page.")
    else:
        st.caption("Your browser refuses cookies, so after a reload only the host can withdraw it.")


def _withdraw(link: str) -> None:
    address.keep()
    try:
        ProjectStore().withdraw(owner.secret(), link)
    except InputError as error:
        st.toast(plain(error))
    else:
        st.session_state[_LINK] = ""


def _is_this_computer(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
