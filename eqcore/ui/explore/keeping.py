"""Keeping the view in front of the visitor: as files, or as a link for others."""

from collections.abc import Callable
from functools import partial
from urllib.parse import urlencode

import streamlit as st

from eqcore.io.formats.project.file import SUFFIX, Project, project_bytes
from eqcore.io.writing import file_stem
from eqcore.model import Model
from eqcore.network import Network
from eqcore.solving import Result
from eqcore.ui.explore import settings
from eqcore.ui.map import browser
from eqcore.ui.sharing import menu
from eqcore.ui.shell import address, navigation
from eqcore.ui.storage import own, owner, views
from eqcore.ui.storage.projects import ProjectStore
from eqcore.ui.widgets import downloads, networks


def download_menu(
    key: str,
    network: Network,
    model: Model,
    find: Callable[[], Result | None],
    *more: Callable[[], None],
) -> None:
    """The files of the result that `find` gives, the project, and whatever `more` draw.

    None is called until the menu is open.
    """
    opened = st.popover(
        "Download",
        icon=":material/download:",
        width="stretch",
        key="downloads",
        on_change=address.keep,
    )
    if not opened.open:
        return
    with opened:
        files = st.container()  # so that what follows keeps its place while the files are made
        # The browser answers once the server has heard its sliders, and that reruns the page. A
        # button drawn sooner could give an earlier stop's file, or be replaced under a click.
        if (place := browser.place("project")) is None:
            files.caption("Preparing the files…")
            return
        with files:
            downloads.files(find())
        _project_button(key, network, model, place)
        for draw in more:
            draw()


def _project_button(key: str, network: Network, model: Model, place: browser.Place) -> None:
    """It needs no finished solve."""
    project = Project(network=network, drawing=networks.drawing(key))
    words = address.everything() | {"method": settings.read_method()}
    project = views.with_view(project, model, words, place.fragment)
    st.download_button(
        "Project: the network with this view (.eqcore)",
        partial(project_bytes, project),
        file_stem(network.name) + SUFFIX,
        on_click="ignore",
        type="tertiary",
    )


def share_menu(key: str, network: Network, model: Model) -> None:
    """Beside it, a drawn network has the way back to its sheet."""
    menu.share_menu(partial(_new_link, key, network, model), partial(_way_to_drawing, key))


def _way_to_drawing(key: str) -> None:
    if networks.drawing(key):
        st.page_link(
            navigation.page("draw"), label="Edit the drawing", query_params={"drawing": key}
        )


def _new_link(key: str, network: Network, model: Model, place: browser.Place) -> str:
    """Only its owner's link carries a network. Anyone else's names the link that they came by, and
    so loses the network when that one is withdrawn."""
    words, entry = address.everything() | {"network": key}, own.listed().get(key)
    views.with_view(Project(network=network), model, words, place.fragment)  # refuses one too long
    content = None
    if entry is not None:
        content = own.content_later(entry)()
        del words["network"]
    query = urlencode(sorted(words.items()))
    return ProjectStore().share(owner.secret(), network.name, content, query, place.fragment)
