"""Trips that have a route along the links, but none that keeps to the bans and the barred links."""

from collections.abc import Iterator, Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, dijkstra

from eqcore import limits
from eqcore.arrays import Flags, Ints
from eqcore.network.demand import Demand
from eqcore.network.graphs import largest_strong_component
from eqcore.network.turn_rows import Links

Rules = Mapping[Links, float]  # what breaking each costs; a barred link is a rule of one link

_STEP = 1e-7  # the cost of a lawful step, far below that of any rule


class Cut(NamedTuple):
    pair: int  # its position in the demand
    broken: list[Links]  # the rules in the way of its most lawful route


class _Moves:
    """A graph whose paths are routes, and whose arcs cost what the rules that they break do.

    A state is the last link of a route, or its last few where those begin a longer rule. After
    the states come two vertices for each node: one to leave it, and one to end there.
    """

    def __init__(self, fields: Mapping[str, Any], rules: Rules, no_u_turns: bool) -> None:
        tail, head, through = fields["tail"], fields["head"], fields["through"]
        begun = sorted({rule[:size] for rule in rules for size in range(2, len(rule))})
        self._links, self._begun, self._rules = len(tail), begun, rules
        self._state = {links: len(tail) + at for at, links in enumerate(begun)}
        last = np.append(np.arange(len(tail)), np.array([links[-1] for links in begun], int))
        self.leave, self.end = len(last), len(last) + len(through)
        watched = np.full(len(through), no_u_turns)
        watched[head[[link for rule in rules for link in rule[:-1]]]] = True
        at = head[last]
        state, link = onward_links(tail, at, (watched & through)[at], fields.get("name", ""))
        if no_u_turns:
            state, link = (part[head[link] != tail[last[state]]] for part in (state, link))
        toll = np.full(len(tail), _STEP)
        for rule, price in rules.items():
            toll[rule[0]] += price if len(rule) == 1 else 0
        target, cost = link.copy(), toll[link]
        ruled = np.isin(last[state], [link for rule in rules for link in rule[:-1]])
        for arc in np.flatnonzero(ruled).tolist():
            ends = self._ends(int(state[arc]), int(link[arc]))
            target[arc] = next((self._state[e] for e in ends if e in self._state), link[arc])
            cost[arc] = _STEP + sum(rules.get(end, 0) for end in ends)
        states, free = np.arange(len(last)), np.flatnonzero((through & ~watched)[at])
        self.start: Any = np.concatenate([state, self.leave + tail, free, states])
        self.stop: Any = np.concatenate(
            [target, states[: len(tail)], self.leave + at[free], self.end + at]
        )
        self.cost = np.concatenate([cost, toll, np.full(len(free) + len(last), _STEP)])
        self.size = self.end + len(through)

    def _taken(self, state: int) -> Links:
        return (state,) if state < self._links else self._begun[state - self._links]

    def _ends(self, state: int, link: int) -> list[Links]:
        """The endings of a route that goes on along this link, the longest first."""
        taken = (*self._taken(state), link)
        return [taken[skip:] for skip in range(len(taken))]

    def matrix(self, arcs: Any = slice(None)) -> csr_array:
        ends = self.start[arcs], self.stop[arcs]
        return csr_array((self.cost[arcs], ends), shape=(self.size, self.size))

    def broken(self, before: Ints, vertex: int) -> list[Links]:
        """The rules that the path to this vertex breaks, given each vertex's predecessor."""
        found: list[Links] = []
        while (earlier := int(before[vertex])) >= 0:
            if vertex < self.leave:
                link = self._taken(vertex)[-1]
                ends = self._ends(earlier, link) if earlier < self.leave else [(link,)]
                found += [end for end in ends if end in self._rules]
            vertex = earlier
        return found[::-1]


def onward_links(tail: Ints, nodes: Ints, wanted: Flags, label: str) -> tuple[Ints, Ints]:
    """Each wanted place in `nodes`, once for each link that leaves its node; and those links."""
    order = np.argsort(tail, kind="stable")
    first, beyond = np.searchsorted(tail[order], [nodes, nodes + 1])
    count = np.where(wanted, beyond - first, 0)
    limits.TURNS.check(count.sum(), label)
    place = np.repeat(np.arange(len(nodes), dtype=np.int32), count)
    return place, order[np.arange(len(place)) + (first - count.cumsum() + count)[place]]


def cut_pairs(
    fields: Mapping[str, Any], demand: Demand, rules: Rules, no_u_turns: bool
) -> Iterator[Cut]:
    """Among the fields of a `Network`. A pair with no route even without the rules is not one."""
    if not (rules and len(demand.trips)):
        return
    moves = _Moves(fields, rules, no_u_turns)
    lawful = moves.cost < 2 * _STEP
    graph = moves.matrix(lawful)
    # Most trips can go by way of one central state, which two searches show for all of them.
    centre = largest_strong_component(moves.start[lawful], moves.stop[lawful], moves.size).argmax()
    onward, inward = (breadth_first_order(way, centre, True, False) for way in (graph, graph.T))
    origins, ends = moves.leave + demand.origin, moves.end + demand.destination
    doubtful = np.flatnonzero(~(np.isin(origins, inward) & np.isin(ends, onward)))
    priced = moves.matrix()
    for pairs in np.split(doubtful, np.flatnonzero(np.diff(origins[doubtful])) + 1):
        if len(pairs):
            cost, before = dijkstra(priced, indices=origins[pairs[0]], return_predecessors=True)
            least = cost[ends[pairs]]
            for pair in pairs[(least >= 1) & (least < inf)].tolist():
                if broken := moves.broken(before, int(ends[pair])):
                    yield Cut(pair, broken)
