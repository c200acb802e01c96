"""Origins across threads, with a result that does not depend on how many there are.

Origins are cut into blocks by the network alone. Threads draw block numbers from a shared ticket
and write each block's sums to its own row; the rows are then added in order. Numba's own
`parallel=True` is not used: its default layer aborts when two solves enter it at once.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numba import types
from numba.extending import intrinsic

Output = TypeVar("Output")

# Waking a thread costs about as much as this many visits to a link.
_WORTH_A_THREAD = 25_000


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One pool a process: a forked child inherits no threads."""
    return ThreadPoolExecutor(available_cores(), thread_name_prefix=f"eqcore-{process}")


def share_out(threads: int, work: float, job: Callable[..., Output], *inputs: Any) -> list[Output]:
    """Run the kernel `job(ticket, *inputs)` on as many threads as `work` link visits deserve."""
    ticket = np.zeros(1, np.int64)
    extra = int(min(threads - 1, available_cores(), work // _WORTH_A_THREAD))
    others = [_pool(os.getpid()).submit(job, ticket, *inputs) for _ in range(extra)]
    own = job(ticket, *inputs)
    # A thread that has not started by now was busy with another solve, and has nothing left to do.
    return [own, *(other.result() for other in others if not other.cancel())]


def _draw(_: Any, ticket: Any) -> Any:
    """In a kernel, `draw(ticket)` gives the next block number that no thread has taken."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        counter = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", counter, context.get_constant(types.int64, 1), "monotonic")

    return types.int64(ticket), generate


draw = intrinsic(_draw)
