"""Plotly figures: pure functions, with no Streamlit."""
