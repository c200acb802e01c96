"""The network that every reader builds and every solve starts from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from eqcore.arrays import Flags, Floats, Ints, Texts
from eqcore.errors import InputError
from eqcore.network.classes import VehicleClass, total_demand
from eqcore.network.columns import (
    LINK_ARRAYS,
    LINK_COLUMNS,
    LINK_LISTS,
    NO_CAPACITY,
    NO_CURVE_CAPACITY,
)
from eqcore.network.curves import BPR, check_curves, congestible_links, settled_curves
from eqcore.network.demand import Demand, frozen
from eqcore.network.transit import Transit
from eqcore.network.turns import Turns

if TYPE_CHECKING:
    import networkx as nx

Id = int | str

_PAIR_ARRAYS = "origin", "destination", "trips"
_TRANSIT_ARRAYS = "origin", "destination", "minutes"


def _not_given() -> Any:
    return np.empty(0)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Network:
    """Directed links, the trips that use them, and what a map needs. Immutable and always valid.

    A link costs free_flow·(1 + b·(flow/capacity)^power) + toll_factor·toll
    + distance_factor·length + charge, in minutes, unless its `curve` is not BPR: that curve's time
    then takes the place of the first term. Link arrays keep the input's order.
    `dataclasses.replace` makes a checked variant. With classes, `demand` is the sum of theirs.
    """

    node_ids: Sequence[Id]
    tail: Ints  # position in node_ids of each link's first node
    head: Ints
    free_flow: Floats
    capacity: Floats
    demand: Demand
    b: Floats = field(default_factory=_not_given)
    power: Floats = field(default_factory=_not_given)
    length: Floats = field(default_factory=_not_given)
    length_unit: str = ""  # such as "km"; empty when the input does not say
    toll: Floats = field(default_factory=_not_given)
    charge: Floats = field(default_factory=_not_given)  # a toll that is already in minutes
    toll_factor: float = 0.0
    distance_factor: float = 0.0
    classes: Sequence[VehicleClass] = ()  # none when all vehicles are alike
    turns: Turns = field(default_factory=Turns)
    transit: Transit | None = None  # None: mode choice estimates the other mode's times
    through: Flags = field(default_factory=_not_given)  # by node: may a route cross it?
    zones: Ints = field(default_factory=_not_given)  # nodes where trips may start and end
    zone_names: Mapping[int, Id] = field(default_factory=dict)  # by node, if not the node's id
    link_ids: Sequence[Id] = ()  # 1, 2, ... when not given
    link_names: Sequence[str] = ()  # empty when not given
    coordinates: Floats | None = None  # (nodes, 2)
    geographic: bool = False  # coordinates are longitude and latitude
    shapes: Sequence[Floats] | None = None  # by link: (points, 2), from tail to head
    name: str = "network"
    credit: str = ""  # the data's source and terms, shown beside it
    warnings: Sequence[str] = ()  # sentences that every result on this network repeats
    curve: Texts = field(default_factory=_not_given)  # "bpr" if not given, "conical" or "akcelik"
    alpha: Floats = field(default_factory=_not_given)  # a conical curve's a, or Akçelik's J
    period: Floats = field(default_factory=_not_given)  # Akçelik's T, in hours

    def __post_init__(self) -> None:
        links, nodes = len(self.tail), len(self.node_ids)
        if links == 0:
            raise InputError(f"{self.name} has no links.")
        self._settle("node_ids", tuple(self.node_ids))
        self._settle("link_ids", tuple(self.link_ids) or tuple(range(1, links + 1)))
        self._settle("link_names", tuple(self.link_names) or ("",) * links)
        self._settle("warnings", tuple(self.warnings))
        for name in ("tail", "head"):
            self._settle(name, frozen(getattr(self, name), np.int32))
        for name, column in LINK_COLUMNS.items():
            values = getattr(self, name)
            if column.default is not None and not len(values):
                values = np.full(links, column.default)
            self._settle(name, frozen(values, np.float64))
        for name, values in settled_curves(self.name, links, self.curve, self.alpha, self.period):
            self._settle(name, values)
        self._settle("through", frozen(self.through if len(self.through) else [1] * nodes, bool))
        self._settle_classes()
        ends = np.union1d(self.demand.origin, self.demand.destination)
        zones = np.asarray(self.zones, np.int32)
        self._settle("zones", frozen(np.append(zones, np.setdiff1d(ends, zones)), np.int32))
        if self.coordinates is not None:
            self._settle("coordinates", frozen(self.coordinates, np.float64))
        self._check_shapes()
        self._check_values()
        self._check_turns()
        self._check_transit()

    def _settle(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _settle_classes(self) -> None:
        self._settle("classes", tuple(self.classes))
        if not self.classes:
            return
        names = [each.name.casefold() for each in self.classes]
        for each in self.classes:
            if names.count(each.name.casefold()) > 1:
                raise InputError(f"{self.name}: two classes are named {each.name}.")
            if ((each.barred < 0) | (each.barred >= self.link_count)).any():
                raise InputError(
                    f"{self.name}: {each.name} is barred from a link that is not there."
                )
        given, total = self.demand, total_demand(self.classes)
        same = (np.array_equal(getattr(given, part), getattr(total, part)) for part in _PAIR_ARRAYS)
        if len(given.trips) and not all(same):
            raise InputError(f"{self.name} has classes, so change their trips and not `demand`.")
        self._settle("demand", total)

    def _check_turns(self) -> None:
        before, after = self.turns.steps()
        named = np.append(before, after)
        if ((named < 0) | (named >= self.link_count)).any():
            raise InputError(f"{self.name}: a turn names a link that does not exist.")
        if (apart := np.flatnonzero(self.head[before] != self.tail[after])).size:
            one, other = (self.link_label(links[apart[0]]) for links in (before, after))
            raise InputError(f"{self.name}: a turn joins {one} to {other}, which do not meet.")

    def _check_transit(self) -> None:
        if self.transit is None:
            return
        origin, destination, minutes = (getattr(self.transit, part) for part in _TRANSIT_ARRAYS)
        named = np.append(origin, destination)
        if ((named < 0) | (named >= self.node_count)).any():
            raise InputError(f"{self.name}: the other mode names a node that does not exist.")
        if (bad := np.flatnonzero(~(np.isfinite(minutes) & (minutes >= 0)))).size:
            pair = self.zone_label(origin[bad[0]]), self.zone_label(destination[bad[0]])
            raise InputError(
                f"{self.name}: the other mode takes {minutes[bad[0]]:g} minutes from {pair[0]} to "
                f"{pair[1]}. Give a finite time of 0 or more, or leave the pair out."
            )

    def _check_shapes(self) -> None:
        links, nodes = self.link_count, self.node_count
        for name in (*LINK_ARRAYS, *LINK_LISTS):
            values = getattr(self, name)
            flat = name in LINK_LISTS or values.ndim == 1
            if values is not None and not (flat and len(values) == links):
                raise InputError(f"{self.name}: `{name}` needs one value for each link.")
        if self.through.shape != (nodes,):
            raise InputError(f"{self.name}: `through` needs one value for each node.")
        if len(set(self.node_ids)) != nodes:
            raise InputError(f"{self.name}: two nodes have the same id.")
        named = np.concatenate([self.tail, self.head, self.zones])
        if named.min() < 0 or named.max() >= nodes:
            raise InputError(f"{self.name}: a link or a trip names a node that does not exist.")
        if self.coordinates is not None and not (
            self.coordinates.shape == (nodes, 2) and np.isfinite(self.coordinates).all()
        ):
            raise InputError(f"{self.name}: each node needs two finite coordinates.")

    def _check_values(self) -> None:
        for name, column in LINK_COLUMNS.items():
            values = getattr(self, name)
            sound = np.isfinite(values) & (column.signed | (values >= 0))
            if (bad := np.flatnonzero(~sound)).size:
                bound = "" if column.signed else ", 0 or more"
                raise InputError(
                    f"{self.name}: link {self.link_label(bad[0])} has {column.label} "
                    f"{values[bad[0]]:g}. Give it a finite number{bound}."
                )
        if not self.is_bpr.all():
            check_curves(
                self.curve,
                self.alpha,
                self.period,
                lambda link: f"{self.name}: link {self.link_label(link)}",
            )
        if (bad := np.flatnonzero(self.congestible & (self.capacity == 0))).size:
            remedy = NO_CAPACITY if self.is_bpr[bad[0]] else NO_CURVE_CAPACITY
            raise InputError(
                f"{self.name}: link {self.link_label(bad[0])} has capacity 0. {remedy}"
            )
        if not (0 <= self.toll_factor < np.inf and 0 <= self.distance_factor < np.inf):
            raise InputError(f"{self.name}: toll and distance factors must be finite, 0 or more.")

    @property
    def link_count(self) -> int:
        return len(self.tail)

    @property
    def node_count(self) -> int:
        return len(self.node_ids)

    @cached_property
    def zone_ids(self) -> tuple[Id, ...]:
        """The id of each of `zones`. A zone with several nodes has its id at each of them."""
        return tuple(map(self.zone_label, self.zones.tolist()))

    @property
    def zone_count(self) -> int:
        return len(set(self.zone_ids))

    @cached_property
    def congestible(self) -> Flags:
        """By link: does its time grow with its flow? Other links have no capacity limit."""
        growing: Flags = frozen(
            congestible_links(self.curve, self.free_flow, self.b, self.power), bool
        )
        return growing

    @cached_property
    def is_bpr(self) -> Flags:
        """By link: is its curve BPR? Only then do its `b` and `power` count."""
        usual: Flags = frozen(self.curve == BPR, bool)
        return usual

    def zone_label(self, node: int) -> Id:
        """The id of the zone at this node."""
        return self.zone_names.get(int(node), self.node_ids[node])

    def link_label(self, link: int) -> str:
        """A link as messages name it: "12 -> 17"."""
        return f"{self.node_ids[self.tail[link]]} -> {self.node_ids[self.head[link]]}"

    @staticmethod
    def from_networkx(
        graph: "nx.Graph",
        demand: Any = None,
        *,
        classes: Any = None,
        turns: Any = None,
        no_u_turns: bool = False,
        transit: Any = None,
    ) -> "Network":
        """A network from edges with `free_flow_time` and `capacity`, and trips by pair of nodes.

        The keywords are those of `eqcore.load`, as rows and not as files.
        """
        from eqcore.network.networkx_extras import graph_turn_fields
        from eqcore.network.networkx_graphs import fields_from_graph

        network = Network(**fields_from_graph(graph, demand, classes, transit))
        return replace(network, **graph_turn_fields(graph, vars(network), turns, bool(no_u_turns)))

    def to_networkx(self) -> "nx.MultiDiGraph":
        """A graph that `from_networkx` turns back into this network."""
        from eqcore.network.networkx_graphs import graph_from_fields

        return graph_from_fields(vars(self))

    def __repr__(self) -> str:
        return (
            f"<Network {self.name!r}: {self.node_count} nodes, {self.link_count} links, "
            f"{self.zone_count} zones, {self.demand.total:g} trips>"
        )


def id_order(node: Id) -> tuple[bool, Id]:
    """A key that sorts numbers before text."""
    return isinstance(node, str), node


def graph_fields(
    tails: Sequence[Id], heads: Sequence[Id], nodes: Sequence[Id] = ()
) -> dict[str, Any]:
    """`node_ids`, `tail` and `head`. With no list of nodes, they are sorted by id."""
    nodes = nodes or sorted({*tails, *heads}, key=id_order)
    position = {node: index for index, node in enumerate(nodes)}
    return {
        "node_ids": nodes,
        "tail": np.array([position[node] for node in tails]),
        "head": np.array([position[node] for node in heads]),
    }


def select_links(network: Network, kept: Flags) -> Network:
    """The network with only these links, and all of its nodes and demand."""
    changes: dict[str, Any] = {name: getattr(network, name)[kept] for name in LINK_ARRAYS}
    for name in LINK_LISTS:
        if (values := getattr(network, name)) is not None:
            changes[name] = [values[link] for link in np.flatnonzero(kept)]
    place = np.cumsum(kept) - 1
    classes = [replace(one, barred=place[one.barred[kept[one.barred]]]) for one in network.classes]
    return replace(network, **changes, classes=classes, turns=network.turns.among(kept))


def with_classes(network: Network, classes: Sequence[VehicleClass]) -> Network:
    """The network with these classes, whose trips take the place of its own."""
    return replace(network, classes=classes, demand=Demand.none() if classes else network.demand)
