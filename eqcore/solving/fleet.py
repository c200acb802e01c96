"""A network's vehicles on their graphs, and the way back from a method's flows to vehicles."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Offsets, dot
from eqcore.demand.pairs import ESTIMATED_TRANSIT, open_pairs
from eqcore.errors import InputError
from eqcore.loading import RouteSearch, ShortestRoutes
from eqcore.loading.by_class import combined_search
from eqcore.loading.class_graphs import ClassGraph, arcs_of, class_graphs, classes_of
from eqcore.loading.hierarchy.contraction import Hierarchy, worthwhile_hierarchy
from eqcore.loading.shortest.skims import unrouted_pairs
from eqcore.model import Model
from eqcore.network import Demand, Network, Turns, VehicleClass
from eqcore.notices import Kind, Notice
from eqcore.solving.generalised_cost import class_costs
from eqcore.solving.memo import keep, recall


class _Graphs(NamedTuple):
    by_class: tuple[ClassGraph, ...]
    hierarchies: tuple[Hierarchy | None, ...]


class Fleet:
    """`classes` are those with trips, or one for all vehicles. Arrays by arc follow `arcs`.

    Where people choose their destinations, each class's demand lists every pair open to it.
    """

    def __init__(self, network: Network, model: Model) -> None:
        self.network, self.model = network, model
        self.classes: Sequence[VehicleClass] = classes_of(network)
        if (kept := recall(network, "graphs")) is None:
            keep(network, "graphs", kept := _graphs(network, self.classes))
        self.graphs: Sequence[ClassGraph] = kept.by_class
        self.hierarchies: Sequence[Hierarchy | None] = kept.hierarchies
        self._notices: list[str] = []
        if model.destination_noise:
            if (opened := recall(network, "pairs")) is None:
                keep(network, "pairs", opened := self._with_open_pairs())
            self.classes, self._notices = opened
        self.arcs = arcs_of(network, self.graphs)
        self.fixed = self._penalty = self._pce = np.empty(0)  # by arc, if those are not the links
        if self.arcs.link is not None:
            each = list(zip(self.classes, self.graphs, strict=True))
            priced = [class_costs(network, model, own)[graph.link] for own, graph in each]
            self._penalty = np.concatenate([graph.penalty for graph in self.graphs])
            self._pce = np.concatenate([np.full(len(graph.link), own.pce) for own, graph in each])
            self.fixed = self._penalty + np.concatenate(priced)

    def _with_open_pairs(self) -> tuple[tuple[VehicleClass, ...], list[str]]:
        classes, warnings = [], []
        for own, graph, fast in zip(self.classes, self.graphs, self.hierarchies, strict=True):
            demand, said = open_pairs(self.network, own.demand, graph, fast)
            classes.append(replace(own, demand=demand))
            warnings += (
                [f"Class {own.name}: {words}" for words in said] if self.network.classes else said
            )
        return tuple(classes), warnings

    def search(self, threads: int = 1) -> RouteSearch:
        """Shortest routes for every class, with its trips counted in cars."""
        scale = self.model.demand_scale
        searches = [
            ShortestRoutes(graph.graph, graph.trips(own.demand, scale * own.pce), threads, fast)
            for own, graph, fast in zip(self.classes, self.graphs, self.hierarchies, strict=True)
        ]
        return combined_search(searches, self.arcs)

    def total_time(self, flows: Floats, times: Floats) -> float:
        """The minutes of all vehicles on the links, whose `times` these are, and in the turns."""
        if self.arcs.link is None:
            return dot(flows[: self.arcs.links], times)
        return dot(self._vehicles(flows), times[self.arcs.link] + self._penalty)

    def class_flows(self, flows: Floats) -> dict[str, Floats]:
        """By name, each class's vehicles on each link. Empty for a network without classes."""
        links, first = self.arcs.links, 0
        by_name = {own.name: np.zeros(links) for own in self.network.classes}
        if by_name:
            vehicles = self._vehicles(flows)
            for own, graph in zip(self.classes, self.graphs, strict=True):
                by_arc, first = vehicles[first : first + len(graph.link)], first + len(graph.link)
                by_name[own.name] += np.bincount(graph.link, by_arc, links)
        return by_name

    def _vehicles(self, flows: Floats) -> Floats:
        vehicles: Floats = flows[self.arcs.links : self.arcs.size] / self._pce
        return vehicles

    def notices(self) -> list[str]:
        """What a reader of any result on this network should know."""
        notices = list(self._notices)
        if self.model.mode_noise and self.network.transit is None:
            notices.append(Notice(ESTIMATED_TRANSIT, Kind.ESTIMATED_TRANSIT))
        if self.network.transit is not None and not self.model.mode_noise:
            sentence = "The other mode's times are not used, as there is no mode noise."
            notices.append(Notice(sentence, Kind.UNUSED_TRANSIT))
        turns = self.network.turns
        if turns.from_network_file and turns.count:
            counted = "1 turn ban or penalty applies"
            if turns.count > 1:
                counted = f"{turns.count:,} turn bans and penalties apply"
            sentence = f"{counted}, from the network's file. To leave turns out, give --turns none."
            notices.append(Notice(sentence, Kind.OWN_TURNS, count=turns.count))
        if len(self.classes) > 1 and not self.model.stochastic:
            sentence = (
                "At γ = 0, classes that tie on two routes can trade places, so the flows by class "
                "may be only one of many splits of the same loads."
            )
            notices.append(Notice(sentence, Kind.CLASS_SPLIT))
        return notices

    def no_route(self, cut_off: Offsets) -> InputError:
        """The refusal of these pairs of a loading."""
        from eqcore.network.connectivity import no_route_advice  # SciPy is slow to import

        network, (own, place) = self.network, self._pair(int(cut_off[0]))
        trips = np.concatenate([each.demand.trips for each in self.classes])
        lost = self.model.demand_scale * trips[cut_off].sum()
        listed = ", ".join(self.pair_label(pair) for pair in cut_off[:3])
        more = f" and for {len(cut_off) - 3} more pairs" if len(cut_off) > 3 else ""
        ends = own.demand.origin[[place]], own.demand.destination[[place]]
        alone = replace(network, classes=(), demand=Demand(*ends, np.ones(1)))
        if not len(unrouted_pairs(alone)):
            advice = "Every way there needs a link that is barred to that class (allowed_uses)."
        elif not len(unrouted_pairs(replace(alone, turns=Turns()))):
            advice = "Every way there needs a banned turn. Lift a ban, or remove these trips."
        else:
            advice = no_route_advice(alone, 0)
        return InputError(
            f"{network.name}: there is no route {listed}{more} ({lost:g} trips in all). {advice}"
        )

    def _pair(self, pair: int) -> tuple[VehicleClass, int]:
        """The class of one of a loading's pairs, and its position in that class's demand."""
        for own in self.classes:
            if pair < len(own.demand.trips):
                break
            pair -= len(own.demand.trips)
        return own, pair

    def pair_label(self, pair: int) -> str:
        (own, place), ids = self._pair(pair), self.network.node_ids
        ends = f"from {ids[own.demand.origin[place]]} to {ids[own.demand.destination[place]]}"
        return f"{ends} for the class {own.name}" if self.network.classes else ends


def _graphs(network: Network, classes: Sequence[VehicleClass]) -> _Graphs:
    graphs = class_graphs(network, classes)
    origins = dict.fromkeys(map(id, graphs), 0)  # classes that share a graph share its hierarchy
    for own, graph in zip(classes, graphs, strict=True):
        origins[id(graph)] += int(np.count_nonzero(np.diff(own.demand.origin))) + 1
    distinct = {id(graph): graph.graph for graph in graphs}
    built = {key: worthwhile_hierarchy(graph, origins[key]) for key, graph in distinct.items()}
    return _Graphs(tuple(graphs), tuple(built[id(graph)] for graph in graphs))
