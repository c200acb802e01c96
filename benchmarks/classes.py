"""Vehicle classes and conical curves: beside tap-b and AequilibraE, and K classes beside one.

    uv run --group peers python -m benchmarks.classes --tap-b PATH --aequilibrae

Every answer's gap and objective are worked out again from its flows, by code that uses no eqcore.
"""

import argparse
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

import eqcore
from benchmarks import peer_solvers
from benchmarks.common import beckmann_objective, fresh, heading, published, row, wardrop_gap
from eqcore.arrays import Floats
from eqcore.network import VehicleClass, with_classes

GAP, TIGHT_GAP = 1e-6, 1e-12
SAMPLES = "manhattan-grid", "coquimbo"
PUBLISHED = "Anaheim", "Barcelona", "Chicago-Sketch", "Berlin-Center"
COUNTS = 2, 4, 8
TOLLED, HEAVIEST = 0.1, 2.5  # the share of links with a toll; the last class's car equivalent

Solver = Callable[[], tuple[float, Floats]]


def ours(network: eqcore.Network, gap: float) -> tuple[float, Floats]:
    result = eqcore.solve(fresh(network), gap=gap, threads=2)
    if result.status != "converged":
        raise SystemExit(f"{network.name}: {result.status}")
    by_class = [own.pce * result.class_flows[own.name] for own in network.classes]
    return result.seconds, np.array(by_class or [result.flows])


def priced(network: eqcore.Network) -> eqcore.Network:
    """With tolls of two mean link times on random links, and lengths that are the times, shaken.

    Both count in minutes, so that a factor means the same on every network.
    """
    random, links = np.random.default_rng(0), network.link_count
    toll = 2 * network.free_flow.mean() * (random.random(links) < TOLLED)
    length = network.free_flow * random.uniform(0, 2, links)
    return replace(network, toll=toll, length=length, toll_factor=0.5, distance_factor=0.5)


def split(network: eqcore.Network, count: int) -> eqcore.Network:
    """Classes that share the load equally, from one that minds only tolls to one only distance."""
    classes = []
    for number, place in enumerate(np.linspace(0, 1, count).tolist(), 1):
        pce = 1 + place * (HEAVIEST - 1)
        demand = replace(network.demand, trips=network.demand.trips / (count * pce))
        classes.append(VehicleClass(f"class{number}", demand, pce, 1 - place, place))
    return with_classes(network, classes)


def with_bars(network: eqcore.Network) -> eqcore.Network:
    """The last class is barred from the tolled links that the first does without at free flow."""
    first, *between, last = network.classes
    needed = eqcore.solve(network, max_iterations=0).class_flows[first.name] > 0
    barred = np.flatnonzero((network.toll > 0) & ~needed)
    return with_classes(network, [first, *between, replace(last, barred=barred)])


def in_turn(solvers: list[Solver], repeats: int) -> tuple[list[float], list[Floats]]:
    """Each one's median seconds, and its last flows."""
    runs = [[solver() for solver in solvers] for _ in range(repeats)]
    seconds = [median(each[0] for each in own) for own in zip(*runs, strict=True)]
    return seconds, [flows for _, flows in runs[-1]]


def compare(job: str, network: eqcore.Network, solvers: list[Solver], repeats: int) -> None:
    solvers[0]()  # compiles
    (new, peer), flows = in_turn(solvers, repeats)
    gaps = (f"{wardrop_gap(network, each):.1e}" for each in flows)
    objective, other = (beckmann_objective(network, each) for each in flows)
    load, theirs = (each.sum(axis=0)[network.congestible] for each in flows)
    apart = f"{other / objective - 1:.1e}", f"{np.abs(load - theirs).max() / load.max():.1e}"
    row(job, f"{new:.3g}", f"{peer:.3g}", f"{new / peer:.3f}", *gaps, *apart)


def beside_tap_b(binary: Path, repeats: int) -> None:
    folder = binary.resolve().parents[1] / "net"
    net, *trips = (folder / f"Anaheim2_{part}.tntp" for part in ("net", "trips1", "trips2"))
    if not net.exists():
        raise SystemExit(f"{net} is missing. Give bin/tap in a clone of tap-b.")
    network = eqcore.load(net, classes=[{"class": file.stem, "trips": file} for file in trips])
    links, *demands = (file.read_text(encoding="utf-8") for file in (net, *trips))
    for gap in GAP, TIGHT_GAP:
        peer = partial(peer_solvers.tap_b_on, binary, links, demands, gap)
        job = f"tap-b's Anaheim, 2 classes, {gap:g} | tap-b"
        compare(job, network, [partial(ours, network, gap), peer], repeats)


def beside_aequilibrae(repeats: int) -> None:
    os.environ["AEQ_SHOW_PROGRESS"] = "FALSE"
    plain = priced(published("Anaheim"))
    alpha = np.random.default_rng(0).uniform(2, 8, plain.link_count)
    conical = replace(plain, curve=["conical"] * plain.link_count, alpha=alpha)
    jobs = {
        "conical": conical,
        "3 classes": split(plain, 3),
        "3 classes, conical": split(conical, 3),
    }
    for name, network in jobs.items():
        solvers = [partial(solver, network, GAP) for solver in (ours, peer_solvers.aequilibrae)]
        compare(f"Anaheim, {name}, {GAP:g} | AequilibraE", network, solvers, repeats)


def beside_one_class(name: str, repeats: int) -> None:
    one = priced(eqcore.load(name) if name in SAMPLES else published(name))
    networks = [one, *(with_bars(split(one, count)) for count in COUNTS)]
    solvers = [partial(ours, network, GAP) for network in networks]
    in_turn(solvers[:2], 1)  # compiles
    (alone, *seconds), flows = in_turn(solvers, repeats)
    ratios = (f"{own / (count * alone):.2f}" for own, count in zip(seconds, COUNTS, strict=True))
    row(name, f"{alone:.3g}", *ratios, f"{max(map(wardrop_gap, networks, flows)):.1e}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--tap-b", type=Path, help="bin/tap in its clone, after `make serial`")
    parser.add_argument("--aequilibrae", action="store_true", help="it needs the group `peers`")
    parser.add_argument("--repeats", type=int, default=25)
    parser.add_argument(
        "--networks", nargs="*", default=[*SAMPLES, *PUBLISHED], help="for K classes"
    )
    given = parser.parse_args()
    if given.tap_b or given.aequilibrae:
        times = "Ours, s", "Theirs, s", "Ratio"
        heading("Job", "Peer", *times, "Our gap", "Their gap", "Objectives", "Loads")
    if given.tap_b:
        beside_tap_b(given.tap_b, given.repeats)
    if given.aequilibrae:
        beside_aequilibrae(given.repeats)
    if given.networks:
        heading("Network", "One class, s", *(f"K = {count}" for count in COUNTS), "Largest gap")
    for name in given.networks:
        beside_one_class(name, given.repeats)


if __name__ == "__main__":
    main()
