"""Stored files as projects. Everybody who opens one gets the same `Network`, and so its answers."""

from collections import deque
from functools import lru_cache
from threading import Lock
from weakref import WeakValueDictionary

from eqcore.builders.drawing import Drawing
from eqcore.io.formats.project.file import Project, read_drawing, read_project
from eqcore.io.formats.project.reader import network_of
from eqcore.io.parsing.files import File
from eqcore.network import Network
from eqcore.ui.storage.projects import ProjectStore

_lock = Lock()
_networks: WeakValueDictionary[str, Network] = WeakValueDictionary()
_latest: deque[Network] = deque(maxlen=4)  # these outlast a reload of the only page that has them


def stored_project(digest: str) -> Project:
    return read_project(_file(digest))


@lru_cache(maxsize=64)
def stored_drawing(digest: str) -> Drawing | None:
    return read_drawing(_file(digest))


def stored_network(digest: str, known: Network | None = None) -> Network:
    """`known` is the network of a file that has just been written, which saves reading it."""
    if (network := _networks.get(digest)) is None:
        with _lock:
            network = _networks.get(digest) or known or network_of(stored_project(digest))
            _networks[digest] = network
            _latest.append(network)
    return network


def _file(digest: str) -> File:
    return File("The stored project", lambda: ProjectStore().content(digest))
