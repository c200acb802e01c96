"""The app's entry. eqcore/ui/navigation.py lists the pages."""

import streamlit as st

from eqcore.ui import navigation, server

if __name__ == "__main__":  # run as a page script, as Streamlit's AppTest does
    navigation.navigate()
else:
    # A script beside a folder named `pages` is skipped by a cold link to a page. This one is not.
    app = st.App(
        server.SCRIPT,
        routes=server.routes(),
        middleware=server.middleware(),
        lifespan=server.lifespan,
        on_script_error=server.explain,
    )
