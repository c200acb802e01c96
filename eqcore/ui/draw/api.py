"""The Draw page's requests. Like Explore's, they are POSTs of JSON that rerun no script."""

import asyncio
import json
from base64 import b64decode, b64encode
from collections.abc import Callable
from functools import partial
from typing import Any
from uuid import uuid4

from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from eqcore.builders.drawing import Drawing
from eqcore.errors import InputError
from eqcore.io.formats.project.file import SUFFIX, project_bytes
from eqcore.io.writing import file_stem
from eqcore.ui.draw import keeping
from eqcore.ui.draw.answer import answer
from eqcore.ui.jobs.pool import POOL, Job
from eqcore.ui.shell import posts
from eqcore.ui.storage.owner import secret_of

MAX_REQUEST_BYTES = 400_000

Body = dict[str, Any]


async def respond(request: Request) -> Response:
    what = request.path_params["what"]
    if refusal := posts.turned_away(
        request, MAX_REQUEST_BYTES, known=what in (*_HANDLERS, "solve")
    ):
        return refusal
    try:
        body = json.loads(await request.body())
        if what == "solve":
            return JSONResponse(await _solve(_drawing(body)))
        owner = secret_of(request, body.get("owner"))
        return JSONResponse(await asyncio.to_thread(_HANDLERS[what], owner, body))
    except InputError as error:  # an ordinary outcome, which the page shows
        return JSONResponse({"refused": str(error)})
    except posts.MISREADINGS:
        return posts.misunderstood()


def _drawing(body: Body) -> Drawing:
    return keeping.as_sent(body["drawing"])


async def _solve(drawing: Drawing) -> Body:
    visitor, pause = f"draw {uuid4().hex}", 0.002
    job: Job[Body] = POOL.start(visitor, "draw", visitor, partial(answer, drawing))
    try:
        while job.active:
            await asyncio.sleep(pause := min(1.3 * pause, 0.2))
    finally:
        POOL.leave(visitor)
    if job.latest is None:
        raise InputError(job.error or "The server is stopping.")
    return job.latest


def _save(owner: str, body: Body) -> Body:
    saved = keeping.save(owner, body["key"], _drawing(body), body["seen"], f"{body['tab']:.64}")
    return saved | {"drawings": keeping.listed(owner)}


def _download(_: str, body: Body) -> Body:
    project = keeping.project_of(_drawing(body))
    content = b64encode(project_bytes(project)).decode()
    return {"name": file_stem(project.name) + SUFFIX, "content": content}


_HANDLERS: dict[str, Callable[[str, Body], Body]] = {
    "list": lambda owner, _: {"drawings": keeping.listed(owner)},
    "open": lambda owner, body: keeping.open_stored(owner, body["key"]),
    "save": _save,
    "download": _download,
    "upload": lambda _, body: keeping.open_file(f"{body['name']:.80}", b64decode(body["content"])),
}
