"""A what-if's edits as flags, whose values are ids and numbers with commas between."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from eqcore.cli.flags import option, switch
from eqcore.errors import InputError

if TYPE_CHECKING:
    from eqcore.network import Network
    from eqcore.scenarios.whatif.edits import AnyEdit

_TURN, _ROAD = "FROM,VIA,TO", "FROM,TO,MINUTES,CAPACITY"
# By flag: what it takes in words, and what its cells are, in each form that it has.
_FORMS = {
    "close": ("LINK", ["link"]),
    "widen": ("LINK,FACTOR", ["link number"]),
    "toll": ("LINK,MINUTES", ["link number"]),
    "ban": (f"{_TURN} (nodes) or FROM,TO (links)", ["node node node", "link link"]),
    "allow": (f"{_TURN} (nodes) or FROM,TO (links)", ["node node node", "link link"]),
    "add": (_ROAD, ["node node number number"]),
    "add_both_ways": (_ROAD, ["node node number number"]),
}


@dataclass(frozen=True)
class EditFlags:
    """The arguments of `eqcore.what_if`."""

    close: Annotated[list[str] | None, option("LINK", "Close a link.")] = None
    widen: Annotated[list[str] | None, option("LINK,FACTOR", "Multiply a link's capacity.")] = None
    toll: Annotated[list[str] | None, option("LINK,MINUTES", "Toll a link.")] = None
    ban: Annotated[
        list[str] | None, option(_TURN, "Ban a turn, given by three nodes or by two links.")
    ] = None
    allow: Annotated[list[str] | None, option(_TURN, "Lift the network's ban on a turn.")] = None
    add: Annotated[list[str] | None, option(_ROAD, "Add a one-way road between two nodes.")] = None
    add_both_ways: Annotated[list[str] | None, option(_ROAD, "Add a two-way road.")] = None
    system_optimum: Annotated[
        bool, switch("--system-optimum", "After the edits, route everyone for the least time.")
    ] = False

    def on(self, network: "Network") -> "list[AnyEdit]":
        """Raises InputError, which names the flag."""
        from eqcore.scenarios.whatif.edits import check
        from eqcore.scenarios.whatif.naming import named_edits

        edits: list[AnyEdit] = []
        for name, (usage, forms) in _FORMS.items():
            for text in getattr(self, name) or ():
                try:
                    row = _row(network, text, usage, forms)
                    given = row if name == "close" else [row]
                    amounts = name in ("widen", "toll")
                    found = named_edits(network, {name: {row[0]: row[1]} if amounts else given})
                    for edit in found:
                        check(network, edit)
                except InputError as error:
                    raise InputError(f"--{name.replace('_', '-')} {text}: {error}") from None
                edits += found
        return edits


def _row(network: "Network", text: str, usage: str, forms: Sequence[str]) -> list[Any]:
    """As a line of CSV, so an id that holds a comma goes in double quotes."""
    cells = [cell.strip() for cell in next(csv.reader([" ".join(text.splitlines())]), [])]
    kinds = next((form.split() for form in forms if len(form.split()) == len(cells)), None)
    if kinds is None:
        raise InputError(f"Give {usage}.")
    ids, row = {"link": network.link_ids, "node": network.node_ids}, list[Any]()
    for kind, cell in zip(kinds, cells, strict=True):
        if kind in ids:
            row.append(next((each for each in ids[kind] if str(each) == cell), cell))
            continue
        try:
            row.append(float(cell))
        except ValueError:
            raise InputError(f"{cell!r} is not a number. Give {usage}.") from None
    return row
