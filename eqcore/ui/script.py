"""What Streamlit runs for each interaction."""

from eqcore.ui.navigation import navigate

navigate()
