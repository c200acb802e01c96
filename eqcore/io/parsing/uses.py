"""Which rows of a link table are roads that the assigned vehicles may use."""

import re

import numpy as np

from eqcore.arrays import Flags
from eqcore.errors import InputError
from eqcore.io.parsing import ledger
from eqcore.io.parsing.columns import Columns
from eqcore.io.parsing.conventions import Conventions
from eqcore.io.parsing.options import ReadOptions
from eqcore.io.parsing.text import listed, quoted
from eqcore.network import Demand, VehicleClass
from eqcore.network.class_uses import (
    CARS,
    EVERY,
    ClassUses,
    Groups,
    is_known,
    uses_in,
    with_members,
)
from eqcore.notices import Kind, Notice

_NOT_ROADS = re.compile(
    r"(foot|cycle|bike|bridle|bus|rail|tram|walk|aero|sub)[ _]?(way|path)|path|pedestrian|steps|"
    r"sidewalk|crosswalk|crossing|trail|(light[ _])?rail|tram|walk|bike|(shared|multi).use.path|"
    r"bus([ _]?(lane|only))?|closed|construction|proposed"
)


def open_rows(
    links: Columns,
    conventions: Conventions,
    options: ReadOptions,
    groups: Groups | None = None,
    no_lanes: Flags | bool = False,
) -> tuple[Columns, list[str], list[VehicleClass]]:
    """The table without the closed rows, what to say about them, and the classes, as yet
    without trips, with the rows that each may not use.

    A row's list of uses decides. Without one, a kind such as `footway` closes it to cars.
    With classes, a row stays if any of them may use it.
    """
    cells, kinds, use = links.text("uses"), links.text("class"), options.use
    if use == "all":
        return links, [], []
    letters = conventions.tool.mode_letters or links.headings.get("uses", "").lower() == "modes"
    if options.classes:
        names = [row.name for row in options.classes]
        return _open_to_classes(
            links, names, ClassUses(names, groups or {}, letters=letters), no_lanes
        )
    uses = {cell: _expanded(cell, groups or {}, letters) for cell in set(cells) if cell}
    if use is not None and not any(use in found for found in uses.values()):
        raise InputError(f"{links.label}: no link lists the use {quoted(use)}. Check --use.")
    verdicts = {cell: _allows(found, use, letters) for cell, found in uses.items()}
    paths = {kind for kind in set(kinds) if use is None and _NOT_ROADS.fullmatch(kind.lower())}
    closed = no_lanes | np.array(
        [
            verdicts.get(cell) is False or (verdicts.get(cell) is None and kind in paths)
            for cell, kind in zip(cells, kinds, strict=True)
        ],
        bool,
    )
    links, warnings = _without(links, closed, "cars" if use is None else quoted(use))
    if unclear := sorted(cell for cell, verdict in verdicts.items() if verdict is None):
        warnings.append(
            f"Links that allow only {listed(unclear, 4)} were taken as open to cars. "
            "If they are not, name the cars' own use with --use."
        )
    return links, warnings, []


def users(cell: str, options: ReadOptions, groups: Groups) -> list[bool]:
    """Does a list of uses let in each class, or the one kind of vehicle? In doubt, it does."""
    if options.use == "all" or not cell:
        return [cell.lower() != "none"]
    if options.classes:
        uses = ClassUses([row.name for row in options.classes], groups)
        return [True] if uses.unknown(cell) else uses.allowed(cell)
    return [_allows(_expanded(cell, groups, False), options.use, False) is not False]


def _open_to_classes(
    links: Columns, names: list[str], uses: ClassUses, no_lanes: Flags | bool
) -> tuple[Columns, list[str], list[VehicleClass]]:
    cells, kinds = links.text("uses"), links.text("class")
    unknown = {cell: uses.unknown(cell) for cell in set(cells)}
    links.fault(
        np.array([bool(unknown[cell]) for cell in cells], bool),
        lambda row: f"allows {quoted(unknown[cells[row]][0])}, which is an unknown class",
        f"The classes are {listed(names)}. Correct the name, or add that class.",
    )
    links.check()
    verdicts = {cell: uses.allowed(cell) for cell in unknown}
    allowed = np.array([verdicts[cell] for cell in cells], bool)
    paths = {kind for kind in set(kinds) if _NOT_ROADS.fullmatch(kind.lower())}
    listing = links.filled("uses")
    closed = no_lanes | ~allowed.any(axis=1) | (~listing & [kind in paths for kind in kinds])
    links, warnings = _without(links, closed, "every class")
    classes = []
    for name, may in zip(names, allowed.T, strict=True):
        barred = np.flatnonzero(~may[~closed]).astype(np.int32)
        classes.append(VehicleClass(name, Demand.none(), barred=barred))
        if len(barred) and not (may[listing].any() or is_known(name.lower())):
            sentence = (
                f"No link of {links.name} lists the class {quoted(name)}, so it may use only those "
                "that list no uses."
            )
            warnings.append(Notice(sentence, Kind.CONVENTIONS))
    ledger.current().link_places[:] = [f"{links.label}, line {line}" for line in links.lines]
    return links, warnings, classes


def _without(links: Columns, closed: Flags, who: str) -> tuple[Columns, list[str]]:
    if closed.all():
        raise InputError(
            f"{links.label} has no link that is open to {who}, by its uses, kind of road and "
            "lanes. Name the use to assign with --use, or keep every link with --use all."
        )
    warnings: list[str] = []
    if closed.any():
        line = links.lines[int(closed.argmax())]
        sentence = (
            f"Links closed to {who} were left out: {closed.sum():,}, such as that on line "
            f"{line} of {links.name}. If they are open, give --use all."
        )
        warnings.append(Notice(sentence, Kind.LINKS_LEFT_OUT))
    return (links.rows(np.flatnonzero(~closed).tolist()) if closed.any() else links), warnings


def _expanded(cell: str, groups: Groups, letters: bool) -> set[str]:
    """The uses that a cell lists, with each group's members and their members in turn."""
    found = with_members(uses_in(cell), groups)
    found -= {name for name in groups if not (CARS.fullmatch(name) or name in EVERY)}
    if letters and re.fullmatch("[A-Za-z]+", cell) and not is_known(cell.lower()):
        return set(cell)  # "C" and "c" are two modes
    return found


def _allows(uses: set[str], use: str | None, letters: bool) -> bool | None:
    """None where a name is unknown, and could mean cars."""
    if use is not None:
        return use in uses or not uses.isdisjoint(EVERY)
    if letters and all(len(name) == 1 for name in uses):
        return "c" in uses
    if any(name in EVERY or CARS.fullmatch(name) for name in uses):
        return True
    return False if uses and all(map(is_known, uses)) else None
