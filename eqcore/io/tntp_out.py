"""Networks and link flows as TNTP text."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from eqcore.network import Network

_HEADER = "init_node term_node capacity length free_flow_time b power speed toll link_type"
_ENTRIES_A_LINE = 5


def network_files(network: Network, name: str) -> dict[str, bytes]:
    """NAME_net.tntp, NAME_trips.tntp and NAME_node.tntp, with nodes from 1 and zones first."""
    is_zone = np.isin(np.arange(network.node_count), network.zones)
    order = np.lexsort((network.through, ~is_zone))
    number = order.argsort() + 1
    zones = f"<NUMBER OF ZONES> {is_zone.sum()}"
    files = {
        "net": [zones, *_links(network, number)],
        "trips": [zones, *_trips(network, number)],
    }
    if network.coordinates is not None:
        rows = enumerate(network.coordinates[order].tolist(), 1)
        files["node"] = ["Node\tX\tY\t;", *(_row((node, *point)) for node, point in rows)]
    return {
        f"{name}_{part}.tntp": "\n".join([*lines, ""]).encode() for part, lines in files.items()
    }


def _links(network: Network, number: np.ndarray) -> list[str]:
    count = network.link_count
    factors = {"TOLL": network.toll_factor, "DISTANCE": network.distance_factor}
    columns = (
        *(number[network.tail], number[network.head], network.capacity, network.length),
        *(
            network.free_flow,
            network.b,
            network.power,
            np.zeros(count),
            network.toll,
            np.ones(count),
        ),
    )
    return [
        f"<NUMBER OF NODES> {network.node_count}",
        f"<FIRST THRU NODE> {(~network.through).sum() + 1}",
        f"<NUMBER OF LINKS> {count}",
        *(f"<{name} FACTOR> {_text(factor)}" for name, factor in factors.items() if factor),
        "<END OF METADATA>",
        "",
        "~\t" + "\t".join(_HEADER.split()) + "\t;",
        *("\t" + _row(row) for row in np.column_stack(columns).tolist()),
    ]


def _trips(network: Network, number: np.ndarray) -> list[str]:
    demand = network.demand
    ends = (number[demand.origin].tolist(), number[demand.destination].tolist())
    lines = [f"<TOTAL OD FLOW> {_text(demand.total)}", "<END OF METADATA>"]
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
