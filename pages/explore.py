"""Explore: move a slider, and watch the equilibrium form."""

import streamlit as st

st.title("Explore")
