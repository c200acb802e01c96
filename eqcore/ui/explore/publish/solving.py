"""Solving a published page's plane: at each stop the app's own answer, and USTM's curve."""

import json
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

from eqcore.errors import InputError
from eqcore.solving import METHODS, Result, Run, StopRule
from eqcore.solving.result import proven_error
from eqcore.ui.explore.answers.question import Question
from eqcore.ui.explore.answers.store import Store
from eqcore.ui.explore.answers.summary import answer_to
from eqcore.ui.explore.publish.edition import Edition
from eqcore.ui.explore.publish.page import METHOD, SolvedStop, page_html
from eqcore.ui.jobs.solves import power_of_ten, recordings
from eqcore.ui.map.live import Held, news_of
from eqcore.ui.widgets import networks
from eqcore.work import Work


class Brake:
    """Ends a publication from another thread or a signal handler, even in mid-iteration."""

    pulled = False
    _run: Run | None = None

    def hold(self, run: Run) -> None:
        self._run = run
        if self.pulled:
            run.stop()

    def pull(self) -> None:
        self.pulled = True
        if self._run:
            self._run.stop()


@dataclass(frozen=True)
class Publication:
    """A page on its way. It has its `html` once every stop is solved."""

    total: int
    marks: tuple[str, ...] = ()  # of the answers so far: "ready", "loops", "no-fit" or "failed"
    html: bytes = b""

    @property
    def share(self) -> float:
        return len(self.marks) / self.total

    @property
    def progress(self) -> str:
        return f"{len(self.marks)} of {self.total} stops"

    @property
    def nbytes(self) -> int:
        return len(self.html)

    @property
    def size(self) -> str:
        return f"{self.nbytes / 1e6:.1f} MB"

    @property
    def warnings(self) -> list[str]:
        """What to know before handing the page out."""
        troubles = {
            "no-fit": "the demand does not fit. A lower demand scale may give them an answer",
            "failed": "the solver found no answer. The page says why",
        }
        return [
            f"At {self.marks.count(mark)} of the {self.total} stops {trouble}."
            for mark, trouble in troubles.items()
            if mark in self.marks
        ]


def publish(
    edition: Edition, store: Store, brake: Brake, threads: int | None = None
) -> Iterator[Publication | None]:
    """The page after each stop, with pauses. What `store` has is reused, and the rest is added."""
    questions, stops = edition.questions(), []
    lasting = networks.is_sample(edition.token)

    def stored(key: str, solve: Callable[[], Work[tuple[bytes, bool]]]) -> Work[bytes]:
        if (content := store.get(key)) is None:
            content, final = yield from solve()
            if final and not brake.pulled:
                store.put(key, content, lasting=lasting)
        return content

    yield (state := Publication(len(questions)))
    for question in questions:
        answer = yield from stored(question.key, partial(answer_to, question, threads, brake.hold))
        read, curve = json.loads(answer), b"{}"
        if "flows" in read:  # otherwise there is nothing to converge to
            draw = partial(_curve, question, edition.budget, threads, brake)
            curve = yield from stored(f"{question.key} {METHOD} {edition.budget}", draw)
        if brake.pulled:
            return
        stops.append(SolvedStop(question.model.gamma, question.model.mu, answer, curve))
        yield (state := replace(state, marks=(*state.marks, read["mark"])))
    yield replace(state, html=page_html(edition, stops))


def _curve(
    question: Question, budget: int, threads: int | None, brake: Brake
) -> Work[tuple[bytes, bool]]:
    """JSON as the server would send it, less the links of its frames; and whether it is final."""
    stop_rule = StopRule(gap=question.gap, max_iterations=budget, threads=threads)
    try:
        brake.hold(run := Run(question.network, question.model, METHOD, stop_rule))
        with closing(run):
            for recording in recordings(run):  # noqa: B007 (the last one is whole)
                yield
    except InputError as error:
        return json.dumps({"error": str(error)}).encode(), False
    assert recording is not None
    news = news_of(recording, question.network, Held())
    news["links"] |= {"capacity": "", "freeFlow": ""}
    news["frames"] = [{"at": frame.at, "numbers": frame.numbers} for frame in recording.frames]
    result = run.result
    news["status"], note = _ending(result, stop_rule)
    final = result.status == "converged" or result.iterations == budget
    return json.dumps({"recording": news, "note": note}, allow_nan=False).encode(), final


def _ending(result: Result, stop_rule: StopRule) -> tuple[str, str]:
    """A status and a note, in iterations: the publisher's seconds mean nothing to a reader."""
    count = "1 iteration" if result.iterations == 1 else f"{result.iterations:,} iterations"
    title = METHODS[METHOD].title
    if result.status == "converged":
        return f"Converged in {count} · {title}", ""
    budget = ", this page's budget" if result.iterations == stop_rule.max_iterations else ""
    error, gap = map(power_of_ten, (proven_error(result, result.model), stop_rule.gap))
    note = f"Its error is then {error}, short of {gap}. The answer comes from a faster method."
    return f"Stopped after {count}{budget} · {title}", note
