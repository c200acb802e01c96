"""From OpenStreetMap's ways to streets between junctions."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from eqcore import limits
from eqcore.builders.streets import street
from eqcore.io.formats.osm.access import NODE_KEYS
from eqcore.io.formats.osm.assemble import ParsedStreets, Places, trip_ends
from eqcore.io.formats.osm.carriageways import Roadways
from eqcore.io.formats.osm.restrictions import Restriction
from eqcore.io.formats.osm.tags import Remark, Topic, relevant_tags, street_name
from eqcore.io.parsing.options import ReadOptions
from eqcore.network import Id
from eqcore.network.geography import kilometres

POINTS = limits.Limit(5_000_000, "points on ways")
FERRIES = ("ferry", "shuttle_train")  # values of `route`


class Way(NamedTuple):
    nodes: Sequence[int]
    tags: Mapping[str, str]


class MapElements:
    """What concerns cars among a map's elements, once each. Every source fills one of these."""

    def __init__(self) -> None:
        self.ways: dict[int, Way] = {}
        self.ferries: dict[int, Sequence[int]] = {}
        self.node_tags: dict[Id, Mapping[str, str]] = {}
        self.restrictions: dict[int, Restriction] = {}
        self._points = 0

    def add_node(self, number: int, tags: Iterable[tuple[str, str]]) -> None:
        if not NODE_KEYS.isdisjoint(kept := relevant_tags(tags)):
            self.node_tags[number] = kept

    def add_way(self, number: int, nodes: Sequence[int], tags: Iterable[tuple[str, str]]) -> None:
        kept = relevant_tags(tags)
        if "highway" in kept:
            self.ways[number] = Way(nodes, kept)
        elif kept.get("route") in FERRIES:
            self.ferries[number] = nodes
        else:
            return
        self._points += len(nodes)
        limits.LINKS.check(len(self.ways), "the map")
        POINTS.check(self._points, "the map")

    def add_relation(
        self, number: int, members: Sequence[tuple[str, int, str]], tags: Mapping[str, str]
    ) -> None:
        if tags.get("type", "").startswith("restriction"):
            self.restrictions[number] = Restriction(members, tags)


def cut_ways(elements: MapElements, places: Places, options: ReadOptions) -> ParsedStreets:
    """Cut the drivable ways where they meet, at barriers and trip ends, and at unknown nodes."""
    ends = trip_ends(options, places)
    parsed = ParsedStreets(places, ends, restrictions=list(elements.restrictions.values()))
    roadways = Roadways(options.roads)
    stretches = []
    for number, way in elements.ways.items():
        roadway = roadways.of(way.tags)
        parsed.remarks.add(roadway.remarks, number)
        if roadway.sides:
            known = _known_stretches(way.nodes, places)
            stretches += [(nodes, roadway.sides, street_name(way.tags), number) for nodes in known]
            parsed.cut_short += any(node not in places for node in way.nodes)
        else:
            parsed.not_for_cars += 1
            parsed.closed_ends |= dict.fromkeys(
                ends.intersection(way.nodes), roadway.closed_because
            )
    visits = Counter(node for nodes, *_ in stretches for node in nodes)
    parsed.node_tags = {node: tags for node, tags in elements.node_tags.items() if node in visits}
    for number, route in elements.ferries.items():
        if any(node in visits for node in route):
            parsed.remarks.add([Remark(Topic.UNUSED, "ferries")], number)
    stops = ends | {node for node, tags in parsed.node_tags.items() if "barrier" in tags}
    kinds: dict[Id, set[frozenset[tuple[float, float]]]] = defaultdict(set)
    for nodes, sides, name, number in stretches:
        points = np.array([places[node] for node in nodes], np.float64)
        steps = kilometres(points[:-1], points[1:])
        inner = (k for k in range(1, len(nodes) - 1) if visits[nodes[k]] > 1 or nodes[k] in stops)
        for first, last in pairwise([0, *inner, len(nodes) - 1]):
            for side in sides:
                order = 1 if side.forward else -1
                parsed.add(
                    street(
                        *(nodes[first], nodes[last])[::order],
                        length=float(steps[first:last].sum()),
                        speed=side.speed,
                        capacity=side.capacity,
                        name=name,
                        shape=points[first : last + 1][::order],
                        ways=(number,),
                        local=side.local,
                    )
                )
        for end in (nodes[0], nodes[-1]):
            kinds[end].add(frozenset((side.speed, side.capacity) for side in sides))
    parsed.keep = {node for node, met in kinds.items() if len(met) > 1}
    return parsed


def _known_stretches(nodes: Sequence[int], places: Places) -> Iterator[list[int]]:
    for known, run in groupby((node for node, _ in groupby(nodes)), key=places.__contains__):
        if known and len(stretch := list(run)) > 1:
            yield stretch
