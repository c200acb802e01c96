"""Opening the menu is the request to share: it makes the link, and shows it."""

import socket
from collections.abc import Callable
from ipaddress import ip_address
from urllib.parse import urlsplit

import streamlit as st

from eqcore.errors import InputError
from eqcore.ui.map import browser
from eqcore.ui.shell import address
from eqcore.ui.shell.text import plain
from eqcore.ui.storage import owner
from eqcore.ui.storage.projects import ProjectStore

_LINK = "_share_link"  # of this opening of the menu; None until it is made, "" once withdrawn
_WIDTH = 400


def share_menu(
    new_link: Callable[[browser.Place], str], beside: Callable[[], None] | None = None
) -> None:
    """`new_link` stores what the browser shows, and gives its id. `beside` draws a neighbour."""
    with st.container(key="eq-share", horizontal=True, vertical_alignment="center"):
        if beside:
            beside()
        menu = st.popover("Share", icon=":material/share:", key="share", on_change=_start_afresh)
    if not menu.open:
        return
    with menu, st.container(width=_WIDTH):
        if _LINK not in st.session_state:  # it stood open while the server restarted
            st.markdown("Open this menu again to share what you see now.")
            return
        if (place := browser.place("share")) is None:
            return
        try:
            if st.session_state[_LINK] is None:
                st.session_state[_LINK] = new_link(place)
        except InputError as error:
            st.warning(plain(f"{error} You can still download the project, and hand that out."))
            return
        if link := st.session_state[_LINK]:
            _show(link, place.home)
        else:
            st.success("The link is withdrawn, and opens for nobody.")


def _start_afresh() -> None:
    address.keep()
    st.session_state[_LINK] = None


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
