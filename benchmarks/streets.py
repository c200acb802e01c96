"""How long a street graph takes to read and prepare, and one ten times as large.

    python -m benchmarks.streets ../shared/data/osm/manhattan_network.graphml

Preparing is all that `eqcore.load` does: tags, the strong component, zones and demand. The large
file is ten copies side by side, joined by two-way streets, so that all of it is kept.
"""

import argparse
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

import networkx as nx
import shapely
from shapely.affinity import translate

from eqcore.io import load

COPIES = 10
BRIDGES = 20  # between neighbouring copies


def write_copies(source: Path, target: Path) -> None:
    graph = nx.read_graphml(source, force_multigraph=True)
    longitudes = [float(x) for _, x in graph.nodes(data="x")]
    width = max(longitudes) - min(longitudes)
    core = sorted(max(nx.strongly_connected_components(graph), key=len))
    large = nx.MultiDiGraph(**graph.graph)
    for copy in range(COPIES):
        for node, data in graph.nodes(data=True):
            large.add_node(f"{copy}-{node}", **data | {"x": str(float(data["x"]) + copy * width)})
        for tail, head, data in graph.edges(data=True):
            if "geometry" in data:
                moved = translate(shapely.from_wkt(data["geometry"]), copy * width)
                data = data | {"geometry": shapely.to_wkt(moved, rounding_precision=7)}
            large.add_edge(f"{copy}-{tail}", f"{copy}-{head}", **data)
        for node in core[:: max(len(core) // BRIDGES, 1)] if copy else ():
            ends = f"{copy - 1}-{node}", f"{copy}-{node}"
            large.add_edges_from([ends, ends[::-1]], highway="primary")
    nx.write_graphml(large, target)


def measure(path: Path, repeats: int) -> float:
    times = []
    for _ in range(repeats):
        began = perf_counter()
        network = load(path)
        times.append(perf_counter() - began)
    print(
        f"| {path.stat().st_size / 1e6:.1f} | {network.link_count:,} | {network.zone_count} "
        f"| {median(times):.2f} |"
    )
    return median(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("graphml", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    print("| MB | Links | Zones | Seconds |\n|---|---|---|---|")
    once = measure(arguments.graphml, arguments.repeats)
    with tempfile.TemporaryDirectory() as folder:
        large = Path(folder) / "large.graphml"
        write_copies(arguments.graphml, large)
        ratio = measure(large, arguments.repeats) / once
    print(f"\n{COPIES} times the streets took {ratio:.1f} times as long.")


if __name__ == "__main__":
    main()
