"""One small network in every format, and ways to compare networks."""

import io

import h5py
import numpy as np
import pytest
from openpyxl import Workbook

from eqcore import InputError
from eqcore.io import load_upload
from eqcore.network.turn_rows import penalties_of

NET = """<NUMBER OF ZONES> 2
<NUMBER OF NODES> 3
<FIRST THRU NODE> 1
<NUMBER OF LINKS> 3
<END OF METADATA>

~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\tlink_type\t;
\t1\t2\t1200\t1\t10.5\t0.15\t4\t0\t0\t1\t;
\t1\t3\t800\t1\t4\t0.5\t2\t0\t0\t1\t;
\t3\t2\t900\t1\t4.25\t0.15\t4\t0\t0\t1\t;
"""
TRIPS = "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 1500.5\n<END OF METADATA>\n\nOrigin 1\n 2 : 1500.5;\n"
LINKS = """from,to,free_flow_time,capacity,b,power
1,2,10.5,1200,0.15,4
1,3,4,800,0.5,2
3,2,4.25,900,0.15,4
"""
DEMAND = "origin,destination,trips\n1,2,1500.5\n"
MATRIX = "zone,2,1\n1,1500.5,0\n2,0,0\n"
GMNS = {
    "node.csv": "node_id,x_coord,y_coord,zone_id\n1,0,0,1\n2,2,0,2\n3,1,1,\n",
    "link.csv": "link_id,from_node_id,to_node_id,directed,length,free_speed,lanes,capacity,"
    "vdf_alpha,vdf_beta\n1,1,2,true,10.5,60,2,600,,\n2,1,3,1,2,30,1,800,0.5,2\n3,3,2,,4.25,60,3,300,,\n",
    "demand.csv": "o_zone_id,d_zone_id,volume\n1,2,1500.5\n",
}
TNTP = {"town_net.tntp": NET, "town_trips.tntp": TRIPS}
TABLE = {"links.csv": LINKS, "demand.csv": DEMAND}

EXPECTED = (
    [(1, 2, 10.5, 1200, 0.15, 4), (1, 3, 4, 800, 0.5, 2), (3, 2, 4.25, 900, 0.15, 4)],
    {(1, 2): 1500.5},
)


def as_bytes(files):
    return {name: c.encode() if isinstance(c, str) else c for name, c in files.items()}


def read(files, trips=None, **options):
    return load_upload(as_bytes(files), trips and as_bytes(trips), **options)


def refusal(files, trips=None, **options):
    with pytest.raises(InputError) as caught:
        read(files, trips, **options)
    return str(caught.value)


def edited(files, name, old, new):
    assert old in files[name]
    return files | {name: files[name].replace(old, new)}


def trips_of(network):
    ids, demand = network.node_ids, network.demand
    pairs = zip(demand.origin, demand.destination, demand.trips, strict=True)
    return {(ids[origin], ids[destination]): trips for origin, destination, trips in pairs}


def content(network):
    """What decides the equilibrium, by the input's own ids."""
    ids = np.array(network.node_ids, object)
    numbers = (network.free_flow.round(10), network.capacity, network.b, network.power)
    return list(zip(ids[network.tail], ids[network.head], *numbers, strict=True)), trips_of(network)


def workbook(**sheets):
    """Sheets from CSV text, with numbers in numeric cells."""

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    book = Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append([cell(part) for part in line.split(",")])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def omx(**items):
    """Keywords such as data_cars become /data/cars."""
    with h5py.File(stream := io.BytesIO(), "w") as file:
        for name, item in items.items():
            path = name.replace("_", "/", 1)
            if isinstance(item, dict):
                file.create_dataset(path, **item)
            else:
                file[path] = item
    return stream.getvalue()


def written(folder, files):
    """The folder, with these texts or bytes in it by name."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def _by_pair(network, table, values):
    ids = network.node_ids
    pairs = zip(table.origin, table.destination, values.tolist(), strict=True)
    return {(ids[origin], ids[destination]): value for origin, destination, value in pairs}


def classes_of(network):
    """By name: the trips, the pce, the two factors and the barred links."""
    return {
        each.name: (
            _by_pair(network, each.demand, each.demand.trips),
            *(each.pce, each.toll_factor, each.distance_factor, each.barred.tolist()),
        )
        for each in network.classes
    }


def turns_of(network):
    """The penalties, by the ids of their links."""
    listed = penalties_of(network.turns).items()
    return {tuple(network.link_ids[link] for link in turn): time for turn, time in listed}


def transit_of(network):
    return _by_pair(network, network.transit, network.transit.minutes)
