"""The route choices behind a result's link flows."""

import numpy as np

from eqcore.arrays import Floats
from eqcore.errors import InputError
from eqcore.loading import AnyRoutes, GraphLoading
from eqcore.loading.by_class import search_like, split_arcs
from eqcore.loading.routes import link_flows, route_times
from eqcore.scenarios.routes.means import over_order, over_walks
from eqcore.scenarios.routes.pairs import loaded_pairs
from eqcore.solving import Result
from eqcore.solving.fleet import Fleet
from eqcore.solving.generalised_cost import toll_minutes
from eqcore.solving.problem import loading_of
from eqcore.work import Work

_LONGEST_TIME = 1e150  # so that sums of times, by flows, stay finite


class LinkFlowsOnly(InputError):
    """The result's method does not record who makes up its link flows."""


class RouteChoice:
    """Who goes which way. Raises InputError unless that accounts for the result's flows.

    At γ = 0, or a γ too small to matter, these are the solver's own `routes`: one of the many
    splits that give the same link flows. Otherwise they are the logit shares at the costs
    `perceived`, and no route is listed.

    Routes are made of arcs (see `loading/arcs.py`), and their flows count cars. Times and tolls
    are minutes a vehicle, and add up to its generalised cost.
    """

    def __init__(self, result: Result) -> None:
        if result.status == "infeasible":
            raise InputError("The demand does not fit, so there is no equilibrium to look into.")
        if not result.times.max() < _LONGEST_TIME:
            raise InputError("Some times are too large to compute with. Raise μ or the capacities.")
        network, model, state = result.network, result.model, result.state
        self.network, self.fleet, self.loading = network, Fleet(network, model), loading_of(result)
        self.pairs = loaded_pairs(self.fleet, self.loading)

        # By link: what all classes have in common.
        # With classes, the result's times hold no toll: each class pays all of its own on its arcs.
        fixed = network.charge if network.classes else toll_minutes(network, model)
        in_times = 0.0 if network.classes else fixed
        self.times: Floats = np.maximum(result.times - in_times, 0.0)
        self.tolls: Floats = fixed if result.tolls is None else fixed + result.tolls

        # By arc: with the turn's penalty, and the class's own price for distance and tolls.
        each = list(zip(self.fleet.classes, self.fleet.graphs, strict=True))
        self.link = np.concatenate([graph.link for _, graph in each])
        paid = np.concatenate([toll_minutes(network, model, own)[on.link] for own, on in each])
        self.arc_tolls = paid + (self.tolls - fixed)[self.link]
        self.arc_times = np.maximum(self.on_arcs(result.times) - paid, 0.0)
        self.perceived = self.on_arcs(result.free_flow + state.delays)

        self.routes: AnyRoutes | None = None
        if self.loading.gamma and not state.from_routes:
            self.arc_flows = np.concatenate([own(costs).flows for own, costs in self.by_class()])
        else:
            self.routes = state.routes or self._shortest_routes(result.free_flow + state.delays)
            self.arc_flows = link_flows(self.routes, len(self.link))
        self.flows = self.on_links(self.arc_flows)
        if not self._accounts_for(result):
            raise LinkFlowsOnly(
                f"The method {result.method!r} keeps link flows only, and not who makes them up. "
                "Solve with the method 'auto'."
            )

    def on_arcs(self, times: Floats) -> Floats:
        """By arc: its link's time and its own fixed cost."""
        return self.loading.arcs.gather(np.append(times, self.fleet.fixed))

    def on_links(self, by_arc: Floats) -> Floats:
        return np.asarray(np.bincount(self.link, by_arc, self.network.link_count), np.float64)

    def by_class(self) -> list[tuple[GraphLoading, Floats]]:
        """Each class's loading, and the costs of its arcs."""
        costs = split_arcs(self.loading, np.maximum(self.perceived, 0.0))
        return list(zip(self.loading.classes, costs, strict=True))

    def means(self, *amounts: Floats) -> Work[Floats]:
        """(amounts, pairs): each amount by arc added up along a route, averaged over a pair."""
        routes, demand = self.routes, self.loading.trips.demand
        if routes is not None:
            sums = [routes.flow * route_times(routes, amount) for amount in amounts]
            by_pair = [np.bincount(routes.pair, each, len(demand)) for each in sums]
            carried = np.bincount(routes.pair, routes.flow, len(demand))
            return np.array(by_pair) / np.where(carried > 0, carried, 1.0)
        means, columns = [], split_arcs(self.loading, np.column_stack(amounts))
        for (own, costs), own_columns in zip(self.by_class(), columns, strict=True):
            means.append((yield from _logit_means(own, costs, own_columns)))
        return np.hstack(means)

    def _shortest_routes(self, times: Floats) -> AnyRoutes:
        search = search_like(self.loading, self.fleet.hierarchies)
        found = search.better_trees(np.append(times, self.fleet.fixed))[1]
        return found._replace(flow=self.loading.trips.demand)

    def _accounts_for(self, result: Result) -> bool:
        by_class = self.fleet.class_flows(self.loading.arcs.scatter(self.arc_flows))
        own, given = [self.flows, *by_class.values()], [result.flows, *result.class_flows.values()]
        return np.allclose(own, given, rtol=1e-6, atol=1e-9 * result.trips)


def _logit_means(loading: GraphLoading, costs: Floats, columns: Floats) -> Work[Floats]:
    graph, trips, gamma = loading.graph, loading.trips, float(loading.gamma)
    means = np.empty((columns.shape[1], len(trips.demand)))
    for origin, source in enumerate(trips.origin.tolist()):
        if loading.orders is None:
            by_node = over_walks(graph, costs, gamma, source, loading.max_links or 0, columns)
        else:
            nodes, reached, barred = loading.orders
            times = np.where(barred[origin], np.inf, costs)
            by_node = over_order(graph, times, gamma, nodes[origin, : reached[origin]], columns)
        own = slice(*trips.first_pair[origin : origin + 2])
        means[:, own] = by_node[trips.destination[own]].T
        yield
    return means
