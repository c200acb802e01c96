"""Draw: sketch a network, and see its equilibrium follow."""

import streamlit as st

from eqcore.ui.draw import editor

st.html(editor.STYLE)
editor.show()
