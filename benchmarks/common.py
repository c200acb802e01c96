"""What the solver's benchmarks share: the networks, a timer, and a check that uses no eqcore."""

import argparse
import os
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from pathlib import Path
from statistics import median
from time import perf_counter

import numpy as np
from scipy import sparse
from scipy.integrate import quad
from scipy.sparse.csgraph import dijkstra

import eqcore
from eqcore.arrays import Floats

DATA = Path(os.environ.get("EQCORE_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
FACTORS = "toll_factor", "distance_factor"


def published(name: str) -> eqcore.Network:
    """A network of the TransportationNetworks collection, by the name of its folder."""
    files = sorted((DATA / "tntp" / name).glob("*_net.tntp"))
    if not files:
        raise SystemExit(f"{name} is not under {DATA / 'tntp'}. Set EQCORE_TEST_DATA.")
    network = eqcore.load(files[0])
    priced = name == "Chicago-Sketch"
    return replace(network, toll_factor=0.02, distance_factor=0.04) if priced else network


def fresh(network: eqcore.Network) -> eqcore.Network:
    """A copy, so that a timed solve reuses nothing that an earlier one has kept."""
    return replace(network)


def median_seconds(jobs: Iterable[Callable[[], object]], repeats: int) -> list[float]:
    """Each job's median time. They take turns, so that a busy moment slows all alike."""
    times: dict[Callable[[], object], list[float]] = {job: [] for job in jobs}
    for _ in range(repeats + 1):
        for job, own in times.items():
            began = perf_counter()
            job()
            own.append(perf_counter() - began)
    return [median(own[1:]) for own in times.values()]  # the first call compiles


def parse_jobs(parser: argparse.ArgumentParser, jobs: Collection[str]) -> argparse.Namespace:
    """The command line, which ends in the names of the `jobs` to run."""
    parser.add_argument("jobs", nargs="*", help=f"some of {', '.join(jobs)}; all by default")
    given = parser.parse_args()
    if unknown := set(given.jobs) - set(jobs):
        parser.error(f"There is no job called {min(unknown)}.")
    given.jobs = given.jobs or list(jobs)
    return given


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def fixed_times(network: eqcore.Network) -> Floats:
    priced = network.toll_factor * network.toll + network.distance_factor * network.length
    return network.free_flow + priced


def scipy_graph(network: eqcore.Network, times: Floats) -> tuple[sparse.csr_array, Floats]:
    """The graph for SciPy, and where trips to each node end: closed zones get a second node."""
    nodes = network.node_count
    arrival = np.arange(nodes) + nodes * ~network.through
    arrival = np.unique(np.append(np.arange(nodes), arrival), return_inverse=True)[1][nodes:]
    head = arrival[network.head]
    order = np.argsort(times)  # of parallel links, SciPy must see only the fastest
    fastest = order[np.unique((network.tail * 2 * np.int64(nodes) + head)[order], True)[1]]
    ends = network.tail[fastest], head[fastest].astype(np.int32)
    size = max(arrival.max() + 1, nodes)
    return sparse.csr_array((times[fastest], ends), (size, size)), arrival


def least_total_time(network: eqcore.Network, times: Floats) -> float:
    graph, arrival = scipy_graph(network, times)
    origins, origin = np.unique(network.demand.origin, return_inverse=True)
    least = dijkstra(graph, indices=origins)[origin, arrival[network.demand.destination]]
    return float(least @ network.demand.trips)


def check_conserved(network: eqcore.Network, flows: Floats) -> None:
    demand, nodes = network.demand, network.node_count
    net = np.bincount(network.tail, flows, nodes) - np.bincount(network.head, flows, nodes)
    net -= np.bincount(demand.origin, demand.trips, nodes)
    net += np.bincount(demand.destination, demand.trips, nodes)
    if np.abs(net).max() > 1e-7 * demand.total:
        raise SystemExit(f"{network.name}: these flows lose {np.abs(net).max():g} trips at a node.")


def delays(network: eqcore.Network, flows: Floats) -> Floats:
    """By the textbook formula of each link's curve, which is BPR or conical."""
    load = flows / network.capacity
    growth, cones = network.b * load**network.power, network.curve == "conical"
    a, spare = network.alpha[cones], 1 - load[cones]
    b = (2 * a - 1) / (2 * a - 2)
    growth[cones] = 1 + np.hypot(a * spare, b) - a * spare - b
    return network.free_flow * growth


def each_class(network: eqcore.Network) -> list[eqcore.Network]:
    """A network without classes for each class: its factors, and its trips counted in cars."""
    return [
        replace(
            network,
            classes=(),
            demand=replace(own.demand, trips=own.pce * own.demand.trips),
            **{name: getattr(own, name) for name in FACTORS if getattr(own, name) is not None},
        )
        for own in network.classes
    ] or [network]


def wardrop_gap(network: eqcore.Network, flows: Floats) -> float:
    """Total time over total shortest-route time, less 1, from the link flows alone.

    With classes, `flows` has a row for each, in car equivalents.
    """
    flows = np.atleast_2d(flows)
    delay, spent, least = delays(network, flows.sum(axis=0)), 0.0, 0.0
    bars = [own.barred for own in network.classes] or [[]]
    for own, barred, own_flows in zip(each_class(network), bars, flows, strict=True):
        check_conserved(own, own_flows)
        if own_flows[barred].any():
            raise SystemExit(f"{network.name}: a class uses a link that is barred to it.")
        times = fixed_times(own) + delay
        spent += float(own_flows @ times)
        times[barred] = np.inf
        least += least_total_time(own, times)
    return spent / least - 1


def beckmann_objective(network: eqcore.Network, flows: Floats) -> float:
    """Of the same `flows`, with the curves integrated numerically."""
    flows = np.atleast_2d(flows)
    load = flows.sum(axis=0)
    area = quad(lambda share: delays(network, share * load) @ load, 0, 1, epsrel=1e-12)[0]
    each = zip(each_class(network), flows, strict=True)
    return float(area + sum(fixed_times(own) @ own_flows for own, own_flows in each))
