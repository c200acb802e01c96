"""How kernels are compiled, and how long a thread has waited for that."""

import hashlib
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from time import perf_counter
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event

Function = TypeVar("Function", bound=Callable[..., Any])

INLINED = {"forceinline": True, "_nrt": False, "error_model": "numpy"}

# Machine code holds a kernel's callees and constants too, wherever they are written.
_KERNEL_SOURCES = ("cholesky.py", "costs", "loading", "demand", "methods", "dynamics", "scenarios")


def _digest(package: Path) -> str:
    sources = [package / name for name in ("compiled.py", *_KERNEL_SOURCES)]
    files = sorted(f for at in sources for f in ([at] if at.is_file() else at.rglob("*.py")))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


_VERSION = numba.__version__, _digest(Path(__file__).parent)


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """Numba's cache on disk, which by itself would look only at a kernel's own file."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # Numba compares this before it unpickles an index, whose classes may be gone.
        self._cache_file._version = _VERSION

    def save_overload(self, signature: Any, code: Any) -> None:
        if not any(map(_is_foreign, signature)):
            with suppress(OSError):  # a full disk, say
                super().save_overload(signature, code)


def _is_foreign(numba_type: Any) -> bool:
    """Does it hold a class from outside eqcore, whose source the digest does not cover?"""
    home = getattr(numba_type, "instance_class", _Cache).__module__
    members = getattr(numba_type, "types", ())
    return not home.startswith("eqcore.") or any(map(_is_foreign, members))


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and run without the GIL.

    Kernels check no bounds: validate before calling one. Where the package's folder is read-only,
    the code goes to the user's cache folder, and failing that each process compiles its own.
    """
    dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):  # no folder can be written
        dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """A part of a kernel that allocates nothing. It costs a hot loop no call and no refcounts."""
    return cast(Function, numba.njit(**INLINED)(function))


def is_cached(function: Any) -> bool:
    """Has this kernel been compiled before, by this process or an earlier one?"""
    on_disk = getattr(function._cache, "_cache_file", None)
    return bool(function.signatures or (on_disk and on_disk._load_index()))


class _Waiting(threading.local):
    seconds = 0.0
    depth = 0
    since = 0.0


_waiting = _Waiting()


class _CompilerWatch(event.Listener):  # type: ignore[misc]
    """Numba holds one lock while it compiles or loads a kernel, and announces it."""

    def on_start(self, _: object) -> None:
        if _waiting.depth == 0:
            _waiting.since = perf_counter()
        _waiting.depth += 1

    def on_end(self, _: object) -> None:
        _waiting.depth = max(_waiting.depth - 1, 0)
        if _waiting.depth == 0:
            _waiting.seconds += perf_counter() - _waiting.since


event.register("numba:compiler_lock", _CompilerWatch())


def working_seconds() -> float:
    """A clock for the calling thread that stands still while kernels compile or load."""
    return perf_counter() - _waiting.seconds
