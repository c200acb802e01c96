"""A graph whose routes obey a network's turns.

A node of it is a junction, together with as much of the way there as the turns ahead depend on.
For most that is nothing, so they stay one node. Every arc crosses exactly one link, and also pays
for the turn into it. So H counts links here as it does without turns.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats, Index, Ints, Offsets
from eqcore.loading.graph import arrival_nodes
from eqcore.network import Network


class TurnGraph(NamedTuple):
    """Routes start at the network's own nodes, which keep their numbers."""

    tail: Offsets  # by arc
    head: Offsets
    link: Offsets
    penalty: Floats
    nodes: int
    arrival: Index  # by node of the network: where routes to a zone there end


def turn_graph(network: Network) -> TurnGraph:
    arrival = arrival_nodes(network).astype(np.int64)
    junctions = network.node_count + int((~network.through).sum())
    links, sequences = np.arange(network.link_count), network.turns.banned_sequences
    before, after = _all_turns(network)
    penalty = _penalties(network, before, after)
    starts = np.array([each[0] for each in sequences], np.int64)
    remembered = np.union1d(before[penalty > 0], starts)
    reaches = arrival[network.head]  # by link: the node at its end, if nothing before it matters
    reaches[remembered] = junctions + np.arange(len(remembered))
    nodes = junctions + len(remembered)

    own = np.isin(before, remembered)
    tail = np.append(network.tail.astype(np.int64), reaches[before[own]])
    link = np.append(links, after[own])
    paid = np.append(np.zeros(len(links)), penalty[own])
    graph = TurnGraph(tail, reaches[link], link, paid, nodes, arrival.astype(np.uint32))
    if sequences:
        graph = _with_sequences(network, graph, reaches)
    allowed = np.isfinite(graph.penalty)
    # A junction at which every arrival is remembered is of use only to trips that start there.
    entered = np.isin(graph.tail, np.append(graph.head[allowed], network.zones))
    return _with_ends(network, _only(graph, np.flatnonzero(allowed & entered)), junctions)


def _only(graph: TurnGraph, arcs: Offsets) -> TurnGraph:
    tail, head, link, penalty, nodes, arrival = graph
    return TurnGraph(tail[arcs], head[arcs], link[arcs], penalty[arcs], nodes, arrival)


def _all_turns(network: Network) -> tuple[Offsets, Offsets]:
    """Every two links that a route could take in a row if there were no bans, in order."""
    leaving = np.argsort(network.tail, kind="stable")
    degree = np.bincount(network.tail, minlength=network.node_count)
    count = (degree * network.through)[network.head]
    before = np.repeat(np.arange(network.link_count), count)
    place = np.arange(len(before)) - (np.cumsum(count) - count)[before]
    return before, leaving[(np.cumsum(degree) - degree)[network.head[before]] + place]


def _penalties(network: Network, before: Offsets, after: Offsets) -> Floats:
    def keys(one: Offsets | Ints, other: Offsets | Ints) -> Offsets:
        return one.astype(np.int64) << 32 | other

    turns, penalty = network.turns, np.zeros(len(before))
    crossed = network.through[network.head[turns.from_link]]
    places = np.searchsorted(keys(before, after), keys(turns.from_link, turns.to_link)[crossed])
    penalty[places] = turns.penalty[crossed]
    if turns.no_u_turns:
        penalty[network.head[after] == network.tail[before]] = np.inf
    return penalty


def _with_sequences(network: Network, graph: TurnGraph, reaches: Offsets) -> TurnGraph:
    """Add a node for each way to be two or more links into a banned sequence.

    After each link, a route is at the node of the longest such way that it ends with.

    Aho and Corasick (1975), "Efficient string matching: an aid to bibliographic search".
    """
    banned = set(network.turns.banned_sequences)
    ways = sorted({links[:length] for links in banned for length in range(2, len(links))})
    node_of = {way: graph.nodes + number for number, way in enumerate(ways)}
    onward: dict[int, list[int]] = defaultdict(list)
    for arc in np.flatnonzero(np.isin(graph.tail, reaches[[way[-1] for way in ways]])).tolist():
        onward[int(graph.tail[arc])].append(arc)
    tails, heads, copied = [], [], []
    for way, node in node_of.items():
        for arc in onward[int(reaches[way[-1]])]:
            endings = [(*way[first:], int(graph.link[arc])) for first in range(len(way))]
            if banned.isdisjoint(endings):
                longest = next((node_of[each] for each in endings if each in node_of), None)
                tails.append(node)
                heads.append(int(graph.head[arc]) if longest is None else longest)
                copied.append(arc)
    head = graph.head.copy()
    entries = {(int(reaches[way[0]]), way[1]): node_of[way] for way in ways if len(way) == 2}
    for arc in np.flatnonzero(np.isin(graph.tail, [tail for tail, _ in entries])).tolist():
        head[arc] = entries.get((int(graph.tail[arc]), int(graph.link[arc])), head[arc])
    return _only(graph, np.array([*range(len(head)), *copied]))._replace(
        tail=np.append(graph.tail, np.array(tails, np.int64)),
        head=np.append(head, np.array(heads, np.int64)),
        nodes=graph.nodes + len(ways),
    )


def _with_ends(network: Network, graph: TurnGraph, junctions: int) -> TurnGraph:
    """A zone that has become several nodes gets one more, where all routes to it end."""
    junction = network.head[graph.link]
    split = np.intersect1d(junction[graph.head >= junctions], network.zones)
    arrival, arcs = graph.arrival.copy(), len(graph.link)
    arrival[split] = graph.nodes + np.arange(len(split))
    last = np.flatnonzero(np.isin(junction, split))
    return _only(graph, np.append(np.arange(arcs), last))._replace(
        head=np.append(graph.head, arrival[junction[last]]),
        nodes=graph.nodes + len(split),
        arrival=arrival,
    )
