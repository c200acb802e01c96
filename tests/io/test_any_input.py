"""Whatever a file holds, a reader returns a valid network or raises InputError."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eqcore import InputError
from eqcore.io.writing import zip_bytes
from tests.io.samples import DEMAND, GMNS, LINKS, MATRIX, TABLE, TNTP, as_bytes, omx, read, workbook

POINT = '{"properties": {"id": %d}, "geometry": {"type": "Point", "coordinates": [1.5, 2]}}'
INPUTS = {
    "tntp": TNTP | {"town_node.tntp": "Node X Y ;\n1 0 0 ;\n2 2 0 ;\n3 1 1 ;\n"},
    "geojson": TNTP
    | {"town_nodes.geojson": '{"features": [' + ",".join(POINT % n for n in (1, 2, 3)) + "]}"},
    "table": TABLE | {"nodes.csv": "id,x,y\n1,0,0\n2,2,0\n3,1,1\n"},
    "matrix": {"links.csv": LINKS, "demand.csv": MATRIX},
    "gmns": GMNS | {"config.csv": "long_length,speed,crs,toll_factor\nkm,kph,4326,0.5\n"},
    "shapes": GMNS
    | {
        "link.csv": "from_node_id,to_node_id,length,geometry_id\n1,2,1,7\n",
        "geometry.csv": 'geometry_id,geometry\n7,"LINESTRING (0 0, 1 1, 2 0)"\n',
    },
    "xlsx": {"town.xlsx": workbook(Links=LINKS, Demand=DEMAND)},
    "omx": {"links.csv": LINKS, "d.omx": omx(data_m=[[0, 1.0], [0, 0]], lookup_taz=[1, 2])},
    "zip": {"town.zip": zip_bytes(as_bytes(GMNS))},
}
PIECES = st.sampled_from(
    [
        *(bytes([byte]) for byte in b"\0\t\n\r \"#'(),-.0:;<>[e~\xff"),
        *(b"", b"nan", b"-inf", b"1e308", b"1e-320", b"1e999", b"9" * 400, b"1,200", b"\xff\xfe"),
        *(b"Origin", b"<END OF METADATA>", b"from", b"null", b"true", "٣²".encode()),
    ]
) | st.binary(max_size=4)
EDITS = st.tuples(
    st.integers(0, 9), st.integers(0, 10**6), st.sampled_from([0, 1, 2, 6, 40, 10**6]), PIECES
)


@pytest.mark.parametrize("kind", INPUTS)
@settings(max_examples=100)
@given(edits=st.lists(EDITS, min_size=1, max_size=3))
def test_a_damaged_input_gives_a_network_or_a_message(kind, edits):
    files = as_bytes(INPUTS[kind])
    for which, place, removed, piece in edits:
        name = list(files)[which % len(files)]
        at = place % (len(files[name]) + 1)
        files[name] = files[name][:at] + piece + files[name][at + removed :]
    try:
        network = read(files)
    except InputError as error:
        assert str(error).endswith(".")
    else:
        assert 0 < replace(network).demand.total < np.inf
        assert all(np.isfinite(shape).all() for shape in network.shapes or ())
