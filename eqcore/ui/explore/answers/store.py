"""Answers by their question's key: the latest in memory, and the samples' on disk as well."""

import hashlib
import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from threading import Lock
from time import monotonic

import eqcore
from eqcore.errors import InputError
from eqcore.io.writing import cache_folder
from eqcore.paths import SAMPLES_FOLDER

MEMORY_BYTES = 60_000_000
DISK_BYTES = 1_000_000_000


class Store:
    """Thread-safe. The disk is only a cache: if it fails in any way, the store goes on without."""

    def __init__(self, path: Path | None = None) -> None:
        self._lock = Lock()
        self._recent: dict[str, tuple[bytes, float]] = {}  # with when each expires; oldest first
        self._bytes = 0
        self._on_disk: dict[str, int] = {}  # sizes, oldest first
        self._disk: sqlite3.Connection | None = None
        self.path = path = path or _usual_path()
        with self._disk_may_fail():
            path.parent.mkdir(parents=True, exist_ok=True)
            self._open(path)

    def __contains__(self, key: str) -> bool:
        return key in self._on_disk or self._recent.get(key, (b"", 0.0))[1] > monotonic()

    def require_disk(self) -> None:
        if self._disk is None:
            raise InputError(
                f"Answers cannot be kept in {self.path}. Delete that file if it is damaged, free "
                "some space, or name another in EQCORE_ANSWERS."
            )

    def get(self, key: str) -> bytes | None:
        with self._lock:
            answer, expires = self._recent.get(key, (None, 0.0))
            if expires > monotonic():
                self._recent[key] = self._recent.pop(key)
                return answer
            if self._disk and key in self._on_disk:
                with self._disk_may_fail():
                    query = "SELECT answer FROM answers WHERE version = ? AND key = ?"
                    if row := self._disk.execute(query, (self._version, key)).fetchone():
                        return bytes(row[0])
                    del self._on_disk[key]  # another server has cleared it away
            return None

    def put(self, key: str, answer: bytes, *, lasting: bool, seconds: float = float("inf")) -> None:
        """Keep an answer for so many seconds at most. A `lasting` one outlives the server."""
        with self._lock:
            self._bytes += len(answer) - len(self._recent.pop(key, (b"", 0.0))[0])
            self._recent[key] = answer, monotonic() + seconds
            while self._bytes > MEMORY_BYTES and len(self._recent) > 1:
                self._bytes -= len(self._recent.pop(next(iter(self._recent)))[0])
            if lasting and self._disk:
                with self._disk_may_fail(), self._disk as disk:
                    row = self._version, key, answer
                    disk.execute("INSERT OR REPLACE INTO answers VALUES (?, ?, ?)", row)
                    self._on_disk[key] = len(answer)
                    while sum(self._on_disk.values()) > DISK_BYTES:
                        del self._on_disk[oldest := next(iter(self._on_disk))]
                        disk.execute("DELETE FROM answers WHERE key = ?", (oldest,))

    def _open(self, path: Path) -> None:
        self._version = _version()
        disk = self._disk = sqlite3.connect(path, timeout=1, check_same_thread=False)
        disk.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;"
            "CREATE TABLE IF NOT EXISTS answers (version, key, answer, PRIMARY KEY (key, version))"
        )
        with disk:
            disk.execute("DELETE FROM answers WHERE version != ?", (self._version,))
        self._on_disk = dict(disk.execute("SELECT key, length(answer) FROM answers ORDER BY rowid"))

    @contextmanager
    def _disk_may_fail(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError):
            self._disk, self._on_disk = None, {}


def shared_store() -> Store:
    """The one that a server's sliders and its published pages both fill."""
    with _opening:
        return _store_at(_usual_path())


_opening = Lock()
_store_at = cache(Store)


def _usual_path() -> Path:
    return Path(os.environ.get("EQCORE_ANSWERS") or cache_folder() / "answers.sqlite3")


def _version() -> str:
    """Any change to the code or to a sample makes the stored answers obsolete."""
    files = [*Path(eqcore.__file__).parent.rglob("*.py"), *SAMPLES_FOLDER.glob("*/*.*")]
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(files))).hexdigest()
