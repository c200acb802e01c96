"""This checkout beside an older one, on Beckmann's model, from a small grid to a whole region.

    python -m benchmarks.older CHECKOUT [--tap-b PATH]

Each side solves in a process of its own, and the two take turns. Every answer's gap is worked out
again from its flows, on SciPy's Dijkstra.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

import eqcore
from benchmarks import peer_solvers
from benchmarks.common import DATA, heading, published, row, wardrop_gap
from benchmarks.regional import FACTORS, NETWORK_FILE, write_trips
from eqcore.arrays import Floats

HERE = Path(__file__).parents[1]
GAP, REGION_REPEATS = 1e-6, 5
SAMPLES = "manhattan-grid", "coquimbo"
PUBLISHED = "Anaheim", "Barcelona", "Chicago-Sketch", "Berlin-Center"


class Answer(NamedTuple):
    seconds: float
    megabytes: float
    flows: Floats


@contextmanager
def solver(checkout: Path, *load: object) -> Iterator[Callable[..., Answer]]:
    """A solve on so many threads, by the checkout's code and, if it has one, its environment."""
    own = checkout / ".venv" / "bin" / "python"
    command = [own if own.exists() else sys.executable, "-P", HERE / "benchmarks/timed_solves.py"]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment, text=True) as process:

        def solve(threads: int, **options: object) -> Answer:
            request = {"gap": GAP, "threads": threads} | options
            print(json.dumps(request), file=process.stdin, flush=True)
            if not (reply := process.stdout.readline()):
                raise SystemExit(f"The solve in {checkout} failed.")
            seconds, megabytes, flows = json.loads(reply)
            return Answer(seconds, megabytes, np.array(flows))

        print(json.dumps(load, default=str), file=process.stdin, flush=True)
        yield solve


def report(job: str, network: eqcore.Network, ours: list[Answer], theirs: list[Answer]) -> None:
    new, old = (median(answer.seconds for answer in side) for side in (ours, theirs))
    last = ours[-1], theirs[-1]
    memory = (f"{answer.megabytes:.0f}" for answer in last)
    gaps = (f"{wardrop_gap(network, answer.flows):.1e}" for answer in last)
    row(job, f"{new:.3g}", f"{old:.3g}", f"{new / old:.2f}", *memory, *gaps)


def compare(name: str, older: Path, tap_b: Path | None, repeats: int) -> None:
    folder = DATA / "tntp" / name
    network = eqcore.load(name) if name in SAMPLES else published(name)
    source = name if name in SAMPLES else next(folder.glob("*_net.tntp"))
    load = source, None, {factor: getattr(network, factor) for factor in FACTORS}
    with solver(HERE, *load) as new, solver(older, *load) as old:
        ours, theirs = zip(*[(new(2), old(2)) for _ in range(repeats + 1)][1:], strict=True)
        report(name, network, list(ours), list(theirs))
        if tap_b and name == "Chicago-Sketch":
            runs = [(new(2), peer_solvers.tap_b(tap_b, folder, network, GAP)) for _ in ours]
            peer = [Answer(seconds, np.nan, flows) for _, (seconds, flows) in runs]
            report(f"{name}, beside tap-b", network, [run[0] for run in runs], peer)


def compare_region(older: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        trips = write_trips(Path(scratch))
        network = replace(eqcore.load(NETWORK_FILE, trips), **FACTORS)
        with solver(HERE, NETWORK_FILE, trips, FACTORS) as new:
            ours, alone = zip(*[(new(2), new(1)) for _ in range(REGION_REPEATS)], strict=True)
        with solver(older, NETWORK_FILE, trips, FACTORS) as old:
            theirs = [old(2)]
    report("Chicago regional", network, list(ours), theirs)
    report("Chicago regional, beside one thread of ours", network, list(ours), list(alone))
    if not np.array_equal(ours[0].flows, alone[0].flows):
        raise SystemExit("The number of threads changed the flows.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("checkout", type=Path, help="a folder that holds an older eqcore/")
    parser.add_argument("--tap-b", type=Path, help="its binary; that row is left out without it")
    parser.add_argument("--repeats", type=int, default=9)
    parser.add_argument("--no-region", action="store_true", help="it can take minutes and 5 GB")
    given = parser.parse_args()
    older = given.checkout.resolve()
    if not (older / "eqcore").is_dir():
        parser.error(f"{older} holds no eqcore/. Give the top folder of a checkout.")
    sides = "Our MB", "Their MB", "Our gap", "Their gap"
    heading("Job", "Ours, s", "Theirs, s", "Ratio", *sides)
    for name in *SAMPLES, *PUBLISHED:
        compare(name, older, given.tap_b, given.repeats)
    if not given.no_region:
        compare_region(older)


if __name__ == "__main__":
    main()
