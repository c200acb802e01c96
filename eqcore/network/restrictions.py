"""A network's turns and barred links, put together so that every trip keeps a route."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

from eqcore.errors import InputError
from eqcore.network.demand import Demand
from eqcore.network.turn_rows import Links, TurnRow, match_turns, penalties_of, turns_with
from eqcore.network.turns import Turns
from eqcore.notices import Kind, Notice

# What breaking a rule costs. A ban of the network's file gives way before one of the user's,
# and a barred link is blamed only where lifting every ban would not help.
_YIELDING, _FIRM, _BARRED = 1.0, 1e4, 1e8


def turn_fields(
    fields: Mapping[str, Any],
    rows: Sequence[TurnRow],
    *,
    no_u_turns: bool = False,
    link_places: Sequence[str] = (),
) -> dict[str, Any]:
    """`turns` and `warnings` for the other fields of a `Network`, with the rows added to its turns.

    Where a pair is cut off, a ban that came with the network's file is lifted, with a warning.
    Any other ban, or a barred link, is refused. `link_places` says where each link is listed.
    """
    own: Turns = fields["turns"]
    listed = match_turns(fields, rows) if rows else {}
    penalties = penalties_of(own) | {turn: row.penalty for turn, row in listed.items()}
    no_u_turns |= own.no_u_turns
    bans = {
        turn: _YIELDING if own.from_network_file and turn not in listed else _FIRM
        for turn, penalty in penalties.items()
        if penalty == inf
    }
    lifted: list[Links] = []
    drivers = [(f" of the class {c.name}", c.demand, c.barred) for c in fields.get("classes", ())]
    for whose, demand, barred in drivers or [("", fields["demand"], ())]:
        closed = {(int(link),): _BARRED for link in barred}
        while rules := bans | closed:
            from eqcore.network.cut_off import cut_pairs  # slow to import

            in_the_way = dict[Links, None]()
            for cut in cut_pairs(fields, demand, rules, no_u_turns):
                if firm := [rule for rule in cut.broken if rules[rule] >= _FIRM]:
                    trips = _trips_label(fields, demand, cut.pair, whose)
                    worst = max(firm, key=rules.__getitem__)
                    raise _cut_off(fields, worst, trips, listed, link_places, no_u_turns)
                in_the_way |= dict.fromkeys(cut.broken)
            if not in_the_way:
                break
            lifted += in_the_way
            for turn in in_the_way:
                del bans[turn], penalties[turn]
    warnings = list(fields.get("warnings", ()))
    if lifted:
        warnings.append(
            "Banned turns of the network's file were allowed, because trips would have no route "
            f"without them: {len(lifted):,}, such as {_way_label(fields, lifted[0])}."
        )
    own_alone = own.from_network_file and not listed and no_u_turns == own.no_u_turns
    applied = (penalties.keys() - listed.keys()) if own.from_network_file else ()
    if applied and not own_alone:  # a solve counts them only while they are all that there is
        sentence = (
            f"Turn bans and penalties of the network's file that apply beside yours: "
            f"{len(applied):,}."
        )
        warnings.append(Notice(sentence, Kind.OWN_TURNS, count=len(applied)))
    turns = turns_with(penalties, no_u_turns=no_u_turns, from_network_file=own_alone)
    return {"turns": turns, "warnings": warnings}


def _way_label(fields: Mapping[str, Any], links: Links) -> str:
    nodes = [fields["tail"][links[0]], *(fields["head"][link] for link in links)]
    return " -> ".join(str(fields["node_ids"][node]) for node in nodes)


def _trips_label(fields: Mapping[str, Any], demand: Demand, pair: int, whose: str) -> str:
    origin, destination = (
        fields["zone_names"].get(node, fields["node_ids"][node])
        for node in (int(demand.origin[pair]), int(demand.destination[pair]))
    )
    return f"the {demand.trips[pair]:,.8g} trips{whose} from {origin} to {destination}"


def _cut_off(
    fields: Mapping[str, Any],
    rule: Links,
    trips: str,
    listed: Mapping[Links, TurnRow],
    link_places: Sequence[str],
    no_u_turns: bool,
) -> InputError:
    way, name = _way_label(fields, rule), fields.get("name", "network")
    if len(rule) == 1:
        return InputError(
            f"{link_places[rule[0]] if link_places else name}: {trips} have no route, because "
            f"they may not use the link {way}. Add the class to its allowed_uses, or remove "
            "these trips."
        )
    u_turns = ", allow U-turns" if no_u_turns else ""
    return InputError(
        f"{listed[rule].where if rule in listed else name}: banning the turn {way} leaves {trips} "
        f"with no route. Give it a penalty instead{u_turns}, or remove these trips."
    )
