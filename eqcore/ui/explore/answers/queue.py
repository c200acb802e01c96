"""Which stop to solve next, for all visitors together.

Each visitor has a list of wishes: the urgent stops that are on screen, and then those that a drag
may reach. A list lapses unless it is renewed, so the server rests when everybody has left. Unlike
the job pool, which shares time evenly, the queue runs a few solves to their end.
"""

import logging
import os
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from time import monotonic, sleep, thread_time

from eqcore.loading.threads import available_cores
from eqcore.solving import Run
from eqcore.ui.explore.answers.question import Question
from eqcore.ui.explore.answers.store import Store
from eqcore.ui.explore.answers.summary import answer_to, unsolved
from eqcore.ui.widgets import networks

WISH_SECONDS = 3.0
MAX_VISITORS = 2000
_SLOW_SECONDS = 0.5  # after which a solve lets a further one start beside it
_RETRY_SECONDS = 60.0  # for a solve that fell short, perhaps only because the server was busy
_REST = 15  # times as long as a ranking took, so that a large class is not ranked for each wish
_NICENESS = 5
_LOG = logging.getLogger(__name__)


@dataclass
class _Wishes:
    questions: Sequence[Question]
    urgent: int  # how many of the first are
    since: float  # when the first of them was first asked
    renewed: float


@dataclass
class _Solve:
    began: float
    run: Run | None = None
    abandoned: bool = False

    @property
    def slow(self) -> bool:
        """A quick solve is always finished, since somebody will want its answer."""
        return monotonic() - self.began > _SLOW_SECONDS


class Queue:
    """`on_answer` is called with a question's key, from a solving thread."""

    def __init__(self, store: Store, on_answer: Callable[[str], object] = lambda _: None) -> None:
        self._store, self._on_answer = store, on_answer
        self._places = min(4, available_cores())
        self._lock = threading.Condition()
        self._wishes: dict[str, _Wishes] = {}
        self._solving: dict[str, _Solve] = {}
        self._urgent: set[str] = set()  # the keys that are on somebody's screen, and unsolved
        self._dispatcher: threading.Thread | None = None

    @property
    def pressed(self) -> bool:
        """Is somebody waiting for an answer?"""
        return bool(self._urgent)

    def wish(self, visitor: str, questions: Sequence[Question], urgent: int) -> None:
        """Replace a visitor's list."""
        with self._lock:
            now, old = monotonic(), self._wishes.pop(visitor, None)
            if len(self._wishes) >= MAX_VISITORS:
                return
            same = old is not None and old.questions[:1] == questions[:1]
            self._wishes[visitor] = _Wishes(
                questions, urgent, old.since if old and same else now, now
            )
            if self._dispatcher is None:
                self._dispatcher = _start(self._dispatch)
            elif urgent or len(self._solving) < self._places:
                self._lock.notify_all()

    def _dispatch(self) -> None:
        while True:
            with self._lock:
                if not self._wishes:
                    self._dispatcher = None
                    return
                began, used = monotonic(), thread_time()
                self._start_the_most_wanted()
                rest = _REST * (thread_time() - used)
                self._lock.wait(0.1)
            sleep(max(0.0, began + rest - monotonic()))

    def _start_the_most_wanted(self) -> None:
        now = monotonic()
        self._wishes = {v: w for v, w in self._wishes.items() if now - w.renewed < WISH_SECONDS}
        urgent, ahead = self._ranked(now)
        if self._urgent != urgent.keys():
            self._urgent = set(urgent)
            self._lock.notify_all()
        waiting = [each for key, each in (urgent or ahead).items() if key not in self._solving]
        aside = [key for key, solve in self._solving.items() if key not in urgent and solve.slow]
        crowded = bool(urgent and waiting) and len(self._solving) >= 3 * self._places
        for key in aside:
            if key not in ahead or (crowded and key == aside[-1]):
                self._abandon(self._solving[key])
        # Solving ahead leaves a core to the pages, and to a browser on the same computer.
        places = self._places if urgent else max(1, self._places - 1)
        for _, question in sorted(waiting, key=lambda each: -each[0]):
            rivals = [s for key, s in self._solving.items() if not urgent or key not in aside]
            fresh = sum(not solve.slow for solve in rivals)
            full = len(self._solving) >= 3 * self._places
            if full or fresh >= places or len(rivals) >= 2 * places:
                break
            solve = self._solving[question.key] = _Solve(now)
            _start(self._solve, question, solve, None if len(urgent) == 1 else 1)

    def _ranked(self, now: float) -> tuple[dict[str, tuple[float, Question]], ...]:
        """The unsolved urgent questions and the others, each with its claim to be next.

        An urgent one's is the wait so far over the likely work, so quick solves go first and slow
        ones get their turn.
        """
        urgent: dict[str, tuple[float, Question]] = {}
        ahead: dict[str, tuple[float, Question]] = {}
        for wishes in self._wishes.values():
            for place, question in enumerate(wishes.questions):
                if question.key in self._store:
                    continue
                pressing = place < wishes.urgent
                ranks = urgent if pressing else ahead
                claim = (
                    (0.2 + now - wishes.since) / _work(question) if pressing else 1 / (1 + place)
                )
                ranks[question.key] = claim + ranks.get(question.key, (0.0,))[0], question
        return urgent, ahead

    def _abandon(self, solve: _Solve) -> None:
        if not solve.abandoned:
            solve.abandoned = True
            if solve.run:
                solve.run.stop()
            self._lock.notify_all()

    def _solve(self, question: Question, solve: _Solve, threads: int | None) -> None:
        key = question.key
        if key not in self._urgent:
            _lower_priority()
        try:
            work = answer_to(question, threads, lambda run: setattr(solve, "run", run))
            try:
                while not solve.abandoned:
                    next(work)
                    if not solve.slow:
                        continue
                    with self._lock:  # a stop that nobody is looking at gives way
                        self._lock.wait_for(
                            lambda: solve.abandoned or key in self._urgent or not self._urgent
                        )
            except StopIteration as end:
                answer, final = end.value
                if final:
                    self._store.put(key, answer, lasting=networks.is_sample(question.token))
                elif not solve.abandoned:
                    self._store.put(key, answer, lasting=False, seconds=_RETRY_SECONDS)
        except Exception:
            _LOG.exception("A stop of Explore failed")
            cause = "The calculation failed unexpectedly. The server's log has the details."
            answer = unsolved(question.model, cause)
            self._store.put(key, answer, lasting=False, seconds=_RETRY_SECONDS)
        finally:
            with self._lock:
                del self._solving[key]
                self._lock.notify_all()
            self._on_answer(key)


def _work(question: Question) -> float:
    model = question.model
    walks = model.stochastic and model.routes == "walks"
    return (
        question.size
        * (10 if model.stable else 1)
        * (4 if walks else 1)
        * (4 if model.multistage else 1)
    )


def _lower_priority() -> None:
    """Of this thread, where the system has that, so that solving ahead never slows a drag."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _NICENESS)


def _start(job: Callable[..., None], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=job, args=arguments, name="eqcore-answers", daemon=True)
    thread.start()
    return thread
