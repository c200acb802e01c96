"""A network with a scenario's edits made."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from eqcore.arrays import Flags, Floats
from eqcore.demand.pairs import ESTIMATED_TRANSIT
from eqcore.errors import InputError
from eqcore.loading.class_graphs import classes_of
from eqcore.loading.shortest.skims import unrouted_by_class
from eqcore.model import Model
from eqcore.network import Network, Turns, select_links, with_classes
from eqcore.notices import Kind, Notice
from eqcore.scenarios.routes.pairs import Pairs, by_zones, pairs_of
from eqcore.scenarios.routes.turn_counts import TurnCounter
from eqcore.scenarios.whatif.edits import Edit, NewRoad, Scenario, TurnEdit, check, new_roads
from eqcore.scenarios.whatif.roads import with_roads
from eqcore.solving.chosen_trips import transit_of
from eqcore.solving.fleet import Fleet
from eqcore.solving.generalised_cost import folded_capacities

_PAIRS_NAMED = 3


@dataclass(frozen=True, eq=False)
class Edited:
    """A network with its edits made, and what it keeps of the original."""

    network: Network
    is_open: Flags  # by link of the original, and then by new road of either side
    cut_off: Pairs  # the trips that are left out
    notes: tuple[str, ...]  # sentences, which are among the network's warnings too


def apply(network: Network, scenario: Scenario, roads: Sequence[NewRoad] | None = None) -> Edited:
    """Make the edits. Closed links go, and so do the trips that are cut off, with a note.

    `roads` are those of both sides of a comparison, so that the two number them alike.
    """
    roads = new_roads(scenario) if roads is None else roads
    built = np.array([road in scenario.edits for road in roads], bool)
    is_open = np.append(np.ones(network.link_count, bool), built)
    pairs = pairs_of(network, classes_of(network), scenario.model.demand_scale)
    lost = np.zeros(len(pairs.trips), bool)
    if not scenario.edits:
        return Edited(network, is_open, pairs.only(lost), ())
    factors, tolls = np.ones(len(is_open)), np.zeros(len(is_open))
    for edit in scenario.edits:
        check(network, edit)
        if isinstance(edit, Edit) and edit.kind == "close":
            is_open[edit.link] = False
        elif isinstance(edit, Edit):
            (factors if edit.kind == "widen" else tolls)[edit.link] = edit.amount
    notes = _about_closed_zones(network, new_roads(scenario))
    if scenario.model.objective == "system" and tolls.any():
        # The solver would take them for time, and so miss the least total time.
        tolls[:] = 0.0
        notes.append("The system optimum sets its own tolls, so those that you added are left out.")
    edited = widened(with_roads(network, roads), factors)
    turn_edits = [edit for edit in scenario.edits if isinstance(edit, TurnEdit)]
    edited = replace(edited, charge=edited.charge + tolls, turns=_turns(edited, turn_edits))
    if is_open.any() and not is_open.all():
        edited = select_links(edited, is_open)
    closes, bans = not is_open[: network.link_count].all(), any(e.kind == "ban" for e in turn_edits)
    if closes or bans:
        # Trips that never had a route are no edit's doing: the solver refuses them.
        lost = _unrouted(edited) & ~_unrouted(network) if is_open.any() else ~lost
    if lost.any():
        cause = "The edits cut" if closes and bans else f"The {'ban' if bans else 'closure'} cuts"
        cut_off = f"{cause} off {_named(network, pairs.only(lost))}."
        if lost.all():
            remedy = "lift a ban" if bans else "reopen a link"
            raise InputError(f"{cut_off} That is every trip, so {remedy}.")
        notes.append(f"{cut_off} They are left out of the totals, on both sides.")
        edited = _without(edited, lost)
    edited = replace(edited, warnings=(*network.warnings, *notes))
    if scenario.model.mode_noise and network.transit is None:
        edited = _with_other_mode_of(network, edited)
    return Edited(edited, is_open, pairs.only(lost), tuple(notes))


def widened(network: Network, factors: Floats) -> Network:
    """The network with each link's capacity multiplied, wherever its file keeps that."""
    if folded_capacities(network) is None:
        return replace(network, capacity=network.capacity * factors)
    capacity = network.capacity * np.where(network.is_bpr, 1.0, factors)
    return replace(network, capacity=capacity, b=network.b / factors**network.power)


def _with_other_mode_of(original: Network, edited: Network) -> Network:
    """The estimate follows the roads, so made afresh it would have a new road speed up the bus."""
    estimate = Notice(ESTIMATED_TRANSIT, Kind.ESTIMATED_TRANSIT)
    transit = transit_of(Fleet(original, Model()))
    return replace(edited, transit=transit, warnings=(*edited.warnings, estimate))


def _turns(network: Network, edits: Sequence[TurnEdit]) -> Turns:
    turns = network.turns
    if not edits:
        return turns
    before, after, penalty = turns.from_link.tolist(), turns.to_link.tolist(), turns.penalty
    if turns.no_u_turns and any(edit.kind == "allow" for edit in edits):
        every = TurnCounter(network)  # to lift the ban on one U-turn, list all of them
        before, after, penalty = every.from_link.tolist(), every.to_link.tolist(), every.penalties()
        turns = replace(turns, no_u_turns=False)
    listed = dict(zip(zip(before, after, strict=True), penalty.tolist(), strict=True))
    listed |= {(e.from_link, e.to_link): np.inf if e.kind == "ban" else 0.0 for e in edits}
    from_link, to_link = np.array(list(listed)).T
    penalty = np.array(list(listed.values()))
    return replace(
        turns, from_link=from_link, to_link=to_link, penalty=penalty, from_network_file=False
    )


def _about_closed_zones(network: Network, roads: Sequence[NewRoad]) -> list[str]:
    ends = dict.fromkeys(node for road in roads for node in (road.tail, road.head))
    return [
        f"Routes do not pass through the zone at node {network.node_ids[node]}, "
        "so a new road there serves only that zone's own trips."
        for node in ends
        if not network.through[node]
    ]


def _unrouted(network: Network) -> Flags:
    """By class and pair."""
    each = unrouted_by_class(network)
    return np.concatenate([np.isin(np.arange(len(own.demand.trips)), cut) for own, cut in each])


def _without(network: Network, lost: Flags) -> Network:
    classes = classes_of(network)
    parts = np.split(lost, np.cumsum([len(own.demand.trips) for own in classes])[:-1])
    kept = {
        own.name: replace(own, demand=replace(own.demand, trips=own.demand.trips * ~part))
        for own, part in zip(classes, parts, strict=True)
    }
    if not network.classes:
        return replace(network, demand=kept[classes[0].name].demand)
    return with_classes(network, [kept.get(own.name, own) for own in network.classes])


def _named(network: Network, lost: Pairs) -> str:
    pairs = by_zones(network, lost, {"trips": lost.trips})
    pairs = pairs.sort_values("trips", ascending=False, kind="stable")
    named = ", ".join(
        f"from {pair['origin']} to {pair['destination']}"
        + (f" ({pair['class']})" if network.classes else "")
        for pair in pairs[:_PAIRS_NAMED].to_dict("records")
    )
    if (more := len(pairs) - _PAIRS_NAMED) > 0:
        named += f", and between {more:,} more {'pair' if more == 1 else 'pairs'} of zones"
    trips = pairs.trips.sum()
    count = f"{trips:,.0f}" if trips >= 100 else f"{trips:.3g}"
    return f"{count} trips: {named}"
