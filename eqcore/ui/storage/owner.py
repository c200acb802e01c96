"""Who owns a network or a link: a browser, known by a random secret in a cookie."""

import re
from secrets import token_hex

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from eqcore.errors import InputError

_COOKIE, _FOR_THE_SESSION = "eqcore_owner", "_owner"
_SECONDS = 400 * 86_400  # the longest that browsers allow; each visit starts it again


def is_secret(text: object) -> bool:
    return isinstance(text, str) and re.fullmatch("[0-9a-f]{64}", text) is not None


def is_remembered() -> bool:
    """False for a browser that refuses cookies, which is then a stranger after each reload."""
    return is_secret(st.context.cookies.get(_COOKIE))


def secret() -> str:
    if is_remembered():
        return st.context.cookies[_COOKIE]
    return str(st.session_state.setdefault(_FOR_THE_SESSION, token_hex(32)))


def secret_of(request: Request, told: object) -> str:
    """Outside a session. A page whose browser refuses the cookie is `told` its `secret`."""
    for given in (request.cookies.get(_COOKIE), told):
        if is_secret(given):
            return str(given)
    raise InputError("The server cannot tell whose this is without its cookie. Reload the page.")


class OwnerCookie:
    """Middleware that sends the cookie with each page."""

    def __init__(self, app: ASGIApp, path: str) -> None:
        self._app, self._path = app, path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not _wants_page(request := Request(scope)):
            await self._app(scope, receive, send)
            return
        known = request.cookies.get(_COOKIE)
        cookie = (
            f"{_COOKIE}={known if is_secret(known) else token_hex(32)}; Max-Age={_SECONDS}; "
            f"Path={self._path}; HttpOnly; SameSite=Lax"
        )

        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).append("set-cookie", cookie)
            await send(message)

        await self._app(scope, receive, send_with_cookie)


def _wants_page(request: Request) -> bool:
    """Another site's POST arrives without the cookie, and a new one would replace it."""
    return request.method == "GET" and "text/html" in request.headers.get("accept", "")
