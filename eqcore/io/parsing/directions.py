"""From rows that may stand for a whole street to one row for each directed link."""

import numpy as np

from eqcore import limits
from eqcore.arrays import Flags
from eqcore.io.parsing.column_names import SIDED
from eqcore.io.parsing.columns import Columns
from eqcore.io.parsing.conventions import Conventions
from eqcore.io.parsing.options import ReadOptions
from eqcore.io.parsing.text import parse_id, parse_number, quoted
from eqcore.network.turn_rows import REVERSE


def one_way_rows(links: Columns, conventions: Conventions, options: ReadOptions) -> Columns:
    """A two-way row becomes two: its way back follows it, with the id `ID reverse`."""
    forward, backward = _ways(links, conventions, options)
    links.check()
    ids = links.text("link id")
    if (two_way := forward & backward).any():
        rows = list(zip(ids, links.text("from node"), links.text("to node"), strict=True))
        listed = {row for row in rows if row[0] and row[1] != row[2]}
        twinned = two_way & np.array([(link, b, a) in listed for link, a, b in rows])
        if twinned.any():
            backward = backward & ~twinned
            what = "a two-way row is one link where its way back has a row with the same id"
            conventions.apply(what, "give the rows different ids to keep both")
    row, back = np.nonzero(np.column_stack([forward, backward]))
    limits.LINKS.check(len(row), links.label)
    table = links.rows(row.tolist()) if backward.any() else links
    turned = back.astype(bool).tolist()
    for name in SIDED:
        _merge_sides(table, name, turned)
    if backward.any():
        ends = table.cells["from node"], table.cells["to node"]
        for name, (own, other) in (("from node", ends), ("to node", ends[::-1])):
            table.cells[name] = [b if t else a for a, b, t in zip(own, other, turned, strict=True)]
        table.cells["link id"] = [
            f"{parse_id(ids[at])}{REVERSE}" if reverse and forward[at] else ids[at]
            for at, reverse in zip(row.tolist(), turned, strict=True)
        ]
    return table


def _ways(links: Columns, conventions: Conventions, options: ReadOptions) -> tuple[Flags, Flags]:
    """By row: does it run from its first node to its second, and the other way?"""
    forward, backward = np.ones(len(links), bool), np.zeros(len(links), bool)
    links.pass_over("dir_flag")  # unless it is read below, it only turns a link's shape
    if options.one_way_rows:
        links.pass_over("directed", "direction")
        return forward, backward
    flag = "--one-way-rows"
    if "direction" in links and conventions.tool.two_way_flag:
        cells, heading = links.text("direction"), quoted(links.headings["direction"])
        codes = np.array([parse_number(cell, ".") for cell in cells])
        remedy = "Write 0 for both ways, 1 for forward or -1 for backward."
        unknown = ~np.isin(codes, (0, 1, -1))
        links.fault(unknown, lambda row: f"has {heading} {quoted(cells[row])}", remedy)
        conventions.apply(f"{heading} 0 is both ways, and -1 is backward", flag)
        return codes != -1, codes != 1
    if sided := [name for name in links.cells if name.endswith(" BA") and name in links]:
        conventions.apply("a row with values for B to A runs both ways", flag)
        return forward, np.any([links.filled(name) for name in sided], axis=0)
    backward = ~links.flags("directed", default=True)
    if "dir_flag" in links:
        codes = np.array([parse_id(cell) for cell in links.text("dir_flag")], object)
        unsaid = ~links.filled("directed")
        both = unsaid & ((codes == 0) | (codes == 2))
        if conventions.tool.two_way_flag:
            backward |= both
            if both.any():
                conventions.apply("a row with dir_flag 0 or 2 is two-way", flag)
            if (unsaid & (codes == -1)).any():
                conventions.apply("dir_flag -1 turns only a shape", "swap the nodes to turn a link")
        elif both.any() and options.conventions is None:
            conventions.apply("rows with dir_flag 0 are one-way", "--conventions dtalite")
    return forward, backward


def _merge_sides(table: Columns, name: str, turned: list[bool]) -> None:
    """Each row's value is that of its own direction, or else the one for both."""
    sides = [side for side in (f"{name} AB", f"{name} BA") if side in table.cells]
    if not sides:
        return
    empty = [""] * len(table)
    ab, ba, both = (table.cells.get(key, empty) for key in (f"{name} AB", f"{name} BA", name))
    rows = zip(ab, ba, both, turned, strict=True)
    table.cells[name] = [(back if reverse else on) or usual for on, back, usual, reverse in rows]
    headings = [table.headings[key] for key in (*sides, name) if key in table.headings]
    table.merge(name, headings)
