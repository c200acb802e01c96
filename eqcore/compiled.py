"""How kernels are compiled, and how long a thread has waited for that."""

import threading
from collections.abc import Callable
from time import perf_counter
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and run without the GIL.

    Kernels check no bounds: validate before calling one. Where the package's folder is read-only,
    Numba keeps the code in the user's cache folder.
    """
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def inlined(function: Function) -> Function:
    """A part of a kernel that allocates nothing. It costs a hot loop no call and no refcounts."""
    return cast(Function, numba.njit(forceinline=True, _nrt=False, error_model="numpy")(function))


def is_cached(function: Callable[..., Any]) -> bool:
    """Has this kernel been compiled before, by this process or an earlier one?"""
    dispatcher: Any = function
    return bool(dispatcher.signatures or dispatcher._cache._cache_file._load_index())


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
