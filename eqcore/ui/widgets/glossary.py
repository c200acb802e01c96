"""Terms that explain themselves where they stand: a click opens the meaning."""

import re
from html import escape
from pathlib import Path
from zlib import crc32

import streamlit as st

from eqcore.ui.widgets.terms import TERMS

STYLE = Path(__file__).with_name("glossary.css")
_MARK = re.compile(r"\[\[([^|\]]+)(?:\|([^\]]+))?\]\]([.,:;]?)")


def meaning(term: str) -> str:
    """A term's meaning, for a widget's `help`."""
    return TERMS[term].meaning


def markdown(text: str) -> None:
    """Show the project's own Markdown, in which [[term]] or [[term|other words]] can be clicked.

    HTML in `text` is live, so it must hold nothing from a user or a file.
    """
    st.html(STYLE)
    st.markdown(with_cards(text), unsafe_allow_html=True)


def with_cards(text: str) -> str:
    """Each [[term]] in `text` as HTML, which needs `STYLE`."""
    # The same text gets the same ids, so that an open card outlives a rerun.
    ids = f"term-{crc32(text.encode()):x}"
    return _MARK.sub(lambda mark: _button(mark, f"{ids}-{mark.start()}"), text)


def words(*terms: str) -> None:
    """One quiet line of the terms that a page uses."""
    markdown(word_line(*terms))


def word_line(*terms: str) -> str:
    listed = " · ".join(f"[[{term}|{TERMS[term].title}]]" for term in terms)
    return f'<span class="eq-words">What the words mean: {listed}</span>'


def _button(mark: re.Match[str], card: str) -> str:
    key, shown, punctuation = mark.groups()
    term = TERMS[key]
    return (
        f'<span class="eq-unbroken"><button class="eq-term" popovertarget="{card}">'
        f"{shown or key}</button>{punctuation}</span>"
        f'<span class="eq-meaning" id="{card}" popover="auto">'
        f"<b>{escape(term.title)}</b>{escape(term.meaning)}</span>"
    )
