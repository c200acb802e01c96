"""Reading a visitor's network in the background, with progress and a way to cancel."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any
from uuid import uuid4

import streamlit as st

from eqcore.io import load_upload
from eqcore.io.formats.project.file import Project, is_project, project_bytes, read_project
from eqcore.io.formats.project.reader import without_edits_warning
from eqcore.io.inspection import describe
from eqcore.io.parsing.files import in_memory
from eqcore.network import Network
from eqcore.ui.jobs import session
from eqcore.ui.network.sources import Reader
from eqcore.ui.shell.text import plain
from eqcore.ui.storage import views
from eqcore.ui.widgets import networks
from eqcore.viz.still_map import MapGeometry

_SLOT, _INPUTS = "network", "_prepared_inputs"
_BYTES_A_LINK, _BYTES_A_PAIR = 500, 16


@dataclass(frozen=True)
class Prepared:
    """A network, with the slow parts of a look at it."""

    network: Network
    described: dict[str, Any]
    geometry: MapGeometry
    project: Project  # the network, with the model and view of a project that was uploaded

    @property
    def nbytes(self) -> int:
        demands = [self.network.demand, *(each.demand for each in self.network.classes)]
        pairs = sum(len(demand.trips) for demand in demands)
        pairs += len(self.network.transit.minutes) if self.network.transit else 0
        return _BYTES_A_LINK * self.network.link_count + _BYTES_A_PAIR * pairs


_Job = session.Job[Prepared | str]  # sentences of progress, and at last the network


def start(read: Reader) -> None:
    st.session_state[_INPUTS] = _fingerprint(read)
    # A key that nobody else can have keeps the job, and so the upload, to this visitor.
    session.start(_SLOT, uuid4(), partial(_work, read)).wait(0.3)


def outcome(read: Reader | None) -> Prepared | None:
    """The prepared network. Until there is one, show why not. `read` is the form as it is now."""
    job: _Job | None = session.current(_SLOT)
    notice = st.empty()  # always there, so that the map below it keeps its zoom
    if job is None:
        st.info(
            "Bring a network and press **Prepare**. Its map, its zones and any problems appear "
            "here, before you solve it.",
            icon=":material/map:",
        )
    elif job.state == "done" and isinstance(job.latest, Prepared):
        if read is not None and _fingerprint(read) != st.session_state[_INPUTS]:
            notice.info(
                "This is the network as last prepared. Press **Prepare** to use your changes.",
                icon=":material/history:",
            )
        return job.latest
    elif job.state == "cancelled":
        st.info("Cancelled. Press **Prepare** to start again.", icon=":material/cancel:")
    else:
        active = job.active
        session.follow(job, _show_progress)
        if active:
            st.button("Cancel", on_click=session.cancel, args=(_SLOT,))
    return None


def _fingerprint(read: Reader) -> int:
    values = (*read.args, *read.keywords.values())
    return hash(tuple(tuple(v.items()) if isinstance(v, dict) else v for v in values))


def _work(read: Reader, job: _Job) -> Iterator[Prepared | str]:
    yield "Reading the network"
    network = read(
        progress=partial(setattr, job, "latest"), cancel=job.cancelled, admit=networks.check_size
    )
    networks.check_size(network)
    yield "Checking the network"
    project = _as_project(read, without_edits_warning(network))
    network = project.network or network
    yield Prepared(network, describe(network), MapGeometry(network), project)


def _as_project(read: Reader, network: Network) -> Project:
    files = in_memory(read.args[0]) if read.func is load_upload else []
    if len(files) != 1 or not is_project(files[0]):
        return Project(network=network)
    sent = read_project(files[0])
    project = views.for_the_app(replace(sent, network=network))
    if sent.drawing and project_bytes(project) != project_bytes(sent):
        return replace(project, drawing=None)  # with other trips, say, it is not what was drawn
    return project


def _show_progress(job: _Job) -> None:
    if job.active and isinstance(job.latest, str):
        st.info(plain(job.latest) + "…", icon="spinner")
