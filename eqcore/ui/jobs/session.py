"""A page's way to the pool: start work, follow it, and stop it when the tab closes."""

from collections.abc import Callable, Hashable, Iterable
from copy import copy
from itertools import count
from typing import Any, TypeVar
from uuid import uuid4

import streamlit as st

from eqcore.ui.jobs import warmup
from eqcore.ui.jobs.pool import POOL, Job
from eqcore.ui.shell import address
from eqcore.ui.shell.text import plain

__all__ = ["Job", "cancel", "current", "follow", "pause", "poll", "progress", "rerun", "start"]

T = TypeVar("T")

_JOBS = "_jobs"


@st.cache_resource(scope="session", on_release=POOL.leave, show_spinner=False)
def _visitor() -> str:
    """This connection's name in the pool. Streamlit releases it when the connection ends."""
    return uuid4().hex


def start(slot: str, key: Hashable, work: Callable[[Job[T]], Iterable[T | None]]) -> Job[T]:
    """Put `work` in one of this visitor's slots, in place of what was there.

    Equal keys share one job among all visitors, so the key holds everything that the answer
    depends on. Calling again with the same key changes nothing. `work` must not touch `st`.
    """
    job = POOL.start(_visitor(), slot, (slot, key), work)
    st.session_state.setdefault(_JOBS, {})[slot] = job
    return job


def current(slot: str) -> Job[Any] | None:
    """The job last started in a slot, in whatever state."""
    job: Job[Any] | None = st.session_state.get(_JOBS, {}).get(slot)
    return job


def cancel(slot: str) -> None:
    """Stop a slot's job for this visitor. `current` keeps what it had yielded."""
    job = current(slot)
    POOL.release(_visitor(), slot)
    if job is not None and job.active:  # it goes on for somebody else
        st.session_state[_JOBS][slot] = stopped = copy(job)
        stopped.state = "cancelled"


def pause() -> float:
    """Seconds between two looks at a job: longer on a busy server, where looking costs too."""
    return min(2.0, 0.25 + 0.1 * POOL.load)


def progress(job: Job[Any], doing: str = "Starting…") -> str:
    """Why a job has nothing to show yet, or "" if it has."""
    if not job.active or job.latest is not None:
        return ""
    if warmup.compiling():
        return warmup.MESSAGE
    if job.state == "waiting":
        crowd = f": the server is working on {POOL.load} jobs" if POOL.load > 1 else ""
        return f"Waiting for a turn{crowd}."
    return doing


def rerun() -> None:
    """Run the whole page again, from inside a fragment."""
    address.keep()
    st.rerun()


def poll(job: Job[Any], show: Callable[[bool], object], *, every: float = 0.5) -> None:
    """Call `show` now, and again while the job is active; when it ends, rerun the whole page.

    `show` is told whether the job was active when this run of the page began.
    """
    active, looks = job.active, count()

    @st.fragment(run_every=max(every, pause()) if active else None)
    def look() -> None:
        if next(looks) and active and not job.active:  # the first is part of the page's own run
            rerun()
        show(active)

    look()


def follow(job: Job[T], show: Callable[[Job[T]], object], *, doing: str = "Starting…") -> None:
    """Poll a job, report waiting and failure, and call `show` once there is a `job.latest`."""

    def report(_: bool) -> None:
        if job.error:
            st.error(plain(job.error), icon=":material/error:")
        elif waiting := progress(job, doing):
            st.info(waiting, icon=":material/hourglass_top:")
        if job.latest is not None:
            show(job)

    poll(job, report, every=0.25 if job.latest is None else 0.5)
