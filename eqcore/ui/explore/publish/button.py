"""Publishing from Explore's Download menu."""

from collections.abc import Iterator
from dataclasses import replace

import streamlit as st

from eqcore.errors import InputError
from eqcore.io.writing import file_stem
from eqcore.model import Model
from eqcore.network import Network
from eqcore.ui.explore import settings
from eqcore.ui.explore.answers.store import shared_store
from eqcore.ui.explore.publish.edition import Edition, edition_of
from eqcore.ui.explore.publish.page import contents
from eqcore.ui.explore.publish.solving import Brake, Publication, publish
from eqcore.ui.jobs import session
from eqcore.ui.shell import address
from eqcore.ui.shell.text import plain
from eqcore.ui.widgets import networks

_SLOT, _STARTED = "publish", "_published_edition"
_LABEL = "Publish as a web page"
_HELP = "One HTML file in which the γ and μ sliders work with no server, for a course page."


def offer(key: str, network: Network, model: Model) -> None:
    """A button; then its progress, and the file. Moving γ or μ meanwhile loses neither."""
    try:
        edition = edition_of(networks.token(key, network), model, settings.read_gap())
    except InputError as error:
        st.button(_LABEL, type="tertiary", disabled=True, help=plain(error))
        return
    job, started = session.current(_SLOT), st.session_state.get(_STARTED, edition)
    alike = _but_for_the_opening(started) == _but_for_the_opening(edition)
    if job is not None and (job.active or (alike and job.state != "cancelled")):
        session.poll(job, lambda active: _report(job, started, active))
        if not job.error:
            return
    st.button(_LABEL, type="tertiary", help=_HELP, on_click=_start, args=(edition,))


def _but_for_the_opening(edition: Edition) -> Edition:
    return replace(edition, model=replace(edition.model, gamma=0.0, mu=None))


def _start(edition: Edition) -> None:
    def work(job: session.Job[Publication]) -> Iterator[Publication | None]:
        job.on_cancel((brake := Brake()).pull)
        yield from publish(edition, shared_store(), brake, threads=1)

    address.keep()
    session.cancel(_SLOT)  # a job that failed would otherwise be found again
    session.start(_SLOT, edition, work)
    st.session_state[_STARTED] = edition


def _cancel() -> None:
    address.keep()
    session.cancel(_SLOT)


def _report(job: session.Job[Publication], edition: Edition, active: bool) -> None:
    latest = job.latest
    if job.error:
        st.error(plain(job.error), icon=":material/error:")
    elif active:
        doing = f"Publishing {edition.network.name}: {latest.progress}" if latest else ""
        st.progress(latest.share if latest else 0.0, plain(session.progress(job) or doing))
        st.button("Cancel", on_click=_cancel)
    elif latest and latest.html:
        name = f"{file_stem(edition.network.name)}.html"
        st.download_button(
            f"Published page (HTML, {latest.size})", latest.html, name, on_click="ignore"
        )
        st.caption(plain(" ".join([contents(edition), *latest.warnings])), width=320)
