"""Networks and link flows as TNTP text."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from eqcore.arrays import Floats
from eqcore.errors import InputError
from eqcore.io.formats.side_tables import check_tolls, class_stems, class_table, transit_table
from eqcore.io.formats.tntp.reader import ESTIMATED_COMMENT
from eqcore.io.parsing.links import priced_tolls
from eqcore.io.writing import file_stem
from eqcore.network import Demand, Network
from eqcore.network.curves import CURVES

_HEADER = "init_node term_node capacity length free_flow_time b power speed toll link_type"
_ENTRIES_A_LINE = 5


def network_files(network: Network) -> dict[str, bytes]:
    """NAME_net.tntp, NAME_trips.tntp and NAME_node.tntp, with nodes from 1 and zones first.

    Each class has a trips file with its own factors, as in tap-b.
    """
    order, zone_count = _numbering(network)
    number, name = order.argsort() + 1, file_stem(network.name)
    zones = f"<NUMBER OF ZONES> {zone_count}"
    files = {"net": [zones, *_links(network, number)]}
    parts = [f"trips_{stem}" for stem in class_stems(network)]
    for part, each in zip(parts, network.classes, strict=True):
        factors = {"TOLL": each.toll_factor, "DISTANCE": each.distance_factor}
        own = [f"<{kind} FACTOR> {_text(f)}" for kind, f in factors.items() if f is not None]
        files[part] = [zones, *own, *_trips(each.demand, number)]
    if not network.classes:
        files["trips"] = [zones, *_trips(network.demand, number)]
    if network.coordinates is not None:
        rows = enumerate(network.coordinates[order].tolist(), 1)
        files["node"] = ["Node\tX\tY\t;", *(_row((node, *point)) for node, point in rows)]
    written = {
        f"{name}_{part}.tntp": "\n".join([*lines, ""]).encode() for part, lines in files.items()
    }
    if network.classes:
        written[f"{name}_classes.csv"] = class_table(network, [f"{name}_{p}.tntp" for p in parts])
    if network.transit is not None:
        zone_ids = {zone: int(number[zone]) for zone in network.zones.tolist()}
        written[f"{name}_transit.csv"] = transit_table(network, zone_ids)
    return written


def omissions(network: Network) -> list[str]:
    """The format has no turns, barred links or other curves, and names no file beside it."""
    check_tolls(network, "TNTP")
    if not network.is_bpr.all():
        link = int(network.is_bpr.argmin())
        raise InputError(
            f"TNTP holds only BPR curves, and the curve of link {network.link_label(link)} is "
            f"{CURVES[network.curve[link]]}. Write GMNS instead."
        )
    if barred := next((each.name for each in network.classes if len(each.barred)), None):
        raise InputError(
            f"TNTP cannot hold the links that the class {barred} may not use. Write GMNS instead."
        )
    turns, name, warnings = network.turns, file_stem(network.name), []
    if turns and not turns.from_network_file:
        raise InputError(
            "TNTP cannot hold turn penalties or bans. Write GMNS instead, or leave out --turns "
            "and --no-u-turns."
        )
    if turns:
        warnings.append(
            f"The turn bans and penalties of the network's file were left out: {turns.count:,}. "
            "TNTP cannot hold them, but GMNS can."
        )
    sides = {"classes": bool(network.classes), "transit": network.transit is not None}
    if flags := " ".join(f"--{kind} {name}_{kind}.csv" for kind, held in sides.items() if held):
        warnings.append(f"A TNTP network names no other file, so read this one with {flags}.")
    return warnings


def flow_file(network: Network, flows: Floats, times: Floats) -> bytes:
    """Nodes keep their ids if those are numbers, and else take those of `network_files`."""
    ids = network.node_ids
    if not all(isinstance(node, int) for node in ids):
        ids = (_numbering(network)[0].argsort() + 1).tolist()
    links = zip(network.tail, network.head, flows.tolist(), times.tolist(), strict=True)
    rows = (f"{ids[tail]}\t{ids[head]}\t{flow!r}\t{time!r}\n" for tail, head, flow, time in links)
    return "".join(["From\tTo\tVolume\tCost\n", *rows]).encode()


def _numbering(network: Network) -> tuple[np.ndarray, int]:
    """The nodes in order, and how many are zones. In TNTP, only a zone can be closed to routes."""
    is_zone = np.isin(np.arange(network.node_count), network.zones) | ~network.through
    return np.lexsort((network.through, ~is_zone)), int(is_zone.sum())


def _links(network: Network, number: np.ndarray) -> list[str]:
    count = network.link_count
    toll, toll_factor = priced_tolls(network)
    factors = {"TOLL": toll_factor, "DISTANCE": network.distance_factor}
    # A link that cannot congest needs no capacity, but other programs refuse one of 0.
    capacity = np.where(network.capacity > 0, network.capacity, network.capacity.max() or 1)
    columns = (
        *(number[network.tail], number[network.head], capacity, network.length),
        *(network.free_flow, network.b, network.power, np.zeros(count), toll, np.ones(count)),
    )
    return [
        f"<NUMBER OF NODES> {network.node_count}",
        f"<FIRST THRU NODE> {(~network.through).sum() + 1}",
        f"<NUMBER OF LINKS> {count}",
        *(f"<{name} FACTOR> {_text(factor)}" for name, factor in factors.items() if factor),
        "<END OF METADATA>",
        "",
        *([f"~ {' '.join(network.credit.split())}"] if network.credit else []),
        "~\t" + "\t".join(_HEADER.split()) + "\t;",
        *("\t" + _row(row) for row in np.column_stack(columns).tolist()),
    ]


def _trips(demand: Demand, number: np.ndarray) -> list[str]:
    ends = (number[demand.origin].tolist(), number[demand.destination].tolist())
    lines = [f"<TOTAL OD FLOW> {_text(demand.total)}", "<END OF METADATA>"]
    if demand.estimated:
        lines += ["", f"~ {ESTIMATED_COMMENT}"]
    pairs = sorted(zip(*ends, demand.trips.tolist(), strict=True))
    for origin, group in groupby(pairs, key=lambda pair: pair[0]):
        entries = [f"{destination} : {_text(trips)};" for _, destination, trips in group]
        starts = range(0, len(entries), _ENTRIES_A_LINE)
        lines += ["", f"Origin {origin}"]
        lines += ["    " + "  ".join(entries[at : at + _ENTRIES_A_LINE]) for at in starts]
    return lines


def _row(values: Iterable[float]) -> str:
    return "\t".join([*map(_text, values), ";"])


def _text(value: float) -> str:
    """Full precision, and whole numbers without a point."""
    return repr(float(value)).removesuffix(".0")
