"""How time and memory grow with the network. Each solve has a process of its own.

python -m benchmarks.growth
"""

import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import psutil

import eqcore
from benchmarks.common import heading, published, row

GRIDS = "grid:16x16", "grid:50x51", "grid:158x159"
MODELS: dict[str, dict[str, Any]] = {
    "Beckmann": {},
    "γ = 0.1, acyclic": {"gamma": 0.1, "routes": "acyclic"},
    "γ = 0.1, walks": {"gamma": 0.1},
    "μ = 0": {"mu": 0},
}
PATIENCE = 60  # seconds


def measure(name: str, options: dict[str, Any]) -> list[str]:
    """The table's cells. Memory is the whole process's peak, sampled every 10 ms."""
    process, done, samples = psutil.Process(), threading.Event(), [0]

    def watch() -> None:
        while not done.wait(0.01):
            samples.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    network = eqcore.load(name) if name in GRIDS else published(name)
    result = eqcore.solve(network, **options, threads=2, max_seconds=PATIENCE)
    done.set()
    unfinished = "" if result.status == "converged" else f" ({result.status})"
    return [
        f"{network.link_count:,}",
        str(network.zone_count),
        f"{result.seconds:.2f}{unfinished}",
        f"{result.relative_gap:.0e}",
        f"{max(samples) / 1e6:.0f}",
    ]


def main() -> None:
    jobs = [(grid, model, options) for model, options in MODELS.items() for grid in GRIDS]
    jobs.append(("Berlin-Center", "Beckmann", {"gap": 1e-6}))
    heading("Model", "Network", "Links", "Zones", "Seconds", "Gap", "Peak MB")
    fresh = multiprocessing.get_context("spawn")
    for name, model, options in jobs:
        with ProcessPoolExecutor(1, fresh) as pool:
            row(model, name, *pool.submit(measure, name, options).result())


if __name__ == "__main__":
    main()
