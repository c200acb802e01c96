"""The live map. The browser plays, scrubs, zooms and charts; the server only hands out frames.

Each frame travels once. The browser asks for more while a job is active, and at no other time.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from math import isfinite
from typing import Any, Literal, NamedTuple
from uuid import uuid4

import streamlit as st

from eqcore.network import Network
from eqcore.ui.jobs import session
from eqcore.ui.map.component import mount
from eqcore.viz import theme
from eqcore.viz.layers import FLOWS, MARGINS, TIMES, Chart, Layer, flow_unit
from eqcore.viz.outline import outline
from eqcore.viz.recording import Recording, pack

_FIRST_FRAME_PAUSE = 0.5  # seconds, however busy the server

Junctions = Literal["none", "all", "not zones"]


class Click(NamedTuple):
    """What lay under the pointer: a link, and the nearest zone and node, by their positions."""

    link: int | None
    zone: int | None
    node: int | None = None
    on_junction: bool = False  # right on that node, which is one of the map's `junctions`


@dataclass
class Held:
    """What the browser is believed to have. It corrects this whenever it asks for more."""

    outline: object = None
    recording: object = None
    at: float = -1.0
    clicked: bool = False  # since the last update
    serial: int = 0  # of the updates in this session
    session: str = field(default_factory=lambda: uuid4().hex)

    def correct(self, told: object) -> None:
        if isinstance(told, dict) and isinstance(at := told.get("at"), int | float):
            self.outline, self.recording = told.get("outline"), told.get("recording")
            self.at = at if isfinite(at) else -1.0


def source(job: session.Job[Recording]) -> session.Job[Recording] | Recording | None:
    """What to give `live_map`. Take it before reading the outcome, so that none is missed."""
    return job if job.active else None if job.error else job.latest


def live_map(
    key: str,
    network: Network,
    recording: session.Job[Recording] | Recording | None,
    *,
    layers: Sequence[Layer] = (FLOWS, TIMES),
    charts: Callable[[Recording], Sequence[Chart]] = lambda _: (),
    marks: Sequence[int] = (),
    pins: Mapping[int, str] | None = None,
    on_click: Callable[[Click], object] | None = None,
    junctions: Junctions = "none",
    module: str = "map/live.js",
) -> None:
    """Maps that pan and zoom together, a player, and charts.

    A job that yields recordings is followed to its end. Then the whole page runs again, as it does
    after `on_click`. `marks` are links to ring, and `pins` label nodes. `junctions` are the nodes
    that the pointer finds before a link. Another `module` is one that extends live.js.
    """
    held: Held = st.session_state.setdefault(f"_held_{key}", Held())
    drawing, looks = outline(network), count()
    constant = {
        "name": key,
        "outlineId": drawing["id"],
        "layers": [layer.data() for layer in layers],
        "marks": [int(link) for link in marks],
        "pins": [(int(node), text) for node, text in (pins or {}).items()],
        "clickable": on_click is not None,
        "junctions": junctions,
        "config": theme.CONFIG,
    }

    def correct() -> None:
        held.correct(st.session_state.get(key, {}).get("want"))

    # In a callback, since a rerun for a job that has just ended would lose the click.
    def clicked() -> None:
        if on_click and isinstance(click := st.session_state.get(key, {}).get("click"), dict):
            link = _below(click.get("link"), network.link_count)
            zone, node = (_below(click.get(name), network.node_count) for name in ("zone", "node"))
            on_click(Click(link, zone, node, click.get("onJunction") is True))
            held.clicked = True

    @st.fragment
    def show() -> None:
        data = dict(constant)
        was_clicked, held.clicked = held.clicked, False
        ended = isinstance(recording, session.Job) and not recording.active
        if next(looks) and (was_clicked or ended):  # the first look is part of the page's own run
            session.rerun()
        if isinstance(recording, session.Job):
            now = recording.latest
            again = session.pause() if now else min(session.pause(), _FIRST_FRAME_PAUSE)
            data |= {"again": again, "waiting": session.progress(recording)}
        else:
            now = recording
        if held.outline != drawing["id"]:
            data["outline"], held.outline = drawing, drawing["id"]
        if now is not None:
            data["recording"] = news_of(now, network, held)
            data["charts"] = [vars(chart) for chart in charts(now)]
        held.serial += 1
        data |= {"serial": held.serial, "session": held.session}
        sent = json.dumps(data, allow_nan=False).encode()
        mount(module, key, sent, on_want_change=correct, on_click_change=clicked)

    # Streamlit drops a fragment's elements for a moment when it reruns hard on a whole page's
    # heels. So the map stands on a stage outside the fragment, which only feeds it.
    with st.container(gap=None):
        mount(module, f"{key}-stage", json.dumps({"name": key, "stage": True}).encode())
        show()


def news_of(recording: Recording, network: Network, held: Held) -> dict[str, Any]:
    """The part of a recording that the browser lacks."""
    news: dict[str, Any] = {
        "id": recording.id,
        "title": recording.title,
        "status": recording.status,
        "kept": [frame.at for frame in recording.frames],
    }
    if held.recording != recording.id:
        held.recording, held.at = recording.id, -1.0
        news["links"] = {
            "capacity": pack(recording.capacity * network.congestible),
            "freeFlow": pack(recording.free_flow),
            "widest": recording.widest,
            "margins": MARGINS,
            "unit": flow_unit(network),
            "queues": recording.queues,
        }
    news["frames"] = [vars(frame) for frame in recording.frames if frame.at > held.at]
    held.at = recording.frames[-1].at
    return news


def _below(index: object, limit: int) -> int | None:
    return index if isinstance(index, int) and 0 <= index < limit else None
