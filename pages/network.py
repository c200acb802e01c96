"""Bring a network, look at it, and go on to solve it."""

import streamlit as st

from eqcore.ui.network import preparing, preview, yours
from eqcore.ui.network.sources import SOURCES
from eqcore.ui.widgets import glossary

st.html(preview.STYLE)
form, result = st.columns([5, 9], gap="large")

with form:
    st.subheader("Bring your own network", anchor=False)
    source = st.segmented_control(
        "Where the network comes from",
        list(SOURCES),
        default=next(iter(SOURCES)),
        required=True,
        label_visibility="collapsed",
        width="stretch",
        key="source",
        persist_state="session",
    )
    read = SOURCES[source]()
    if st.button("Prepare", type="primary", width="stretch", disabled=read is None) and read:
        preparing.start(read)
    glossary.words("link", "zone", "demand", "capacity", "free-flow time", "gravity model")

with result:
    if prepared := preparing.outcome(read):
        preview.show(prepared)
    yours.show()
