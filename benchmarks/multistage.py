"""The multi-stage model beside a solve with fixed trips, and beside Evans's method.

    python -m benchmarks.multistage [fixed] [evans] [memory]

Every solve is cold, on two threads, with both stages and the estimated other mode.
"""

import argparse
import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import brentq

import eqcore
from benchmarks.common import fresh, heading, median_seconds, parse_jobs, published, row
from eqcore.arrays import Floats, dot
from eqcore.model import Model
from eqcore.network import Demand
from eqcore.solving.problem import Problem

NOISES = {"destination_noise": 10.0, "mode_noise": 5.0}
SHARPER = {"destination_noise": 3.0, "mode_noise": 2.0}
THREADS, REPEATS = 2, 9


def networks() -> dict[str, eqcore.Network]:
    named = {name: published(name) for name in ("Anaheim", "Chicago-Sketch")}
    return named | {"coquimbo": eqcore.load("coquimbo")}


def solve(network: eqcore.Network, gap: float, **noises: float) -> eqcore.Result:
    result = eqcore.solve(fresh(network), gap=gap, threads=THREADS, **noises)
    assert result.status == "converged"
    return result


def evans(network: eqcore.Network, gap: float, **noises: float) -> tuple[int, float]:
    """Move toward the trips and routes chosen at the present times, by the best step.

    Return the iterations and the objective. The loadings are eqcore's own.
    """
    model = Model(**noises)
    problem = Problem(fresh(network), model, THREADS)
    cost, loading, first = problem.cost, problem.loading, problem.loading.arcs.size
    weights = model.mode_noise, model.destination_noise - model.mode_noise

    def parts(entries: Floats) -> tuple[Floats, Floats]:
        """The trips by pair and mode, and by pair."""
        return entries[first:], entries[first:].reshape(2, -1).sum(axis=0)

    def slope(flows: Floats, move: Floats, step: float) -> float:
        there = flows + step * move
        each = zip(weights, parts(there), parts(move), strict=True)
        of_trips = sum(weight * dot(np.log(at + 1e-300), by) for weight, at, by in each)
        return dot(cost.free_flow + cost.delays(there), move) + of_trips

    flows, bound, iteration = problem.first.flows, -np.inf, 0
    while True:
        iteration += 1
        delays = cost.delays(flows)
        target = loading(cost.free_flow + delays)
        each = zip(weights, parts(flows), strict=True)
        entropy = sum(weight * dot(at, np.log(at + 1e-300)) for weight, at in each)
        objective = cost.integral(flows) + entropy - problem.stages.zero
        bound = max(bound, -target.value - cost.conjugate(delays))
        if objective - bound <= gap * max(objective, problem.free_flow_cost):
            return iteration, objective
        along = partial(slope, flows, target.flows - flows)
        step = 1.0 if along(1.0) <= 0 else brentq(along, 0, 1, rtol=1e-3)
        flows = flows + step * (target.flows - flows)


def beside_fixed_trips() -> None:
    heading("Network", "δ, η", "Both stages, s", "Fixed trips, s", "Ratio")
    for name, network in networks().items():
        for noises in NOISES, SHARPER:
            jobs = [partial(solve, network, 1e-6, **given) for given in (noises, {})]
            ours, fixed = median_seconds(jobs, REPEATS)
            row(name, label(noises), f"{ours:.3g}", f"{fixed:.3g}", f"{ours / fixed:.1f}")


def beside_evans() -> None:
    heading("Network", "δ, η", "Ours, s", "Evans, s", "Its iterations", "Times faster")
    for name, network in networks().items():
        for noises in NOISES, SHARPER:
            result = solve(network, 1e-5, **noises)
            iterations, objective = evans(network, 1e-5, **noises)
            assert abs(objective / result.objective - 1) < 1e-5
            jobs = [partial(method, network, 1e-5, **noises) for method in (solve, evans)]
            ours, theirs = median_seconds(jobs, 3)
            times = f"{ours:.3g}", f"{theirs:.3g}"
            row(name, label(noises), *times, iterations, f"{theirs / ours:.1f}")


def memory() -> None:
    """On one grid, with more and more of its junctions as zones."""
    grid, random = eqcore.load("grid:40x40"), np.random.default_rng(0)
    solve(grid, 1e-2, **NOISES)
    heading("Zones", "Pairs", "Peak, MB", "Bytes a pair")
    for zones in 200, 400, 800, 1600:
        nodes = np.sort(random.choice(grid.node_count, zones, replace=False))
        demand = Demand(nodes, np.roll(nodes, 1), np.full(zones, grid.demand.total / zones))
        network = replace(grid, zones=nodes, demand=demand)
        tracemalloc.start()
        solve(network, 1e-5, **NOISES)
        peak, pairs = tracemalloc.get_traced_memory()[1], zones * (zones - 1)
        tracemalloc.stop()
        row(zones, f"{pairs:,}", f"{peak / 1e6:.0f}", f"{peak / pairs:.0f}")


def label(noises: dict[str, float]) -> str:
    return ", ".join(f"{noise:g}" for noise in noises.values())


def main() -> None:
    jobs = {"fixed": beside_fixed_trips, "evans": beside_evans, "memory": memory}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    for name in parse_jobs(parser, jobs).jobs:
        jobs[name]()


if __name__ == "__main__":
    main()
