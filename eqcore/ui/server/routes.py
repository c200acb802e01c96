"""What surrounds the pages: the scripts that the browser fetches, starting and stopping."""

import asyncio
import ctypes
import platform
import socket
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import FileResponse, RedirectResponse, Response
from starlette.routing import BaseRoute, Route
from starlette.types import ASGIApp, Receive, Scope, Send

from eqcore.errors import InputError
from eqcore.ui.jobs import warmup
from eqcore.ui.jobs.pool import POOL
from eqcore.ui.server import links
from eqcore.ui.server.packages import import_whole
from eqcore.ui.shell.navigation import PAGES
from eqcore.ui.shell.text import plain
from eqcore.ui.storage.owner import OwnerCookie

SCRIPT = Path(__file__).with_name("script.py")

_EVERY_INTERFACE = ("0.0.0.0", "::")
_M_ARENA_MAX = -8
_say = partial(print, flush=True)


def routes() -> list[BaseRoute]:
    """The browser's modules by their paths in eqcore/ui, Plotly's, the pages' requests, links."""
    plotly, ui = find_spec("plotly"), Path(__file__).parents[1]
    assert plotly is not None and plotly.origin is not None
    files = {file.relative_to(ui).as_posix(): file for file in ui.rglob("*.js")}
    files["map/plotly.min.js"] = Path(plotly.origin).parent / "package_data" / "plotly.min.js"
    return [
        *(Route(f"{_base()}/eqcore/{path}", partial(_script, files[path])) for path in files),
        Route(f"{_base()}/eqcore/explore/{{what}}", partial(_ask, "explore"), methods=["POST"]),
        Route(f"{_base()}/eqcore/draw/{{what}}", partial(_ask, "draw"), methods=["POST"]),
        Route(f"{_base()}/shared/{{id:path}}", partial(links.follow, f"{_base()}/")),
        Route(f"{_base()}/eqcore/lessons/{{what}}", partial(_ask, "lessons")),
    ]


def middleware() -> list[Middleware]:
    return [Middleware(_Signposts), Middleware(OwnerCookie, path=_base() or "/")]


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    host, port = st.get_option("server.address") or "0.0.0.0", st.get_option("server.port")
    url = _url("localhost" if host in _EVERY_INTERFACE else host, port)
    _say(f"eqcore is running at {url}  (Ctrl-C stops it)")
    if host in _EVERY_INTERFACE:
        _say(f"Others on this network can try {_url(socket.gethostname(), port)}")
    _share_one_heap()
    threading.Thread(target=_warm_up, name="eqcore-warmup", daemon=True).start()
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    try:
        yield
    finally:
        await asyncio.to_thread(POOL.stop)


def _warm_up() -> None:
    import_whole()
    warmup.prepare(_say)


def _share_one_heap() -> None:
    """Left alone, glibc gives threads heaps of their own, each of which keeps what it has freed."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def explain(error: Exception) -> bool:
    """Show a page's uncaught error as a sentence, with a way out."""
    if isinstance(error, InputError):
        st.error(plain(error), icon=":material/error:")
    else:
        st.error(
            "Something went wrong on this page. The server's log has the details.",
            icon=":material/error:",
        )
    st.html('<a href="." target="_self">Start again</a>')
    return True


class _Signposts:
    """Send a browser that asks for a page which does not exist to the home page.

    Streamlit would answer /a/b with a blank screen, and knows the home page only as /.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        target = _better_address(Request(scope)) if scope["type"] == "http" else None
        await (RedirectResponse(target) if target else self._app)(scope, receive, send)


def _better_address(request: Request) -> str | None:
    home, *others = PAGES
    path = request.scope["path"].removeprefix(_base()).removeprefix("/")
    if (
        "text/html" not in request.headers.get("accept", "")
        or path in ("", *others)
        or path.startswith(("_stcore/", "media/", "static/", "eqcore/", "shared/"))
    ):
        return None
    name, query = path.strip("/").lower(), request.url.query
    if name in PAGES:
        return f"{_base()}/{'' if name == home else name}{'?' if query else ''}{query}"
    return f"{_base()}/?lost=1"


async def _ask(page: str, request: Request) -> Response:
    """Hand a request to the `api` module of a page's folder."""
    import_whole()
    response: Response = await import_module(f"eqcore.ui.{page}.api").respond(request)
    return response


async def _script(file: Path, request: Request) -> Response:
    response = FileResponse(
        file,
        media_type="text/javascript",
        headers={"cache-control": "no-cache"},
        stat_result=file.stat(),
    )
    unchanged = request.headers.get("if-none-match") == response.headers["etag"]
    return Response(status_code=304) if unchanged else response


def _base() -> str:
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def _url(host: str, port: int) -> str:
    return f"http://{f'[{host}]' if ':' in host else host}:{port}{_base()}"
