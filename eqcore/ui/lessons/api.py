"""The lessons' requests: the picture for a setting of the controls, and the check of an answer.

They go round Streamlit, which would rerun a script for each.
"""

import asyncio
import json
from collections.abc import Mapping
from functools import lru_cache
from math import isfinite
from typing import Any

import numpy as np
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from eqcore.ui.lessons import LESSONS, exercise, lesson
from eqcore.ui.lessons.homework.draw import parse_seed


class _MisunderstoodError(Exception):
    pass


async def respond(request: Request) -> Response:
    handle = {"picture": picture, "check": check}.get(request.path_params["what"])
    query = request.query_params
    if handle is None or query.get("lesson") not in LESSONS:
        return PlainTextResponse("There is no such request.", 404)
    try:
        body = await asyncio.to_thread(handle, query["lesson"], query)
    except _MisunderstoodError:
        return PlainTextResponse("The server did not understand the page. Reload it.", 400)
    return Response(body, media_type="application/json", headers={"cache-control": "no-store"})


def picture(name: str, query: Mapping[str, str]) -> bytes:
    """A control that the query leaves out is at its default."""
    controls = lesson(name).controls
    try:
        values = {
            c.name: c.parse(query[c.name]) if c.name in query else c.default for c in controls
        }
    except ValueError as error:
        raise _MisunderstoodError from error
    return _picture(name, **values)


def check(name: str, query: Mapping[str, str]) -> bytes:
    """Homework, which has a seed, keeps its working back until the answer is right."""
    try:
        seed = parse_seed(query["seed"]) if "seed" in query else None
        given = float(query["given"])
    except (ValueError, KeyError) as error:
        raise _MisunderstoodError from error
    asked = exercise(name, seed)
    if asked.accepts(given):
        return encode({"right": True, "words": asked.working})
    working = asked.working if seed is None else None
    return encode({"right": False, "words": asked.advice(given), "working": working})


def encode(content: object) -> bytes:
    return json.dumps(content, default=_plain, allow_nan=False).encode()


@lru_cache(maxsize=512)
def _picture(name: str, /, **values: float | str) -> bytes:
    verdict, numbers, figures = lesson(name).play(**values)
    return encode(
        {"verdict": verdict, "numbers": [*numbers.items()], "figures": [*figures.items()]}
    )


def _plain(value: Any) -> Any:
    """NumPy's data for JSON: eight digits are enough to draw, and a NaN is a break in a line."""
    array = np.asarray(value)
    if array.dtype.kind != "f":
        return array.tolist()
    numbers = [float(f"{x:.8g}") if isfinite(x) else None for x in array.ravel().tolist()]
    return np.array(numbers, object).reshape(array.shape).tolist()
