"""movement.csv: how a junction's inbound and outbound links connect, with penalties in seconds.

The standard has no word for a ban. A table bans a turn by listing the others of its inbound link.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from math import inf, isnan

import numpy as np

from eqcore import limits
from eqcore.errors import InputError
from eqcore.io.formats.table.turns import penalty_minutes
from eqcore.io.parsing.columns import Columns
from eqcore.io.parsing.files import File
from eqcore.io.parsing.tables import read_table
from eqcore.io.parsing.text import parse_id, quoted
from eqcore.network import Id, Network
from eqcore.network.cut_off import onward_links
from eqcore.network.layout import node_positions
from eqcore.network.turn_kinds import turn_kind
from eqcore.network.turn_rows import Links, TurnFinder, TurnRow, penalties_of, turns_with
from eqcore.notices import Kind, Notice

_MOVEMENTS = {
    "from link": ("iblinkid",),
    "to link": ("oblinkid",),
    "via node": ("nodeid",),
    "penalty": ("penalty",),
    "uses": ("alloweduses",),
}
# Its own id, its lanes and its direction change no turn's time.
_DESCRIPTIVE = ("mvmt", "start", "end", "ib", "ob", "type", "lanes", "movementstr")


def with_movements(
    network: Network, file: File, closed: Collection[Id], users: Callable[[str], list[bool]]
) -> Network:
    """The network with these turns. What cannot be used costs a warning, and not the network.

    `closed` are the ids of the links that were left out. `users` says, for each class or for the
    one kind of vehicle, whether a list of uses lets it in.
    """
    try:
        table = read_table(file, _MOVEMENTS, ("from link", "to link"), limits.TURNS, margins=False)
        table.use.taken.update(h for h in table.others() if h.lower().startswith(_DESCRIPTIVE))
        penalties, warnings = _penalties(network, table, closed, users)
    except InputError as error:
        return replace(network, warnings=[*network.warnings, f"No turns were read. {error}"])
    turns = turns_with(penalties, from_network_file=True)
    return replace(network, turns=turns, warnings=[*network.warnings, *warnings])


def _penalties(
    network: Network, table: Columns, closed: Collection[Id], users: Callable[[str], list[bool]]
) -> tuple[dict[Links, float], list[str]]:
    finder, written = TurnFinder(vars(network)), list(table.text("penalty"))
    minutes = penalty_minutes(table, "s", 0.0).tolist()
    before, after, node = (
        map(parse_id, table.text(n)) for n in ("from link", "to link", "via node")
    )
    verdicts = {cell: users(cell) for cell in set(table.text("uses"))}
    allowed = [verdicts[cell] for cell in table.text("uses")]
    penalties: dict[Links, float] = {}
    faults, partial, doubtful = [], [], set()
    for row, (first, last, via) in enumerate(zip(before, after, node, strict=True)):
        if first in closed or last in closed:
            continue
        where = f"{table.name}, line {table.lines[row]}"
        try:
            if isnan(minutes[row]):
                found = quoted(written[row])
                raise InputError(f"{where}: the penalty is {found}. Give seconds, 0 or more.")
            if "" in (first, last):
                raise InputError(f"{where}: it lacks a link. Give ib_link_id and ob_link_id.")
            turns = finder.find(TurnRow(where, 0.0, ("", via, ""), (first, last)))
        except InputError as error:
            faults.append(str(error))
            doubtful.update(finder.links_named(first))
            continue
        for turn in turns:  # each lane may have a row of its own
            own = minutes[row] if any(allowed[row]) else inf
            penalties[turn] = min(own, penalties.get(turn, inf))
        if any(allowed[row]) and not all(allowed[row]):
            partial.append(where)
    warnings = list(table.warnings)
    if faults:
        warnings.append(f"Movements that could not be used: {len(faults):,}. One is in {faults[0]}")
    if partial:
        warnings.append(
            f"Movements that only some classes may make were opened to all: {len(partial):,}, "
            f"such as that in {partial[0]}."
        )
    unlisted = _unlisted(network, penalties, doubtful)
    if unlisted:
        complete = _is_complete(penalties)
        reading = (
            f"Turns that {table.name} leaves out, from a link that it lists, are banned"
            if complete
            else f"Every row of {table.name} has a penalty, so turns that it leaves out are free"
        )
        first, last = unlisted[0]
        example = f"{network.link_label(first)} -> {network.node_ids[network.head[last]]}"
        warnings.append(
            Notice(f"{reading}: {len(unlisted):,}, such as {example}.", Kind.CONVENTIONS)
        )
        penalties |= dict.fromkeys(unlisted if complete else (), inf)
    return penalties, warnings


def _is_complete(penalties: Mapping[Links, float]) -> bool:
    """A table with no free turn is a list of penalties, and not of all that may be done."""
    return 0 in penalties.values()


def _unlisted(network: Network, listed: Mapping[Links, float], doubtful: set[int]) -> list[Links]:
    """The other turns of the links that have an open one, and no row that could not be used."""
    inbound = {turn[0] for turn, penalty in listed.items() if penalty < inf} - doubtful
    return [turn for turn in _turns_from(network, inbound) if turn not in listed]


def _turns_from(network: Network, inbound: Collection[int]) -> list[Links]:
    wanted = np.isin(np.arange(network.link_count), list(inbound))
    before, after = onward_links(network.tail, network.head, wanted, network.name)
    return list(zip(before.tolist(), after.tolist(), strict=True))


def movement_columns(network: Network) -> dict[str, list[object]]:
    """Every open turn of each junction that has a penalty or a ban.

    A ban has a row, open to the use `none`, only where leaving it out would not say so.
    """
    own, tail, head = network.turns, network.tail, network.head
    junctions = head if own.no_u_turns else head[own.from_link]
    listed = penalties_of(own)
    penalties = {
        turn: inf if own.no_u_turns and tail[turn[0]] == head[turn[1]] else listed.get(turn, 0.0)
        for turn in _turns_from(network, np.flatnonzero(np.isin(head, junctions)).tolist())
    }
    leading_on = {turn[0] for turn, penalty in penalties.items() if penalty < inf}
    implied = leading_on if _is_complete(penalties) else set()
    rows = {t: time for t, time in penalties.items() if time < inf or t[0] not in implied}
    points = node_positions(network)
    return {
        "mvmt_id": list(range(1, len(rows) + 1)),
        "node_id": [network.node_ids[head[before]] for before, _ in rows],
        "ib_link_id": [network.link_ids[before] for before, _ in rows],
        "ob_link_id": [network.link_ids[after] for _, after in rows],
        "type": [turn_kind(network, points, *turn) for turn in rows],
        "penalty": [60 * time if time < inf else None for time in rows.values()],
        "allowed_uses": [None if time < inf else "none" for time in rows.values()],
    }
