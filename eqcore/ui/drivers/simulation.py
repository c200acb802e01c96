"""The work in the pool: a recording of the days, and studies of a small network."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from functools import partial
from math import inf

import numpy as np

from eqcore.dynamics import Drivers, MeanField, driver_counts, studies
from eqcore.errors import InputError
from eqcore.model import Model
from eqcore.network import Network
from eqcore.solving import Result, Run, StopRule
from eqcore.solving.problem import Problem
from eqcore.ui.drivers import figures
from eqcore.ui.drivers.figures import DAYS, SMALL_LINKS, DriversRecording
from eqcore.ui.jobs import session
from eqcore.viz.recording import Recording, frame_budget, usual_width

MAX_DRIVERS = 400_000
MAX_SECONDS = 60.0
MAX_IN_VIEW = 400
GAP = 1e-10

_MEMORY = 48_000_000
_EFFORT = 5e8  # of the mean field
_SOLVE_SECONDS = 20.0
_FRAMES = 80
_CROWDS = (1, 4, 16)  # each four times the last, so that the spread halves
_FEWEST_DRIVERS = 25
_STUDY_REVISIONS, _LOOKS = 1e6, (100, 2000)


@dataclass(frozen=True)
class Scene:
    """Everything that a recording depends on."""

    network: Network
    model: Model
    per_trip: float  # M
    rate: float  # λ, revisions a driver a day
    seed: int
    link: int | None  # to chart; None picks a lively one


@dataclass(frozen=True)
class Findings:
    """What is known so far of a small network."""

    least: float  # the equilibrium's objective
    rest: float  # its flow on the charted link
    link_name: str
    descent: studies.Descent
    runs: tuple[studies.LongRun, ...] = ()
    nbytes: int = 100_000


def crowd_size(network: Network, per_trip: float) -> int:
    return int(driver_counts(network.demand.trips, per_trip).sum())


def watch(scene: Scene) -> session.Job[Recording]:
    job = session.start("drivers", scene, partial(record_drivers, scene))
    job.wait(0.3)
    return job


def is_small(network: Network) -> bool:
    """Small enough for the studies."""
    return network.link_count <= SMALL_LINKS and len(network.demand.trips) <= 10 * SMALL_LINKS


def study(scene: Scene) -> session.Job[Findings]:
    """The studies, which do not depend on M."""
    scene = replace(scene, per_trip=1.0)
    return session.start("drivers-study", scene, partial(study_drivers, scene))


def record_drivers(scene: Scene, job: session.Job[Recording]) -> Iterator[Recording | None]:
    if (count := crowd_size(scene.network, scene.per_trip)) > MAX_DRIVERS:
        raise InputError(
            f"That makes {count:,} drivers, and this page takes {MAX_DRIVERS:,}. Simulate "
            "fewer, or use the command eqcore dynamics."
        )
    answer, link = yield from _equilibrium(scene, job)
    problem, horizon = Problem(answer.network, answer.model), scene.rate * DAYS
    drivers = Drivers(problem, horizon, scene.per_trip, scene.seed, _MEMORY)
    field = MeanField(problem, horizon, _EFFORT)
    recording = DriversRecording(
        title=_title(count),
        frames=(),
        capacity=problem.cost.capacity,
        free_flow=problem.cost.free_flow,
        widest=usual_width(answer.flows),
        status="Simulating",
        result=answer,
        link=link,
    )
    frames = min(_FRAMES + 1, frame_budget(scene.network.link_count))
    in_view = np.linspace(0, count - 1, min(count, MAX_IN_VIEW)).round().astype(int).tolist()
    routes: dict[int, list[int]] = {}
    deadline = inf  # until the first frame, which may have to wait for the compiler
    for day in np.linspace(0, DAYS, frames).tolist():
        for process in (drivers, field):
            for _ in process.advance(scene.rate * day):
                if job.seconds > deadline:
                    status = "Out of time: try fewer drivers, a lower λ, or acyclic routes"
                    yield replace(recording, status=status)
                    return
                yield None
        before, routes = routes, dict(enumerate(map(drivers.route, in_view)))
        changes = {place: route for place, route in routes.items() if route != before.get(place)}
        frame = figures.frame(day, drivers, field, answer, link, changes)
        recording = replace(recording, frames=(*recording.frames, frame))
        deadline = min(deadline, job.seconds + MAX_SECONDS)
        yield recording
    rough = " · the mean field is approximate" if field.trembling else ""
    yield replace(recording, status=f"{DAYS} days simulated{rough}")


def study_drivers(scene: Scene, job: session.Job[Findings]) -> Iterator[Findings | None]:
    answer, link = yield from _equilibrium(scene, job)
    problem = Problem(answer.network, answer.model)
    fall = yield from studies.descent(MeanField(problem, scene.rate * DAYS, _EFFORT))
    name = figures.link_name(answer, link)
    found = Findings(answer.objective, float(answer.flows[link]), name, fall)
    yield found
    fewest = max(_FEWEST_DRIVERS, 2 * len(scene.network.demand.trips))
    looks = int(np.clip(_STUDY_REVISIONS / (fewest * sum(_CROWDS) * studies.LOOK_EVERY), *_LOOKS))
    for crowd in _CROWDS:
        per_trip = crowd * fewest / answer.trips
        run = yield from studies.long_run(problem, per_trip, link, looks, scene.seed)
        yield (found := replace(found, runs=(*found.runs, run)))


def _title(count: int) -> str:
    if count > MAX_IN_VIEW:
        return f"{MAX_IN_VIEW} of {count:,} drivers"
    return "1 driver" if count == 1 else f"{count} drivers"


def _equilibrium(
    scene: Scene, job: session.Job[Recording] | session.Job[Findings]
) -> Generator[None, None, tuple[Result, int]]:
    """The solver's answer, and the link to chart."""
    run = Run(scene.network, scene.model, stop_rule=StopRule(gap=GAP, max_seconds=_SOLVE_SECONDS))
    job.on_cancel(run.stop)
    for _ in run:
        yield None
    return run.result, studies.liveliest_link(run.result) if scene.link is None else scene.link
