"""The columns `curve`, `alpha` and `period` of a table of links.

`alpha` is also a name of BPR's B. Until rows have been split and dropped, the cells of "B" hold
whichever of the two each row's curve takes.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from eqcore.arrays import Floats
from eqcore.errors import InputError
from eqcore.io.parsing.column_names import STREETS, find_columns, spelling
from eqcore.io.parsing.columns import Columns
from eqcore.io.parsing.options import MINUTES, require_unit
from eqcore.io.parsing.text import parse_number, quoted
from eqcore.network.columns import USUAL_B, USUAL_POWER
from eqcore.network.curves import (
    AKCELIK,
    BPR,
    CONICAL,
    USUAL_PERIOD,
    curve_faults,
    curve_named,
    tells_of_bends,
)


def take_curves(links: Columns) -> None:
    """Enter the three columns, unless they mean something else, as `period` mostly does."""
    named = _column(links, "curve")
    if all(tells_of_bends(cell) for cell in set(named)):
        links.forget("curve")
        return
    links.cells["curve"], curves = named, [curve_named(cell) for cell in named]
    if AKCELIK in curves and (periods := _column(links, "period")):
        links.cells["period"] = _only(periods, [curve == AKCELIK for curve in curves])
    if set(curves) != {BPR}:
        for side in "", " AB", " BA":
            _join_alpha_and_b(links, f"B{side}", curves)


def curve_fields(links: Columns) -> dict[str, Any]:
    """`curve`, `alpha` and `period`. It leaves only BPR's own numbers in the cells of "B"."""
    curve = np.array([curve_named(cell) for cell in links.text("curve")])
    other = curve != BPR
    if not other.any():
        return {"curve": curve}
    shared = links.text("B")
    links.cells["alpha"], links.cells["B"] = _only(shared, other), _only(shared, ~other)
    alpha, period = links.numbers("alpha", 0.0, signed=True), _hours(links)
    for marked, name, remedy in curve_faults(curve, alpha, period):
        cells = links.text(name)
        cell = cells[int(marked.argmax())]
        links.fault(marked, f"has {name} {quoted(cell)}" if cell else f"has no {name}", remedy)
    powers = links.text("power")
    # Other programs keep the conical curve's b, which follows from its a, in the column `beta`.
    with np.errstate(divide="ignore", invalid="ignore"):
        implied = np.where(curve == CONICAL, (2 * alpha - 1) / (2 * alpha - 2), np.nan)
    unused = [
        row
        for row in np.flatnonzero(other).tolist()
        if _says_more(powers[row], USUAL_POWER, implied[row])
    ]
    _warn_unused(links, links.headings.get("power", ""), unused)
    links.cells["power"] = _only(powers, ~other)
    return {"curve": curve, "alpha": alpha, "period": period}


def _column(links: Columns, name: str) -> Sequence[str]:
    """The cells under this heading, which from now on counts as found."""
    places = find_columns(links.header, {name: [name]}).get(name, [])
    headings = [links.header[at] for at in places if links.header[at] in links.use.columns]
    if len(headings) > 1:
        raise InputError(f"{links.label}: {len(headings)} columns give the {name}. Keep one.")
    if not headings:
        return []
    links.headings[name] = headings[0]
    return links.use.columns[headings[0]]


def _join_alpha_and_b(links: Columns, name: str, curves: list[str]) -> None:
    """A BPR row takes its B, or failing that its alpha. Any other row takes its alpha."""
    columns, words = links.use.columns, STREETS[name]
    found = [h for h in columns if spelling(h)[0] in words and h != links.headings["to node"]]
    found.sort(key=lambda heading: words.index(spelling(heading)[0]))
    alpha = next(filter(_is_alpha, found), "")
    b = next((heading for heading in found if heading != alpha), "")
    if not found:
        return
    alphas, bs = (columns.get(heading, [""] * len(links)) for heading in (alpha, b))
    rows = list(zip(curves, alphas, bs, strict=True))
    links.cells[name] = cells = [own if c == BPR and own else a for c, a, own in rows]
    links.headings[name] = alpha or b
    for heading, given in (alpha, alphas), (b, bs):
        if heading:
            links.headings[f"source {heading}"] = heading  # so that it is no rival of the other
            links.use.taken.add(heading)
            usual = USUAL_B if heading == b else 0.0
            left = [row for row, cell in enumerate(given) if cell != cells[row]]
            kept = {row: parse_number(cells[row], "") for row in left}
            _warn_unused(links, heading, [r for r in left if _says_more(given[r], usual, kept[r])])


def _is_alpha(heading: str) -> bool:
    word = spelling(heading)[0]
    return ("alpha" in word or "α" in word) and "bpr" not in word


def _says_more(cell: str, *expected: float) -> bool:
    """Is it more than a filler: empty, 0, or about one of these numbers?"""
    if not cell:
        return False
    number = parse_number(cell.replace(",", "."), ".")
    return not any(abs(number - value) <= 0.005 * value for value in (0.0, *expected))


def _warn_unused(links: Columns, heading: str, rows: list[int]) -> None:
    if rows:
        links.warnings.append(
            f"{links.name}, line {links.lines[rows[0]]}: the link's curve does not use its "
            f"{quoted(heading)} ({len({links.lines[row] for row in rows}):,} such rows in all). "
            "BPR takes `b` and `power`, conical `alpha`, and Akçelik `alpha` and `period`."
        )


def _hours(links: Columns) -> Floats:
    unit = require_unit(links.unit("period") or "h", MINUTES, f"{links.label}: the period's unit")
    hours = links.numbers("period", 0.0, signed=True) * (MINUTES[unit] / 60)
    return np.where(links.filled("period"), hours, USUAL_PERIOD)


def _only(cells: Sequence[str], kept: Any) -> list[str]:
    return [cell if keep else "" for cell, keep in zip(cells, kept, strict=True)]
