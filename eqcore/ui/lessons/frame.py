"""The one frame of every lesson: the page's side of js/lesson.js.

Streamlit sets the prose, for its formulas, and keeps the address. The browser draws the rest, and
chooses which part of the prose shows.
"""

from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from uuid import uuid4

import streamlit as st

from eqcore.ui.jobs import warmup
from eqcore.ui.lessons import CHAPTERS, LESSONS, api, exercise, lesson
from eqcore.ui.lessons.controls import Control, Switch
from eqcore.ui.lessons.homework import draw, file
from eqcore.ui.lessons.parts import Lesson
from eqcore.ui.map.component import mount
from eqcore.ui.shell import address
from eqcore.ui.widgets import glossary
from eqcore.viz import theme

_KEY, _STATE = "lesson-frame", "_lesson_frame"


def show() -> None:
    name = address.get("lesson", address.choice(list(LESSONS)), next(iter(LESSONS)))
    seed = address.get("seed", draw.parse_seed, None)
    st.html(Path(__file__).with_name("lessons.css"))
    with st.spinner(warmup.MESSAGE if warmup.compiling() else "Solving…"):
        this, asked = lesson(name), exercise(name, seed)

    def hear() -> None:
        told = st.session_state.get(_KEY, {}).get("address")
        if isinstance(told, dict):
            names = "lesson", "seed", *(control.name for control in this.controls)
            words = {key: str(told[key])[:100] for key in names if told.get(key) is not None}
            address.put(**dict.fromkeys(address.names()) | words)

    news = _arrival() | {
        "name": name,
        "titles": list(LESSONS.items()),
        "chapters": [(chapter, list(names)) for chapter, names in CHAPTERS.items()],
        "question": this.question,
        "sketch": this.sketch,
        "prediction": this.prediction._asdict() | {"choices": [*this.prediction.choices.items()]},
        "controls": [_described(control) for control in this.controls],
        "prepared": any(control.name in address.names() for control in this.controls),
        "seed": seed,
        "exercise": {"question": asked.question, "unit": asked.unit},
        "homework": {
            "format": file.FORMAT,
            "version": file.VERSION,
            "longestName": file.MAX_NAME,
            "seeds": draw.SEED.pattern,
            "seedRule": draw.SEED_RULE,
        },
        "config": theme.CONFIG,
    }
    with st.container(key="lesson"):
        mount("lessons/js/lesson.js", _KEY, api.encode(news), on_address_change=hear)
        with st.container(key="lesson-prose", gap=None):
            for part, text in _prose(this).items():
                with st.container(key=f"prose-{name}-{part}"):
                    glossary.markdown(text)


def _arrival() -> dict[str, Any]:
    """`visit` changes when the address came from a link or the history, and not from the frame."""
    state: dict[str, Any] = st.session_state.setdefault(
        _STATE, {"session": uuid4().hex, "serial": 0}
    )
    state["serial"] += 1
    if not address.is_ours():
        state["visit"] = uuid4().hex
    return state


def _described(control: Control) -> dict[str, Any]:
    value = address.get(control.name, control.parse, control.default)
    shared: dict[str, Any] = {
        "name": control.name,
        "label": control.label,
        "stops": list(control.stops),
    }
    shared |= {"usual": control.default, "value": value}
    if isinstance(control, Switch):
        return shared | {"kind": "switch", "titles": dict(control.titles)}
    shown = [control.show(stop) for stop in control.stops]
    return shared | {
        "kind": "slider",
        "shown": shown,
        "buttons": control.buttons,
        "when": control.when,
    }


def _prose(this: Lesson) -> dict[str, str]:
    city = this.city
    # A page link of Streamlit's cannot carry what follows the #.
    target = f"./?{urlencode({'network': 'coquimbo', **city.address})}#{city.view}".rstrip("#")
    link = f'<a href="{escape(target)}" target="_self">Open {city.place} in Explore</a>'
    return {
        "predict": this.setting,
        "why": this.explanation,
        "formula": this.formula,
        "city": f"{city.task}\n\n{link}",
    }
