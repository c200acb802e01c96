"""The list of pages, and links between them."""

from pathlib import Path

import streamlit as st

from eqcore.paths import APP_FOLDER
from eqcore.ui.shell import address

# A file in pages/, which is also its address: (title, Material icon). The first is the home page.
PAGES = {
    "explore": ("Explore", "explore"),
    "lessons": ("Lessons", "school"),
    "drivers": ("Drivers", "directions_car"),
    "convergence": ("Convergence", "speed"),
    "draw": ("Draw", "draw"),
    "network": ("Network", "map"),
    "glossary": ("Glossary", "dictionary"),
}

_HERE = Path(__file__).parent


def page(name: str) -> st.Page:
    """A page, for `st.page_link` and `st.switch_page`."""
    title, icon = PAGES[name]
    return st.Page(
        APP_FOLDER / "pages" / f"{name}.py",
        title=title,
        icon=f":material/{icon}:",
        default=name == next(iter(PAGES)),
    )


def navigate() -> None:
    """Draw the menu and run the page that the address names."""
    # Set first: otherwise the browser fetches the page's own icon from the internet.
    st.set_page_config(page_icon="🚦", layout="wide")
    current = st.navigation([page(name) for name in PAGES], position="top")
    st.set_page_config(page_title=f"{current.title} · eqcore")
    st.html(_HERE / "app.css")
    st.logo((_HERE / "logo.svg").read_text(encoding="utf-8"))
    with address.of_page(current.url_path):
        if address.get("lost", bool, False):
            st.toast("There is no page at that address. This is the first page.", duration="long")
            address.put(lost=None)
        current.run()
