"""Other solvers, each run on an eqcore network at two threads. Each returns seconds and flows."""

import re
import subprocess
import tempfile
import warnings
from pathlib import Path
from time import perf_counter

import highspy
import numpy as np
import pandas as pd
from scipy import sparse

from benchmarks.common import fixed_times
from eqcore import Network
from eqcore.arrays import Floats


def tap_b(binary: Path, folder: Path, network: Network, gap: float) -> tuple[float, Floats]:
    """Algorithm B. The time is its own report, which leaves out reading and its gap checks."""
    with tempfile.TemporaryDirectory() as scratch:
        factors = (
            f"<TOLL FACTOR> {network.toll_factor}\n<DISTANCE FACTOR> {network.distance_factor}\n"
        )
        for kind in "net", "trips":
            text = next(folder.glob(f"*_{kind}.tntp")).read_text(encoding="utf-8")
            text = re.sub(r"<ORIGINAL HEADER>.*\n", "", text)
            Path(scratch, f"{kind}.txt").write_text(factors + text, encoding="utf-8")
        Path(scratch, "settings.txt").write_text(
            "<NETWORK FILE> net.txt\n<TRIPS FILE> trips.txt\n<FILE PATH> ./\n<DATA PATH> ./\n"
            f"<CONVERGENCE GAP> {gap}\n<MAX RUN TIME> 600\n<NUMBER OF THREADS> 2\n"
            "<FLOWS FILE> flows.txt\n",
            encoding="utf-8",
        )
        command = [binary.resolve(), "settings.txt"]
        log = subprocess.run(
            command, cwd=scratch, capture_output=True, text=True, check=True
        ).stdout
        flows = re.findall(r"\) (\S+)", Path(scratch, "flows.txt").read_text(encoding="utf-8"))
    start_up = re.findall(r"Initialization done in ([\d.]+) s", log)[0]
    return float(start_up) + float(re.findall(r"time ([\d.]+),", log)[-1]), np.array(flows, float)


def aequilibrae(network: Network, gap: float) -> tuple[float, Floats]:
    """Biconjugate Frank–Wolfe. The time is that of `execute` alone."""
    from aequilibrae.matrix import AequilibraeMatrix
    from aequilibrae.paths import Graph, TrafficAssignment, TrafficClass

    links, zones = np.arange(1, network.link_count + 1), np.sort(network.zones)
    graph = Graph()
    graph.network = pd.DataFrame(
        {
            "link_id": links,
            "a_node": network.tail + 1,
            "b_node": network.head + 1,
            "direction": 1,
            "time": np.maximum(network.free_flow, 1e-12),  # it refuses a time of 0
            "priced": fixed_times(network) - network.free_flow,
            "capacity": network.capacity,
            "b": network.b,
            "power": network.power,
        }
    )
    with warnings.catch_warnings(action="ignore"):
        graph.prepare_graph(zones.astype(np.int64) + 1)
    graph.set_graph("time")
    graph.set_blocked_centroid_flows(not network.through.all())
    matrix, demand = AequilibraeMatrix(), network.demand
    matrix.create_empty(zones=len(zones), matrix_names=["trips"], memory_only=True)
    matrix.index[:], matrix.matrices[:] = zones + 1, 0
    places = np.searchsorted(zones, demand.origin), np.searchsorted(zones, demand.destination)
    matrix.matrices[*places, 0] = demand.trips
    matrix.computational_view(["trips"])
    cars = TrafficClass("cars", graph, matrix)
    cars.set_fixed_cost("priced")
    assignment = TrafficAssignment()
    assignment.set_classes([cars])
    assignment.set_vdf("BPR")
    assignment.set_vdf_parameters({"alpha": "b", "beta": "power"})
    assignment.set_capacity_field("capacity")
    assignment.set_time_field("time")
    assignment.set_algorithm("bfw")
    assignment.set_cores(2)
    assignment.max_iter, assignment.rgap_target = 10_000, gap
    began = perf_counter()
    assignment.execute()
    seconds = perf_counter() - began
    return seconds, assignment.results()["PCE_tot"].reindex(links).fillna(0).to_numpy()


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
