"""Warnings for whatever a load was offered and did not use.

Everything that the ledger does not show as taken is named, unless it is known to be unable to
change the answer. So a column or a file that nobody foresaw is named too.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath

import numpy as np

from eqcore.io.formats.registry import demand_files
from eqcore.io.parsing.column_names import LINKS, TRIPS, find_columns, spelling
from eqcore.io.parsing.files import File
from eqcore.io.parsing.ledger import Ledger, TableUse
from eqcore.io.parsing.text import listed, parse_number
from eqcore.io.parsing.trips import AS_CLASSES
from eqcore.io.side_inputs import is_side_file
from eqcore.network import Network

# Headings without case or punctuation.
_HARMLESS_COLUMNS = re.compile(
    # Words for people, and the ids that other programs keep.
    r".*name|notes?|.*comments?|remarks?|desc(ription)?|label|source|jurisdiction?|unnamed0|"
    r"osm.*|uosm.*|u?frombiway|(ogc)?fid|objectid|index|no|id|(parent(node|link)?|mainnode|poi|district)id|superzone|"
    r"parentlin|"
    r"binindex|modes|linktypes|activity.*|(is)?boundary|"
    # Drawings, and what a road is like beside its speed and capacity.
    r".*geom(etry)?(id)?|wkt.*|u?shape.*|[xyz](coord)?|lon(gitude)?|lat(itude)?|elevation|"
    r"grade|(row)?width|(bike|ped)facil.*|parking|linktype(id)?|(ctrl|control)type|"
    # The results of another program, and counts to compare with.
    r"(ref|obs|base)(vol.*|cost)|production|attraction|accessibility|"
    # DTALite's parameters for queues and reliability, which no static assignment uses.
    r"vdf(gamma|mu|theta)\d*|ruc.*|criticalspeed|"
    # config.csv
    r"currency|versionnumber|idtype|geometryfieldformat"
)
_WITHOUT_EFFECT = ((re.compile(r"vdf(plf|phf)\d*"), 1.0), (re.compile(r"cost|.*toll.*"), 0.0))
_CURVE = (*LINKS["B"], *LINKS["power"])
# Suffixes of documents, pictures, programs, drawings, and the maps that a network was made from.
_NOT_DATA = re.compile(
    r"|md|rst|pdf|docx?|pptx?|msg|html?|tex|log|bak|png|jpe?g|gif|svg|py|ipynb|r|m|sh|bat|exe|dll|"
    r"so|dylib|toml|lock|geojson|sh[px]|prj|cpg|qg[sz]|osm|pbf|zip"
)
_HARMLESS_NAMES = re.compile(
    r"(?<![a-z])(read ?me|licen[cs]e|notes?|about|info|sources?|log|summary|results?|out(put)?s?|"
    r"(link)?flows?|skims?|conversion|geometry|poi|use_definition|charts?)(?![a-z])"
)
_RESULTS = re.compile(r"performance|route_assignment|accessib|od_distance|^agent$|^measurement$")
_OWN_OUTPUT = re.compile(r"link_id,from_node,to_node,flow|origin,destination,time$|.*relative_gap")


def unread_warnings(ledger: Ledger, offered: Sequence[File]) -> list[str]:
    """One for each table with columns left, one for each workbook, and one for all the files."""
    return [
        *(w for label, use in ledger.tables.items() for w in _columns(PurePath(label).name, use)),
        *_sheets(ledger),
        *_files([file for file in offered if file.label not in ledger.taken]),
    ]


def repeat_warnings(network: Network) -> list[str]:
    """A row that was pasted twice doubles a road. Roads with different names are two roads."""
    names = np.unique(network.link_names, return_inverse=True)[1]
    ends = np.column_stack([network.tail, network.head])
    numbers = (network.free_flow, network.capacity, network.b, network.power, network.length)
    curves = np.unique(network.curve, return_inverse=True)[1], network.alpha, network.period
    rows = np.column_stack([ends, *numbers, *curves, network.toll, names])
    repeated = network.congestible.copy()
    repeated[np.unique(rows, axis=0, return_index=True)[1]] = False
    seen: set[object] = set()
    for link, key in enumerate(zip(network.link_ids, *ends.T.tolist(), strict=True)):
        repeated[link] |= key in seen
        seen.add(key)
    repeated &= network.tail != network.head  # no route uses those
    if not repeated.any():
        return []
    return [
        f"Links that repeat another, in its numbers or its id: {repeated.sum():,}, such as "
        f"{network.link_label(int(repeated.argmax()))}. Each was kept, as a road of its own."
    ]


def _columns(name: str, use: TableUse) -> Iterator[str]:
    left = [h for h, cells in use.columns.items() if h not in use.taken and _may_count(h, cells)]
    # Two names for one curve, such as b and alpha, say the same thing twice.
    curve = [h for h in use.taken if spelling(h)[0] in _CURVE]
    left = [
        h for h in left if not (spelling(h)[0] in _CURVE and any(use.repeats(h, c) for c in curve))
    ]
    if left:
        advice = dict.fromkeys(filter(None, map(use.advice.get, left)))
        yield " ".join([f"{name} has columns that were not read: {listed(left, 12)}.", *advice])


def _may_count(heading: str, cells: Sequence[str]) -> bool:
    word = spelling(heading)[0]
    for pattern, neutral in _WITHOUT_EFFECT:
        if pattern.fullmatch(word):
            return any(parse_number(cell, ".") != neutral for cell in set(cells) if cell)
    return not _HARMLESS_COLUMNS.fullmatch(word)


def _sheets(ledger: Ledger) -> Iterator[str]:
    for book, sheets in ledger.sheets.items():
        left = [title for label, title in sheets.items() if label not in ledger.taken]
        if left := [title for title in left if not _HARMLESS_NAMES.search(title.lower())]:
            yield f"{PurePath(book).name} has sheets that were not read: {listed(left)}."


def _is_harmless(file: File) -> bool:
    """Documents, notes and results. A table of trips is neither, whatever its name."""
    if _NOT_DATA.fullmatch(PurePath(file.name.lower()).suffix[1:]):
        return True
    stem, header = file.stem.lower(), file.first_line()
    if _RESULTS.search(stem) or _OWN_OUTPUT.match(header):
        return True
    named = find_columns(re.split(r"[,;\t]", header), TRIPS)
    pairs = len(named) > 2 and re.search(r"(?i)\bo(rig|_zone|\b)", header)
    return bool(_HARMLESS_NAMES.search(stem)) and not (pairs or re.search("demand|trips", stem))


def _files(files: Sequence[File]) -> Iterator[str]:
    left = {file.name: file for file in files if not _is_harmless(file)}
    demand = [file.name for file in demand_files(list(left.values()))]
    turns = [name for name in left if re.match(r"(?i)(.*[ _.-])?(movement|turn)", name)]
    if names := list(dict.fromkeys([*demand, *turns, *left])):
        more = f" and {len(names) - 12:,} more" if len(names) > 12 else ""
        sentences = [f"Files that were not read: {', '.join(names[:12])}{more}."]
        if demand:
            sentences.append("One demand file is assigned, which --trips chooses.")
            sentences.append(AS_CLASSES)
        flags = [
            k
            for k in ("classes", "turns", "transit")
            if any(is_side_file(f, k) for f in left.values())
        ]
        sentences += [
            f"A file of {flag} applies only if it is given with --{flag}." for flag in flags
        ]
        yield " ".join(sentences)
