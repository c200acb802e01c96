"""Explore's requests: a network's map, answers, and a method's iterations.

They go round Streamlit, which would rerun a script for each. All are POSTs of JSON, which another
site's page cannot send.
"""

import asyncio
import json
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import cache, partial
from typing import Any

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from eqcore.errors import InputError
from eqcore.solving import METHODS, methods_for
from eqcore.ui.explore.answers.question import Question, questions
from eqcore.ui.explore.answers.queue import Queue
from eqcore.ui.explore.answers.store import Store, shared_store
from eqcore.ui.explore.map_data import packed_map
from eqcore.ui.explore.settings import FIRST_METHOD
from eqcore.ui.jobs import session, solves, warmup
from eqcore.ui.jobs.pool import POOL
from eqcore.ui.map.live import Held, news_of
from eqcore.ui.shell import posts

MAX_STOPS = 40  # in one request
_MAX_REQUEST_BYTES, _REPLY_BYTES = 8000, 400_000
_LONGEST_WAIT = 1.5  # seconds: a browser has few connections to share among its tabs
SILENCE = 4.0  # seconds without a question, after which a visitor's iterations stop
_MAX_RUNS = 40  # each holds a method's arrays
_SLOT = "iterations"

Body = dict[str, Any]

_listeners: dict[str, set[asyncio.Event]] = {}  # by the key of the answer that they wait for
_farewells: dict[str, asyncio.TimerHandle] = {}


async def respond(request: Request) -> Response:
    what = request.path_params["what"]
    if refusal := posts.turned_away(request, _MAX_REQUEST_BYTES, known=what in _HANDLERS):
        return refusal
    try:
        body = json.loads(await request.body())
        stops = body.get("stops", [body.get("stop", [0, None, 1])])[:MAX_STOPS]
        asked, visitor = questions(body["settings"], stops), f"web {body['visitor']:.64}"
        reply = _HANDLERS[what](visitor, asked, body)
    except InputError as error:
        return PlainTextResponse(str(error), 400)
    except posts.MISREADINGS:
        return posts.misunderstood()
    try:
        return await reply
    except InputError as error:
        return PlainTextResponse(str(error), 400)


def _map(_: str, asked: list[Question], __: Body) -> Awaitable[Response]:
    network = asked[0].network
    return asyncio.to_thread(lambda: _json(packed_map(network), "gzip"))


def _answers(visitor: str, asked: list[Question], body: Body) -> Awaitable[Response]:
    return _ready_answers(visitor, asked, min(2, max(0, int(body["urgent"]))))


async def _ready_answers(visitor: str, asked: list[Question], urgent: int) -> Response:
    """Those that are solved. If an urgent one is not, or none is, wait a little for it."""
    store, queue = _solving(asyncio.get_running_loop())
    queue.wish(visitor, asked, urgent)
    awaited = [question.key for question in asked[: urgent or None]]
    if awaited and not any(key in store for key in awaited):
        await _wait_for_any(awaited)
    found, size = [], 0
    for place, question in enumerate(asked):
        if size < _REPLY_BYTES and (answer := store.get(question.key)):
            found.append(b"[%d,%b]" % (place, answer))
            size += len(answer)
    waiting = json.dumps(warmup.MESSAGE if warmup.compiling() else "").encode()
    return _json(b'{"waiting":%b,"answers":[%b]}' % (waiting, b",".join(found)))


async def _wait_for_any(keys: list[str]) -> None:
    solved = asyncio.Event()
    for key in keys:
        _listeners.setdefault(key, set()).add(solved)
    try:
        with suppress(TimeoutError):
            await asyncio.wait_for(solved.wait(), _LONGEST_WAIT)
    finally:
        for key in set(keys):
            _listeners[key].discard(solved)
            if not _listeners[key]:
                del _listeners[key]


@cache
def _solving(loop: asyncio.AbstractEventLoop) -> tuple[Store, Queue]:
    def wake(key: str) -> None:
        for listener in _listeners.get(key, ()):
            listener.set()

    def announce(key: str) -> None:
        with suppress(RuntimeError):  # the server has stopped
            loop.call_soon_threadsafe(wake, key)

    queue = Queue(store := shared_store(), announce)
    POOL.gives_way = lambda: queue.pressed
    return store, queue


def _iterations(visitor: str, asked: list[Question], body: Body) -> Awaitable[Response]:
    held = Held()
    held.correct(body["held"])
    wanted = body["method"]
    return _iterations_so_far(visitor, asked[0], wanted if wanted in METHODS else "auto", held)


async def _iterations_so_far(visitor: str, question: Question, wanted: str, held: Held) -> Response:
    fitting = dict.fromkeys([FIRST_METHOD, "auto", *methods_for(question.model)])
    method = wanted if wanted in fitting else FIRST_METHOD
    titles = {name: METHODS[name].title for name in METHODS} | {"auto": "Fastest (auto)"}
    news: Body = {"method": method, "methods": [(name, titles[name]) for name in fitting]}
    notes = [] if method == wanted else [f"{titles[wanted]} cannot solve this model, so USTM does."]
    request = solves.Request(question.network, question.model, method, question.gap)
    _expect_back(visitor)
    if POOL.load >= _MAX_RUNS and not POOL.knows(request):
        POOL.release(visitor, _SLOT)
        return _json(news | {"again": 2, "waiting": "Waiting for a turn: the server is busy."})
    job = POOL.start(visitor, _SLOT, request, partial(solves.record_solve, request))
    if job.active and held.recording is None:
        await asyncio.sleep(0.05)  # a small solve then needs no second visit
    if job.active:  # read before the recording, so that its last frames are never missed
        news |= {"again": session.pause(), "waiting": session.progress(job)}
    if job.latest is not None and not job.error:
        news["recording"] = news_of(job.latest, request.network, held)
        notes.append(job.latest.note)
    return _json(news | {"error": job.error, "note": " ".join(notes).strip()})


def _expect_back(visitor: str) -> None:
    if visitor in _farewells:
        _farewells[visitor].cancel()
    _farewells[visitor] = asyncio.get_running_loop().call_later(SILENCE, _let_go, visitor)


def _let_go(visitor: str) -> None:
    if timer := _farewells.pop(visitor, None):
        timer.cancel()
    POOL.leave(visitor)


async def _stop(visitor: str, _: list[Question], __: Body) -> Response:
    _let_go(visitor)
    return _json({})


def _json(content: bytes | Body, encoding: str = "identity") -> Response:
    """Naming the encoding keeps Streamlit from compressing each reply, which would cost more time
    than the reply itself."""
    body = content if isinstance(content, bytes) else json.dumps(content, allow_nan=False).encode()
    return Response(body, media_type="application/json", headers={"content-encoding": encoding})


_HANDLERS: dict[str, Callable[[str, list[Question], Body], Awaitable[Response]]] = {
    "map": _map,
    "answers": _answers,
    "iterations": _iterations,
    "stop": _stop,
}
