"""Hard capacities and noise, beside an older checkout. Each solve is cold, on two threads.

    python -m benchmarks.corners CHECKOUT [grid] [large] [plane]

On the large grid the yardstick is the older checkout's time for Beckmann's model at γ = 0, since
it needs many minutes for some of the others.
"""

import argparse
from pathlib import Path
from statistics import median

from benchmarks.common import heading, parse_jobs, row
from benchmarks.older import HERE, solver
from tests.stops import plane

LARGE_MODELS: dict[str, dict[str, object]] = {
    "γ = 0.1, acyclic": {"gamma": 0.1, "routes": "acyclic"},
    "γ = 0.1, walks": {"gamma": 0.1},
    "μ = 0": {"mu": 0},
}
SMALL = [
    (name, {"gamma": gamma, "mu": 0, "capacity_scale": scale})
    for name, scale in (("sioux-falls", 2.5), ("manhattan-grid", 1))
    for gamma in (0, 0.1)
]
STEEPEST = 0.0, 0.02  # the slowest rows of the plane, which `benchmarks.stops` covers whole


def report(job: str, ours: float, theirs: float) -> None:
    row(job, f"{ours:.3g}", f"{theirs:.3g}", f"{ours / theirs:.2f}")


def compare_grid(older: Path) -> None:
    with solver(HERE, "grid:50x51", None, {}) as new, solver(older, "grid:50x51", None, {}) as old:
        report("grid:50x51, μ = 0", *(side(2, mu=0, gap=1e-4).seconds for side in (new, old)))
    for name, model in SMALL:
        with solver(HERE, name, None, {}) as new, solver(older, name, None, {}) as old:
            times = [[side(2, **model).seconds for side in (new, old)] for _ in range(7)]
        report(f"{name}, γ = {model['gamma']}, μ = 0", *map(median, zip(*times, strict=True)))


def compare_large(older: Path) -> None:
    load = "grid:158x159", None, {}
    with solver(older, *load) as old:
        beckmann = old(2, gap=1e-4).seconds
    with solver(HERE, *load) as new:
        for name, model in LARGE_MODELS.items():
            report(f"grid:158x159, {name}", new(2, gap=1e-4, **model).seconds, beckmann)


def compare_plane(older: Path) -> None:
    """Each side's slowest stop, at the gap that Explore asks for."""
    gammas = sorted({stop["gamma"] for stop in plane("coquimbo")})
    with solver(HERE, "coquimbo", None, {}) as new, solver(older, "coquimbo", None, {}) as old:
        for mu in STEEPEST:
            model = {"mu": mu, "routes": "acyclic", "gap": 1e-6 if mu else 1e-4}
            times = [[side(2, gamma=g, **model).seconds for side in (new, old)] for g in gammas]
            ours, theirs = map(max, zip(*times, strict=True))
            report(f"coquimbo, acyclic, μ = {mu:g}, slowest γ", ours, theirs)


def main() -> None:
    jobs = {"grid": compare_grid, "large": compare_large, "plane": compare_plane}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("checkout", type=Path, help="a folder that holds an older eqcore/")
    given = parse_jobs(parser, jobs)
    older = given.checkout.resolve()
    if not (older / "eqcore").is_dir():
        parser.error(f"{older} holds no eqcore/. Give the top folder of a checkout.")
    heading("Job", "Ours, s", "Older, s", "Ratio")
    for name in given.jobs:
        jobs[name](older)


if __name__ == "__main__":
    main()
