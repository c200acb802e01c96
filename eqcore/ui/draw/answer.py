"""What the sheet shows of a drawing: what it lacks, or its user equilibrium."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from eqcore.builders.drawing import Drawing, drawn_network, lacks
from eqcore.builders.formula import read_number
from eqcore.errors import InputError
from eqcore.model import Model
from eqcore.solving import Result, Run, StopRule
from eqcore.ui.jobs.pool import Job

GAP = 1e-10  # flows are good to about its root, and the sheet shows whole trips
MAX_SECONDS = 5.0

Answer = dict[str, Any]


def answer(drawing: Drawing, job: Job[Answer]) -> Iterator[Answer | None]:
    if missing := lacks(drawing):
        yield {"lacks": [lack._asdict() for lack in missing]}
        return
    rule = StopRule(gap=GAP, max_seconds=MAX_SECONDS, threads=1)
    run = Run(drawn_network(drawing), Model(), "auto", rule)
    job.on_cancel(run.stop)
    try:
        for _ in run:
            yield None
    except InputError as error:
        yield {"lacks": [], "unsolved": str(error)}
    else:
        yield _of_result(drawing, run.result)


def _of_result(drawing: Drawing, result: Result) -> Answer:
    """Only a proved equilibrium is shown."""
    if result.status != "converged" or not np.isfinite(result.times).all():
        words = "The solver could not prove an equilibrium. Try fewer trips, or gentler times."
        return {"lacks": [], "unsolved": words}
    roads: list[list[Answer]] = [[] for _ in drawing.roads]
    quickest = np.full((len(drawing.junctions),) * 2, np.inf)
    for link, (road, tail, head) in enumerate(drawing.links()):
        flow, time = float(result.flows[link]), float(result.times[link])
        capacity = drawing.roads[road].capacity
        over = bool(capacity.strip()) and flow > 1.001 * read_number(capacity)
        roads[road].append({"flow": flow, "time": time, "over": over})
        quickest[tail, head] = min(quickest[tail, head], time)
    minutes = shortest_path(csgraph_from_dense(quickest, null_value=np.inf), "D")
    return {
        "lacks": [],
        "roads": roads,
        "trips": [float(minutes[each.start, each.end]) for each in drawing.trips],
        "meanTrip": result.total_travel_time / result.trips,
        "gap": GAP,
    }
