"""/shared/ID leads to the view or the drawing that was shared, or says why it does not."""

from html import escape
from urllib.parse import quote

from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response

from eqcore.errors import InputError
from eqcore.ui.storage.database import StoreError
from eqcore.ui.storage.projects import SHARED, ProjectStore

_FRESH = {"cache-control": "no-store"}
_PAGE = """<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,"><title>eqcore</title>
<body style="font: 1.1rem/1.5 system-ui; max-width: 34rem; margin: 20vh auto; padding: 0 1rem">
<h1>This link does not open</h1><p>{why}</p><p><a href="{home}">Explore another network</a></p>"""


def follow(home: str, request: Request) -> Response:
    try:
        link = ProjectStore().link(request.path_params["id"].strip("/").lower())
    except InputError as error:
        page = _PAGE.format(why=escape(str(error)), home=escape(home))
        return HTMLResponse(page, 503 if isinstance(error, StoreError) else 404, _FRESH)
    if link.page == "draw":
        return RedirectResponse(f"{home}draw?drawing={SHARED}{link.id}", headers=_FRESH)
    network = f"network={SHARED}{link.id}" if link.digest else ""
    query = "&".join(filter(None, (network, link.query)))
    fragment = link.fragment and f"#{quote(link.fragment, safe='=&%+')}"
    return RedirectResponse(f"{home}?{query}{fragment}", headers=_FRESH)
