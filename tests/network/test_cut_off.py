"""The search for trips that bans cut off, against walks followed one link at a time."""

import numpy as np
import pytest

from eqcore.network import Demand
from eqcore.network.cut_off import cut_pairs


def reached(fields, origin, rules, no_u_turns):
    """The nodes at which some lawful walk ends. No rule is longer than four links."""
    tail, head = fields["tail"].tolist(), fields["head"].tolist()
    waiting, seen = [(link,) for link in range(len(tail)) if tail[link] == origin], set()
    while waiting:
        walk = waiting.pop()
        if walk in seen or any(walk[skip:] in rules for skip in range(len(walk))):
            continue
        seen.add(walk)
        last = walk[-1]
        onward = [link for link in range(len(tail)) if tail[link] == head[last]]
        if fields["through"][head[last]]:
            waiting += [
                (*walk[-3:], k) for k in onward if not (no_u_turns and head[k] == tail[last])
            ]
    return {head[walk[-1]] for walk in seen}


@pytest.mark.parametrize("no_u_turns", [False, True])
def test_exactly_the_pairs_with_no_lawful_walk_are_found(no_u_turns):
    random, found = np.random.default_rng(0), 0
    origin, destination = np.divmod(np.arange(36), 6)
    demand = Demand(origin, destination, np.ones(36))
    for _ in range(40):
        tail, head = random.integers(6, size=(2, 13))
        fields = {"tail": tail, "head": head, "through": random.random(6) < 0.9}
        rules = {}
        for size in (1, 2, 2, 2, 2, 3, 3, 3, 4):
            walk = [int(random.integers(13))]
            while len(walk) < size and (tail == head[walk[-1]]).any():
                walk.append(int(random.choice(np.flatnonzero(tail == head[walk[-1]]))))
            rules[tuple(walk)] = 1.0
        lost = [
            reached(fields, start, {}, no_u_turns) - reached(fields, start, rules, no_u_turns)
            for start in range(6)
        ]
        pairs = list(zip(demand.origin.tolist(), demand.destination.tolist(), strict=True))
        cuts = list(cut_pairs(fields, demand, rules, no_u_turns))
        assert [pairs[cut.pair] for cut in cuts] == [(o, d) for o, d in pairs if d in lost[o]]
        for cut in cuts:
            start, end = pairs[cut.pair]
            assert end in reached(fields, start, rules.keys() - set(cut.broken), no_u_turns)
        found += len(cuts)
    assert found > 50
