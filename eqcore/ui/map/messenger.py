"""The page's side of messenger.js: news for a module, and the changes that it sends back."""

import json
from collections.abc import Callable
from typing import Any
from uuid import uuid4

import streamlit as st

from eqcore.ui.map.component import mount

Message = dict[str, Any]


def exchange(module: str, key: str, news: Message, hear: Callable[[Message], None]) -> None:
    """`hear` is called ahead of the run that a message causes. A message may come twice."""
    state = st.session_state.setdefault(f"_messenger_{key}", {"session": uuid4().hex, "serial": 0})

    def on_message() -> None:
        told = st.session_state.get(key, {}).get("set")
        if isinstance(told, dict) and isinstance(changes := told.get("changes"), dict):
            state["heard"] = str(told.get("number"))[:40]
            hear(changes)

    state["serial"] += 1
    mount(module, key, json.dumps(state | news).encode(), on_set_change=on_message)
