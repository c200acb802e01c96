"""The route choices behind a result's link flows."""

import numpy as np

from eqcore.arrays import Floats
from eqcore.errors import InputError
from eqcore.loading import AnyRoutes
from eqcore.loading.routes import link_flows, route_times
from eqcore.loading.shortest.all_or_nothing import shortest_routes
from eqcore.scenarios.routes.means import over_order, over_walks
from eqcore.solving import Result
from eqcore.solving.problem import loading_of
from eqcore.work import Work

_LONGEST_TIME = 1e150  # so that sums of times, by flows, stay finite


class RouteChoice:
    """Who goes which way. Raises InputError unless that accounts for the result's flows.

    At γ = 0, or a γ too small to matter, these are the solver's own `routes`: one of the many
    splits that give the same link flows. Otherwise they are the logit shares at the costs
    `perceived`, and no route is listed.
    """

    def __init__(self, result: Result) -> None:
        if result.status == "infeasible":
            raise InputError("The demand does not fit, so there is no equilibrium to look into.")
        if not result.times.max() < _LONGEST_TIME:
            raise InputError("Some times are too large to compute with. Raise μ or the capacities.")
        network, state, factor = result.network, result.state, result.model.toll_factor
        self.network, self.loading = network, loading_of(result).plain
        self.perceived = result.free_flow + state.delays
        fixed = network.charge + network.toll * (network.toll_factor if factor is None else factor)
        self.times: Floats = np.maximum(result.times - fixed, 0.0)  # by link, without tolls
        self.tolls: Floats = fixed if result.tolls is None else fixed + result.tolls
        self.routes: AnyRoutes | None = None
        if self.loading.gamma and not state.from_routes:
            self.flows = self.loading(self.perceived).flows
        else:
            self.routes = state.routes or self._shortest_routes()
            self.flows = link_flows(self.routes, network.link_count)
        if not np.allclose(self.flows, result.flows, rtol=1e-6, atol=1e-9 * result.trips):
            raise InputError(
                f"The method {result.method!r} keeps link flows only, and not who makes them up. "
                "Solve with the method 'auto'."
            )

    def means(self, *amounts: Floats) -> Work[Floats]:
        """(amounts, pairs): each link amount added up along a route, averaged over a pair."""
        loading, routes, trips = self.loading, self.routes, self.loading.trips
        if routes is not None:
            sums = [routes.flow * route_times(routes, amount) for amount in amounts]
            by_pair = [np.bincount(routes.pair, each, len(trips.demand)) for each in sums]
            return np.array(by_pair) / trips.demand
        means, columns = np.empty((len(amounts), len(trips.demand))), np.column_stack(amounts)
        graph, gamma, depth = loading.graph, float(loading.gamma), loading.max_links or 0
        for origin, source in enumerate(trips.origin.tolist()):
            if loading.orders is None:
                by_node = over_walks(graph, self.perceived, gamma, source, depth, columns)
            else:
                nodes, reached, barred = loading.orders
                times = np.where(barred[origin], np.inf, self.perceived)
                by_node = over_order(graph, times, gamma, nodes[origin, : reached[origin]], columns)
            own = slice(*trips.first_pair[origin : origin + 2])
            means[:, own] = by_node[trips.destination[own]].T
            yield
        return means

    def _shortest_routes(self) -> AnyRoutes:
        graph, trips = self.loading.graph, self.loading.trips
        found = shortest_routes(graph, trips).better_trees(self.perceived)[1]
        return found._replace(flow=trips.demand)
