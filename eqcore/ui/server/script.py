"""What Streamlit runs for each interaction."""

from eqcore.ui.server.packages import import_whole
from eqcore.ui.shell.navigation import navigate

import_whole()
navigate()
