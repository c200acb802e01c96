"""Compiling the kernels ahead of the first solve that needs them."""

from dataclasses import replace

import numpy as np

from eqcore.compiled import is_cached
from eqcore.loading import ShortestRoutes
from eqcore.loading.graph import build_graph, build_trips
from eqcore.loading.hierarchy.contraction import contract
from eqcore.loading.shortest import search
from eqcore.model import ROUTE_SETS, Model
from eqcore.network import Demand, Network
from eqcore.solving.driver import Run
from eqcore.solving.method_choice import methods_for
from eqcore.solving.stop_rule import StopRule


def kernels_cached() -> bool:
    """Will the first solve start at once, without a wait for the compiler?"""
    return is_cached(search.search)


def prepare_kernels(everything: bool = False) -> None:
    """Compile or load what USTM needs or, with `everything`, what any method does."""
    # Two routes from 0 to 2. With H = 1 the short one is barred, which wakes the fallbacks.
    network = Network(
        node_ids=range(3),
        tail=np.array([0, 0, 1]),
        head=np.array([2, 1, 2]),
        free_flow=np.array([3.0, 1.0, 1.0]),
        capacity=np.array([4.0, 1.0, 1.0]),
        demand=Demand(np.array([0]), np.array([2]), np.array([3.0])),
    )
    models = [Model(), Model(gamma=0.1)]
    if everything:
        graph = build_graph(network)  # larger networks get a hierarchy
        trips = build_trips(network, network.demand)
        ShortestRoutes(graph, trips, 1, contract(graph, 100))(network.free_flow)
        models += [Model(gamma=0.001, routes=name, max_links=1) for name in ROUTE_SETS]
        models += [replace(model, mu=0.0) for model in models]
        models += [Model(gamma=gamma, destination_noise=1, mode_noise=1) for gamma in (0, 0.1)]
    for model in models:
        for method in methods_for(model) if everything else ["ustm"]:
            Run(network, model, method, StopRule(gap=1e-9, max_iterations=3, threads=1)).finish()
