"""Other solvers, each run on an eqcore network at two threads. Each returns seconds and flows."""

import re
import subprocess
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from time import perf_counter
from typing import Any

import highspy
import numpy as np
import pandas as pd
from scipy import sparse

from benchmarks.common import each_class, fixed_times
from eqcore import Network
from eqcore.arrays import Floats
from eqcore.network import VehicleClass


def tap_b(binary: Path, folder: Path, network: Network, gap: float) -> tuple[float, Floats]:
    """On the TNTP files of a folder, which hold one class and lack the network's factors."""
    factors = f"<TOLL FACTOR> {network.toll_factor}\n<DISTANCE FACTOR> {network.distance_factor}\n"
    files = (next(folder.glob(f"*_{kind}.tntp")) for kind in ("net", "trips"))
    net, trips = (factors + file.read_text(encoding="utf-8") for file in files)
    return tap_b_on(binary, net, [trips], gap)


def tap_b_on(binary: Path, net: str, trips: Sequence[str], gap: float) -> tuple[float, Floats]:
    """Algorithm B, on the texts of TNTP files. With several classes, the flows have a row for each.

    The time is its own report, which leaves out reading and its gap checks.
    """
    files = {"net.txt": net} | {f"trips{number}.txt": text for number, text in enumerate(trips)}
    files["settings.txt"] = (
        "<NETWORK FILE> net.txt\n"
        + "".join(f"<TRIPS FILE> trips{number}.txt\n" for number in range(len(trips)))
        + f"<FILE PATH> ./\n<DATA PATH> ./\n<CONVERGENCE GAP> {gap}\n<MAX RUN TIME> 600\n"
        "<NUMBER OF THREADS> 2\n<FLOWS FILE> flows.txt\n"
    )
    with tempfile.TemporaryDirectory() as scratch:
        for name, text in files.items():
            text = re.sub(r"<ORIGINAL HEADER>.*\n", "", text)
            Path(scratch, name).write_text(text, encoding="utf-8")
        command = [binary.resolve(), "settings.txt"]
        log = subprocess.run(
            command, cwd=scratch, capture_output=True, text=True, check=True
        ).stdout
        lines = re.findall(r"\) (.+)", Path(scratch, "flows.txt").read_text(encoding="utf-8"))
    links = int(re.findall(r"<NUMBER OF LINKS>\s*(\d+)", net)[0])  # it adds some of its own
    columns = np.array([line.split() for line in lines[:links]], float).T
    start_up = re.findall(r"Initialization done in ([\d.]+) s", log)[0]
    seconds = float(start_up) + float(re.findall(r"time ([\d.]+),", log)[-1])
    return seconds, columns[2:] if len(trips) > 1 else columns[0]


def aequilibrae(network: Network, gap: float) -> tuple[float, Floats]:
    """Biconjugate Frank–Wolfe. The flows have a row for each class, in car equivalents.

    It takes one function for all links, so they are all BPR or all conical. The time is that of
    `execute` alone.
    """
    from aequilibrae.paths import TrafficAssignment

    (curve,) = set(network.curve.tolist())
    classes = network.classes or [VehicleClass("cars", network.demand)]
    assignment = TrafficAssignment()
    assignment.set_classes(list(map(_traffic_class, classes, each_class(network))))
    assignment.set_vdf(curve.upper())
    assignment.set_vdf_parameters({"alpha": "alpha", "beta": "beta"})
    assignment.set_capacity_field("capacity")
    assignment.set_time_field("time")
    assignment.set_algorithm("bfw")
    assignment.set_cores(2)
    assignment.max_iter, assignment.rgap_target = 10_000, gap
    began = perf_counter()
    assignment.execute()
    seconds = perf_counter() - began
    vehicles = assignment.results().reindex(np.arange(1, network.link_count + 1)).fillna(0)
    return seconds, np.array([own.pce * vehicles[f"{own.name}_tot"] for own in classes])


def _traffic_class(own: VehicleClass, network: Network) -> Any:
    """`network` has the factors of this class."""
    from aequilibrae.matrix import AequilibraeMatrix
    from aequilibrae.paths import Graph, TrafficClass

    zones, a = np.sort(network.zones), network.alpha
    graph = Graph()
    graph.network = pd.DataFrame(
        {
            "link_id": np.arange(1, network.link_count + 1),
            "a_node": network.tail + 1,
            "b_node": network.head + 1,
            "direction": 1,
            "time": np.maximum(network.free_flow, 1e-12),  # it refuses a time of 0
            "priced": fixed_times(network) - network.free_flow,
            "capacity": network.capacity,
            "alpha": np.where(network.is_bpr, network.b, a),
            "beta": np.where(network.is_bpr, network.power, (2 * a - 1) / (2 * a - 2)),
        }
    )
    with warnings.catch_warnings(action="ignore"):
        graph.prepare_graph(zones.astype(np.int64) + 1)
    graph.set_graph("time")
    graph.set_blocked_centroid_flows(not network.through.all())
    matrix, demand = AequilibraeMatrix(), own.demand
    matrix.create_empty(zones=len(zones), matrix_names=[own.name], memory_only=True)
    matrix.index[:], matrix.matrices[:] = zones + 1, 0
    places = np.searchsorted(zones, demand.origin), np.searchsorted(zones, demand.destination)
    matrix.matrices[*places, 0] = demand.trips
    matrix.computational_view([own.name])
    traffic = TrafficClass(own.name, graph, matrix)
    traffic.set_pce(own.pce)
    traffic.set_fixed_cost("priced")
    return traffic


def highs(network: Network, scale: float) -> tuple[float, Floats, Floats]:
    """Stable dynamics with a variable for each origin and link. Also returns the queues."""
    links, nodes, demand = network.link_count, network.node_count, network.demand
    origins, origin = np.unique(demand.origin, return_inverse=True)
    supply = np.zeros((len(origins), nodes))
    np.add.at(supply, (origin, demand.origin), demand.trips)
    np.add.at(supply, (origin, demand.destination), -demand.trips)
    leaves, enters = (
        sparse.csr_array((np.ones(links), (end, np.arange(links))), (nodes, links))
        for end in (network.tail, network.head)
    )
    balance = sparse.kron(sparse.eye_array(len(origins)), leaves - enters)
    totals = sparse.hstack([sparse.eye_array(links)] * len(origins))
    matrix = sparse.vstack([balance, totals], format="csr")
    allowed = network.through[network.tail] | (network.tail == origins[:, None])
    limit = np.where(network.congestible, scale * network.capacity, np.inf)

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    count = matrix.shape[1]
    solver.addVars(count, np.zeros(count), np.where(allowed.ravel(), np.inf, 0))
    solver.changeColsCost(count, np.arange(count), np.tile(fixed_times(network), len(origins)))
    bounds = np.append(supply, np.full(links, -np.inf)), np.append(supply, limit)
    solver.addRows(matrix.shape[0], *bounds, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    began = perf_counter()
    solver.run()
    seconds = perf_counter() - began
    solution = solver.getSolution()
    queues = np.maximum(-np.array(solution.row_dual[-links:]), 0)
    return seconds, np.reshape(solution.col_value, (-1, links)).sum(axis=0), queues
