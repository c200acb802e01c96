"""Conversion between a NetworkX graph and the fields of a `Network`, by name."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import networkx as nx
import numpy as np

from eqcore.errors import InputError
from eqcore.network.classes import allowed_uses
from eqcore.network.columns import CURVE_ARRAYS, LINK_COLUMNS, LINK_LISTS, LinkColumn
from eqcore.network.curves import AKCELIK, BPR, CONICAL, USUAL_PERIOD, curve_named, tells_of_bends
from eqcore.network.demand import Demand, given_demand, unread_columns
from eqcore.network.networkx_extras import Edge, by_pair, class_fields, given_transit, graph_extras

_GRAPH_FIELDS = (
    "name",
    "credit",
    "warnings",
    "toll_factor",
    "distance_factor",
    "length_unit",
    "geographic",
)
_ALPHA = LinkColumn("alpha", None, ("alpha",))
_PERIOD = LinkColumn("period", USUAL_PERIOD, ("period",))


def graph_from_fields(fields: Mapping[str, Any]) -> nx.MultiDiGraph:
    """One edge a link. `graph.graph["demand"]` maps (origin, destination) to trips."""
    ids, demand = fields["node_ids"], fields["demand"]
    graph = nx.MultiDiGraph(**{name: fields[name] for name in _GRAPH_FIELDS})
    graph.graph |= {"demand": by_pair(ids, demand, demand.trips), **graph_extras(fields)}
    graph.graph["estimated"] = demand.estimated
    for node, through in zip(ids, fields["through"].tolist(), strict=True):
        graph.add_node(node, through=through)
    for zone in fields["zones"].tolist():
        graph.nodes[ids[zone]]["zone"] = fields["zone_names"].get(zone, ids[zone])
    if fields["coordinates"] is not None:
        for node, (x, y) in zip(ids, fields["coordinates"].tolist(), strict=True):
            graph.nodes[node].update(x=x, y=y)
    columns = {c.edge_attributes[0]: fields[name].tolist() for name, c in LINK_COLUMNS.items()}
    columns |= {key: fields[name] for name, key in LINK_LISTS.items() if fields[name] is not None}
    columns["position"] = range(len(fields["tail"]))
    uses = allowed_uses(fields["classes"])
    for link, (tail, head) in enumerate(zip(fields["tail"], fields["head"], strict=True)):
        data = {name: column[link] for name, column in columns.items()}
        if (curve := str(fields["curve"][link])) != BPR:
            data |= {"curve": curve, "alpha": float(fields["alpha"][link])}
        if curve == AKCELIK:
            data["period"] = float(fields["period"][link])
        if link in uses:
            data["allowed_uses"] = uses[link]
        graph.add_edge(ids[tail], ids[head], **data)
    return graph


def fields_from_graph(graph: nx.Graph, demand: Any, classes: Any, transit: Any) -> dict[str, Any]:
    """An undirected edge becomes two links. What is None is taken from `graph.graph`."""
    if not isinstance(graph, nx.Graph):
        raise InputError(f"A {type(graph).__name__} is not a graph. Give a NetworkX graph.")
    position = {node: index for index, node in enumerate(graph)}
    nodes = [attributes for _, attributes in graph.nodes(data=True)]
    edges = list(graph.edges(data=True))
    if not graph.is_directed():
        edges = [link for u, v, data in edges for link in ((u, v, data), (v, u, data))]
    # NetworkX groups edges by their first node, which loses the order of the input.
    if all(isinstance(data.get("position"), Integral) for _, _, data in edges):
        edges.sort(key=lambda edge: edge[2]["position"])
    curves, edges = _take_curves(edges)
    links = [data for _, _, data in edges]
    fields: dict[str, Any] = {f: graph.graph[f] for f in _GRAPH_FIELDS if graph.graph.get(f)}
    fields |= {f: np.array([_number(edge, c) for edge in edges]) for f, c in LINK_COLUMNS.items()}
    if str(graph.graph.get("crs")).lower() == "epsg:4326":
        fields["geographic"] = True
    if graph.is_directed() and all("link_id" in link for link in links):
        fields["link_ids"] = [_id(link["link_id"]) for link in links]
    if graph.is_directed() and all("shape" in link for link in links):
        fields["shapes"] = [np.asarray(link["shape"], float) for link in links]
    zones = {index: _id(node["zone"]) for index, node in enumerate(nodes) if "zone" in node}
    travellers, warnings = _travellers(graph, edges, position, demand, classes)
    fields |= travellers
    fields["warnings"] = [*fields.get("warnings", ()), *_unread(links), *warnings]
    if (times := graph.graph.get("transit") if transit is None else transit) is not None:
        fields["transit"] = given_transit(times, position)
    return dict(
        node_ids=[_id(node) for node in graph],
        tail=np.array([position[tail] for tail, _, _ in edges]),
        head=np.array([position[head] for _, head, _ in edges]),
        link_names=[str(link.get("name", "")) for link in links],
        through=np.array([_through(*node) for node in graph.nodes(data=True)], bool),
        zones=np.array(list(zones), np.int32),
        zone_names=zones,
        coordinates=_coordinates(nodes),
        **fields | curves,
    )


def _travellers(
    graph: nx.Graph, edges: list[Edge], position: Mapping[Hashable, int], demand: Any, classes: Any
) -> tuple[dict[str, Any], list[str]]:
    """`demand` and `classes`, and warnings. Either one, if given, replaces both of the graph's."""
    if demand is not None and classes is not None:
        raise InputError("Each class has its own trips. Give `demand` or `classes`, not both.")
    estimated, warnings = False, []
    if demand is None and classes is None:
        demand, classes = graph.graph.get("demand"), graph.graph.get("classes") or None
        estimated = bool(graph.graph.get("estimated"))
    elif classes is None and graph.graph.get("classes"):
        warnings.append("The demand that was given replaces the classes of the graph.")
    fields: dict[str, Any] = {"demand": Demand.none()}
    if classes is not None:
        fields["classes"], warnings = class_fields(classes, edges, position, estimated=estimated)
    if classes is None or demand is not None:
        fields["demand"] = replace(given_demand(demand, position), estimated=estimated)
    return fields, [*warnings, *unread_columns(demand)]


def _take_curves(edges: list[Any]) -> tuple[dict[str, Any], list[Any]]:
    """The fields of the curves, and the edges without the attributes that gave them."""
    if all(tells_of_bends(data.get("curve", "")) for _, _, data in edges):
        return {}, edges
    names, alpha, period, rest = [], [], [], []
    for tail, head, given in edges:
        data = {key: value for key, value in given.items() if not _is_gap(key, value)}
        name, edge = curve_named(data.pop("curve", "")), (tail, head, data)
        names.append(name)
        alpha.append(_number(edge, _ALPHA) if name in (CONICAL, AKCELIK) else 0.0)
        period.append(_number(edge, _PERIOD) if name == AKCELIK else USUAL_PERIOD)
        data.pop("period", None)
        if name != BPR:  # on a BPR edge it is a name of B
            data.pop("alpha", None)
        rest.append(edge)
    return {"curve": names, "alpha": alpha, "period": period}, rest


def _is_gap(key: str, value: object) -> bool:
    """A graph made from a table has NaN for the parameters that an edge's curve does not take."""
    parameter = key in (*CURVE_ARRAYS, "b", "B", "power", "beta")
    return parameter and isinstance(value, float) and bool(np.isnan(value))


def _id(value: Hashable) -> int | str:
    return int(value) if isinstance(value, Integral) else str(value)


def _through(node: Hashable, attributes: Mapping[str, Any]) -> bool:
    value = attributes.get("through", True)
    if not isinstance(value, Real | np.bool_) or value not in (0, 1):
        raise InputError(
            f"The node {node} has `through` {value!r}, a {type(value).__name__}. "
            "Give it True or False, without quotation marks."
        )
    return bool(value)


def _unread(links: list[dict[str, Any]]) -> list[str]:
    """A number on an edge was probably meant to count."""
    known = {name for column in LINK_COLUMNS.values() for name in column.edge_attributes}
    known |= {*LINK_LISTS.values(), "position", "osmid", "id"}
    left = {
        str(k) for link in links for k, v in link.items() if k not in known and isinstance(v, Real)
    }
    names = ", ".join(f"`{name}`" for name in sorted(left)[:12])
    return [f"The edges have attributes that were not read: {names}."] if left else []


def _number(edge: tuple[Hashable, Hashable, Mapping[str, Any]], column: LinkColumn) -> float:
    tail, head, data = edge
    names = column.edge_attributes
    given = [name for name in names if name in data]
    if any(data[name] != data[given[0]] for name in given[1:]):
        raise InputError(
            f"The edge {tail} -> {head} has both `{given[0]}` and `{given[1]}`, which are two "
            "names of one number. Keep one."
        )
    value = data[given[0]] if given else column.default
    try:
        return float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        found = f"no `{names[0]}`" if value is None else f"`{names[0]}` {value!r}"
        raise InputError(f"The edge {tail} -> {head} has {found}. Give it a number.") from None


def _coordinates(nodes: list[dict[str, Any]]) -> np.ndarray | None:
    if not all("pos" in node or {"x", "y"} <= node.keys() for node in nodes):
        return None
    try:
        return np.array([n["pos"] if "pos" in n else (n["x"], n["y"]) for n in nodes], float)
    except (TypeError, ValueError):
        raise InputError("A node's `x`, `y` or `pos` is not numeric. Give two numbers.") from None
