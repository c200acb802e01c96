"""The store's SQLite file. Each use is one transaction, so any number of processes can share it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from platformdirs import user_data_path

from eqcore.errors import InputError

VERSION = 1

_PATIENCE = 20.0  # seconds to wait for another writer
_SCHEMA = (
    # Project files by their SHA-256, so that many links to one network cost one copy.
    "CREATE TABLE files (digest TEXT PRIMARY KEY, content BLOB NOT NULL)",
    """CREATE TABLE own (
        id TEXT PRIMARY KEY, owner TEXT NOT NULL, name TEXT NOT NULL, digest TEXT NOT NULL,
        drawn INTEGER NOT NULL, finished INTEGER NOT NULL, editor TEXT NOT NULL,
        saved REAL NOT NULL)""",
    # A link that has `ended` keeps only its id and who ended it: the owner or the host.
    """CREATE TABLE links (
        id TEXT PRIMARY KEY, owner TEXT NOT NULL, name TEXT NOT NULL, digest TEXT NOT NULL,
        query TEXT NOT NULL, fragment TEXT NOT NULL, page TEXT NOT NULL, ended TEXT NOT NULL,
        saved REAL NOT NULL)""",
    "CREATE INDEX own_by_owner ON own (owner)",
    "CREATE INDEX links_by_owner ON links (owner)",
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    f"PRAGMA user_version = {VERSION}",
)


class StoreError(InputError):
    """The store cannot do it, through no fault of the project."""


def store_path() -> Path:
    named = os.environ.get("EQCORE_PROJECTS")
    return Path(named) if named else user_data_path("eqcore", appauthor=False) / "projects.sqlite3"


@contextmanager
def transaction(path: Path, *, write: bool = False) -> Iterator[sqlite3.Connection]:
    """All of it happens or none. A store that does not exist reads as empty, and is not made."""
    try:
        if write and not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch(0o600)
        with closing(_begun(path, write=write)) as database:
            yield database
            database.commit()
    except (sqlite3.Error, OSError) as error:
        raise StoreError(
            f"The server's store of projects cannot be used: {getattr(error, 'strerror', error)}. "
            "Its host can name another file in EQCORE_PROJECTS."
        ) from error


def _begun(path: Path | None, *, write: bool) -> sqlite3.Connection:
    where = path if path is not None and path.exists() else ":memory:"
    database = sqlite3.connect(where, timeout=_PATIENCE, isolation_level=None)
    try:
        database.execute("PRAGMA secure_delete = ON")  # what is withdrawn leaves the disk
        database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
        [version] = database.execute("PRAGMA user_version").fetchone()
        if version > VERSION:
            raise StoreError(
                f"The server's store of projects is of version {version}, from a newer eqcore. "
                "Its host can upgrade eqcore, or name another file in EQCORE_PROJECTS."
            )
        if version == 0 and not write:  # its first writer has not finished
            database.close()
            return _begun(None, write=True)
        if version == 0:
            if database.execute("SELECT 1 FROM sqlite_master").fetchone():
                raise sqlite3.DatabaseError("the file is another program's")
            for statement in _SCHEMA:
                database.execute(statement)
    except BaseException:
        database.close()
        raise
    return database
