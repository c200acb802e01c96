"""What is common to the requests that pages send as POSTs of JSON (eqcore/ui/map/requests.js)."""

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

# What reading a body of the wrong shape can raise.
MISREADINGS = (ValueError, TypeError, LookupError, AttributeError, RecursionError, OverflowError)


def turned_away(request: Request, max_bytes: int, *, known: bool) -> Response | None:
    """The reply to a request whose body is not to be read. Another site's form cannot send JSON."""
    size = request.headers.get("content-length", "")
    if not known or request.headers.get("content-type") != "application/json":
        return PlainTextResponse("There is no such request.", 404)
    if not size.isdecimal() or int(size) > max_bytes:
        return PlainTextResponse("The request is too long.", 413)
    return None


def misunderstood() -> Response:
    return PlainTextResponse("The server did not understand the page. Reload it.", 400)
