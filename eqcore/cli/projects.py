"""`eqcore projects`: what the host can do with the app's store."""

from datetime import UTC, datetime
from time import time
from typing import TYPE_CHECKING, Annotated

import typer

from eqcore.cli import terminal
from eqcore.cli.flags import Json, option
from eqcore.errors import InputError

if TYPE_CHECKING:
    from eqcore.ui.storage.projects import ProjectStore

_DAY = 86_400


def projects(
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="[list | remove ID... | sharing on|off]", show_default=False),
    ] = None,
    older_than: Annotated[
        float | None, option("DAYS", "Only those last saved so long ago, to list or to remove.")
    ] = None,
    json: Json = False,
) -> None:
    """List or remove the app's shared links and kept networks, or turn sharing off.

    A change takes effect at once, also on an app that is running.
    """
    from eqcore.model import require_number
    from eqcore.ui.storage.projects import ProjectStore

    store = ProjectStore()
    if older_than is not None:
        require_number("--older-than", older_than)
    before = float("inf") if older_than is None else time() - older_than * _DAY
    match words or ["list"]:
        case ["list"]:
            _list(store, before, json=json)
            return
        case ["remove", *ids] if bool(ids) != (older_than is not None):
            # A whole link will do for its id.
            ids = [each.rstrip("/").rpartition("/")[2] for each in ids]
            ids = ids or [row.id for row in store.everything() if row.saved < before]
            store.remove(ids)
            done, sentence = {"removed": ids}, f"Removed {len(set(ids)):,}."
        case ["sharing", "on" | "off" as state] if older_than is None:
            store.allow_sharing(state == "on")
            _say_sharing(state == "on", json=json)
            return
        case _:
            raise InputError(
                "Give list, remove ID..., remove --older-than DAYS, sharing on or sharing off."
            )
    if json:
        terminal.print_json(done)
    else:
        print(sentence)


def _say_sharing(on: bool, *, json: bool) -> None:
    if json:
        terminal.print_json({"sharing": on})
    else:
        print("Sharing is on." if on else "Sharing is off. Links are kept, and do not open.")


def _list(store: "ProjectStore", before: float, *, json: bool) -> None:
    rows = [
        row._asdict() | {"saved": f"{datetime.fromtimestamp(row.saved, UTC):%Y-%m-%dT%H:%MZ}"}
        for row in store.everything()
        if row.saved < before
    ]
    used, room = store.used_bytes(), store.max_bytes
    if json:
        state = {"path": str(store.path), "sharing": store.sharing_allowed()}
        terminal.print_json(state | {"bytes": used, "max_bytes": room, "projects": rows})
        return
    print(terminal.plain(f"{store.path}: {used / 1e6:,.1f} of {room / 1e6:,g} MB used."))
    _say_sharing(store.sharing_allowed(), json=False)
    for row in rows:
        name = " ".join(row["name"].split())
        line = "{id:<32}  {kind:<7}  {saved}  {bytes:>11,} bytes  ".format(**row)
        print(terminal.plain(line + name))
