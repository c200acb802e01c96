"""Visitors' own networks and shared links. Nothing leaves unless its owner or the host says so.

An `owner` is a browser's secret, of which only a hash is stored.
"""

import os
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path
from secrets import token_hex
from sqlite3 import Connection
from time import time
from typing import NamedTuple

from eqcore.errors import InputError
from eqcore.ui.storage.database import StoreError, store_path, transaction

USUAL_MEGABYTES = 1000
MAX_OWN, MAX_SHARED = 50, 500  # for each owner
SHARED = "shared-"  # with a link's id, the key of its network in an address

_LONGEST_NAME = 80
_SHARING_OFF = "The host of this server has turned sharing off."
_ENDED = {
    "owner": "Its owner has withdrawn this link.",
    "host": "The host of this server has removed this link.",
}


class OwnNetwork(NamedTuple):
    id: str  # its key in an address
    name: str
    digest: str  # of its file
    drawn: bool
    finished: bool  # False for a drawing that lacks something


class SharedLink(NamedTuple):
    id: str
    name: str
    digest: str  # empty for a sample, which `query` names
    query: str  # Explore's address, after its ? and before its #
    fragment: str
    page: str  # where it opens: "explore" or "draw"
    saved: float


class StoredProject(NamedTuple):
    """What the host sees."""

    id: str
    kind: str  # "shared" or "private"
    name: str
    bytes: int
    saved: float


def new_key() -> str:
    return f"own-{token_hex(8)}"


def digest_of(content: bytes) -> str:
    return sha256(content).hexdigest()


class ProjectStore:
    """It holds no connection, so it costs nothing to make. Every method may raise StoreError."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or store_path()

    @property
    def max_bytes(self) -> int:
        given = os.environ.get("EQCORE_PROJECTS_MB") or str(USUAL_MEGABYTES)
        try:
            return int(float(given) * 1e6)
        except (ValueError, OverflowError):
            raise StoreError(f"EQCORE_PROJECTS_MB is {given!r}. Give a number of MB.") from None

    def content(self, digest: str) -> bytes:
        with transaction(self.path) as db:
            row = db.execute("SELECT content FROM files WHERE digest = ?", (digest,)).fetchone()
        if row is None:
            raise InputError("This network has been deleted.")
        return bytes(row[0])

    def own(self, owner: str) -> list[OwnNetwork]:
        """The latest last."""
        query = "SELECT id, name, digest, drawn, finished FROM own WHERE owner = ? ORDER BY saved"
        with transaction(self.path) as db:
            return [OwnNetwork(*row) for row in db.execute(query, (_hashed(owner),))]

    def keep(self, owner: str, name: str, content: bytes, *, drawn: bool = False) -> str:
        """The key of a new private project, or of the same one if the owner has it already."""
        with transaction(self.path, write=True) as db:
            query = "SELECT id FROM own WHERE owner = ? AND digest = ?"
            if row := db.execute(query, (_hashed(owner), digest_of(content))).fetchone():
                return str(row[0])
            key = new_key()
            self._add_own(db, key, owner, name, content, drawn, True, "")
            return key

    def revise(
        self, owner: str, key: str, name: str, content: bytes, *, finished: bool, seen: str, by: str
    ) -> str:
        """Save a drawing under `key`, or as a new one if that would overwrite another tab's work.

        `by` names the tab, and `seen` is the digest that it last saw. A full store still takes
        changes to a drawing that it holds.
        """
        with transaction(self.path, write=True) as db:
            query = "SELECT owner, digest, editor, drawn FROM own WHERE id = ?"
            row = db.execute(query, (key,)).fetchone()
            if row and row[0] == _hashed(owner) and row[3] and (row[1] == seen or row[2] == by):
                db.execute(
                    "UPDATE own SET name = ?, digest = ?, finished = ?, editor = ?, saved = ? "
                    "WHERE id = ?",
                    (name[:_LONGEST_NAME], _add_file(db, content), finished, by, time(), key),
                )
                _drop_unused(db, row[1])
                return key
            key = new_key() if row else key
            self._add_own(db, key, owner, name, content, True, finished, by)
            return key

    def forget(self, owner: str, key: str) -> None:
        """Delete an own network. Links to it go on working."""
        with transaction(self.path, write=True) as db:
            if _is_owner(db, "own", key, owner):
                _delete_own(db, key)

    def share(
        self,
        owner: str,
        name: str,
        content: bytes | None,
        query: str,
        fragment: str,
        page: str = "explore",
    ) -> str:
        """The id of a link. Sharing the same view again gives the same link."""
        with transaction(self.path, write=True) as db:
            if not _sharing_allowed(db):
                raise StoreError(_SHARING_OFF)
            view = digest_of(content) if content else "", query, fragment, page
            made = _links(db, "owner", _hashed(owner))
            if same := [e.id for e in made if (e.digest, e.query, e.fragment, e.page) == view]:
                return same[0]
            if len(made) >= MAX_SHARED:
                raise StoreError(f"You have {MAX_SHARED} links. Withdraw one on the Network page.")
            self._make_room(db, content, len(query) + len(fragment))
            row = token_hex(16), _hashed(owner), name[:_LONGEST_NAME], *view, "", time()
            db.execute("INSERT INTO links VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", row)
            return row[0]

    def link(self, link: str) -> SharedLink:
        """Raises InputError, with why the link does not open."""
        with transaction(self.path) as db:
            row = db.execute("SELECT ended FROM links WHERE id = ?", (link,)).fetchone()
            if row is None:
                raise InputError("This server has no such link. Check that you copied all of it.")
            if row[0] or not _sharing_allowed(db):
                raise InputError(_ENDED.get(row[0], _SHARING_OFF))
            return _links(db, "id", link)[0]

    def links(self, owner: str) -> list[SharedLink]:
        with transaction(self.path) as db:
            return _links(db, "owner", _hashed(owner))

    def withdraw(self, owner: str, link: str) -> None:
        with transaction(self.path, write=True) as db:
            if not _is_owner(db, "links", link, owner):
                raise InputError("Only the browser that made a link can withdraw it.")
            _end_link(db, link, "owner")

    def sharing_allowed(self) -> bool:
        with transaction(self.path) as db:
            return _sharing_allowed(db)

    def allow_sharing(self, allowed: bool) -> None:
        with transaction(self.path, write=True) as db:
            db.execute("REPLACE INTO settings VALUES ('sharing', ?)", ("on" if allowed else "off",))

    def everything(self) -> list[StoredProject]:
        query = """
            SELECT id, kind, name, coalesce(length(content), 0), saved FROM (
                SELECT id, 'shared' AS kind, name, digest, saved FROM links WHERE ended = ''
                UNION ALL SELECT id, 'private', name, digest, saved FROM own
            ) LEFT JOIN files USING (digest) ORDER BY saved"""
        with transaction(self.path) as db:
            return [StoredProject(*row) for row in db.execute(query)]

    def remove(self, ids: Sequence[str]) -> None:
        """The host's way to end links and delete own networks: all of these, or none."""
        with transaction(self.path, write=True) as db:
            for each in dict.fromkeys(ids):
                if _links(db, "id", each):
                    _end_link(db, each, "host")
                elif not _delete_own(db, each):
                    raise InputError(
                        f"The store holds no {each}, so nothing was removed. "
                        "`eqcore projects list` shows the ids."
                    )

    def used_bytes(self) -> int:
        with transaction(self.path) as db:
            return _used_bytes(db)

    def _add_own(
        self, db: Connection, key: str, owner: str, name: str, content: bytes, *state: object
    ) -> None:
        [count] = db.execute(
            "SELECT count(*) FROM own WHERE owner = ?", (_hashed(owner),)
        ).fetchone()
        if count >= MAX_OWN:
            raise StoreError(f"You have {MAX_OWN} networks. Delete one on the Network page.")
        self._make_room(db, content, 0)
        row = key, _hashed(owner), name[:_LONGEST_NAME], digest_of(content), *state, time()
        db.execute("INSERT INTO own VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)

    def _make_room(self, db: Connection, content: bytes | None, more: int) -> None:
        """Add the file, unless it would take the store over its size. The error undoes it."""
        if content:
            _add_file(db, content)
        if _used_bytes(db) + more > self.max_bytes:
            raise StoreError(
                "The server's store of projects is full. Delete some of yours on the Network "
                "page, or ask its host for room."
            )


def _hashed(owner: str) -> str:
    return digest_of(owner.encode())


def _used_bytes(db: Connection) -> int:
    pages, free, size = (
        db.execute(f"PRAGMA {name}").fetchone()[0]
        for name in ("page_count", "freelist_count", "page_size")
    )
    return int((pages - free) * size)


def _sharing_allowed(db: Connection) -> bool:
    return not db.execute(
        "SELECT 1 FROM settings WHERE name = 'sharing' AND value = 'off'"
    ).fetchone()


def _is_owner(db: Connection, table: str, key: str, owner: str) -> bool:
    query = f"SELECT 1 FROM {table} WHERE id = ? AND owner = ?"
    return bool(db.execute(query, (key, _hashed(owner))).fetchone())


def _links(db: Connection, column: str, value: str) -> list[SharedLink]:
    columns = ", ".join(SharedLink._fields)
    query = f"SELECT {columns} FROM links WHERE {column} = ? AND ended = '' ORDER BY saved"
    return [SharedLink(*row) for row in db.execute(query, (value,))]


def _end_link(db: Connection, link: str, by: str) -> None:
    [ending] = _links(db, "id", link)
    db.execute("REPLACE INTO links VALUES (?, '', '', '', '', '', '', ?, ?)", (link, by, time()))
    _drop_unused(db, ending.digest)


def _delete_own(db: Connection, key: str) -> bool:
    if row := db.execute("SELECT digest FROM own WHERE id = ?", (key,)).fetchone():
        db.execute("DELETE FROM own WHERE id = ?", (key,))
        _drop_unused(db, row[0])
    return bool(row)


def _add_file(db: Connection, content: bytes) -> str:
    db.execute("INSERT OR IGNORE INTO files VALUES (?, ?)", (digest := digest_of(content), content))
    return digest


def _drop_unused(db: Connection, digest: str) -> None:
    db.execute(
        "DELETE FROM files WHERE digest = :it AND NOT EXISTS ("
        "SELECT 1 FROM own WHERE digest = :it UNION ALL SELECT 1 FROM links WHERE digest = :it)",
        {"it": digest},
    )
