"""The other mode's times, in each format of demand."""

from math import inf, nan

import numpy as np
import pandas as pd
import pytest

import eqcore
from eqcore.errors import InputError
from eqcore.io import load_upload
from eqcore.io.formats.omx import omx_file
from tests.io.samples import transit_of, written

FILES = {
    "links.csv": "from,to,free_flow_time,capacity\n1,2,1,9\n2,3,1,9\n3,1,1,9\n",
    "demand.csv": "origin,destination,trips\n1,2,10\n1,3,5\n",
}
LIST = "origin,destination,minutes\n"


def load(folder, content, name="t.csv", **options):
    written(folder, FILES | {name: content})
    return eqcore.load(folder / "links.csv", transit=folder / name, **options)


def omx(matrix):
    return omx_file([1, 2, 3], {"skim": np.array(matrix, float)})


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.csv", LIST + "1,2,25\n1,3,0\n2,2,\n2,1,inf\n"),
        ("t.csv", "origin,destination,trips\n1,2,25\n1,3,0\n"),
        ("t.csv", "o_zone_id;d_zone_id;time (s)\n1;2;1500\n1;3;0\n"),
        ("t.tntp", "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 1\nOrigin 1\n1 : 0; 2 : 25; 3 : 0.0;\n"),
    ],
)
def test_in_a_list_0_is_a_time(tmp_path, name, content):
    network = load(tmp_path, content, name)
    assert (transit_of(network), network.warnings) == ({(1, 2): 25, (1, 3): 0}, ())


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.csv", ",1,2,3\n1,0,25,0\n2,,-,NaN\n3,inf,4,0\n"),
        ("t.omx", omx([[-1, 25, 0], [nan, 0, nan], [inf, 4, 0]])),
    ],
)
def test_in_a_matrix_an_empty_cell_or_0_is_no_service_and_says_so(tmp_path, name, content):
    network = load(tmp_path, content, name)
    assert transit_of(network) == {(1, 2): 25, (3, 2): 4}
    (warning,) = network.warnings
    assert "no time for 5 trips, such as those from 1 to 3" in warning


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("t.csv", LIST + "1,2,25\n1,3,\n", "line 3: the pair 1 -> 3 has no time"),
        ("t.csv", LIST + "1,2,25\n1,3,NaN\n", "line 3: the pair 1 -> 3 has no time"),
        ("t.csv", LIST + "1,2,-4\n", "line 2: the pair 1 -> 2 has time '-4'"),
        ("t.csv", ",1,2\n1,0,3\n2,-1,0\n", "line 3: the pair 2 -> 1 has time '-1'"),
        ("t.omx", omx([[0, 2, -3], [1, 0, 1], [1, 1, 0]]), "the pair 1 -> 3 has -3 minutes"),
        ("t.csv", LIST + "1,2,25\n1,2,20\n", "line 3: the pair 1 -> 2 is listed again"),
        ("t.csv", LIST + "1,2,25\n1,7,20\n", "line 3: zone '7' is not in"),
        ("t.csv", "origin,destination,fare\n1,2,3\n", "columns are missing: minutes"),
        ("t.csv", LIST, "no time between two zones"),
    ],
)
def test_a_faulty_time_is_named_with_its_zones(tmp_path, name, content, said):
    with pytest.raises(InputError, match=f"{name}.*{said}"):
        load(tmp_path, content, name)


def test_unknown_zones_can_be_skipped(tmp_path):
    network = load(tmp_path, LIST + "1,2,25\n1,3,2\n1,7,20\n", skip_unknown_zones=True)
    assert transit_of(network) == {(1, 2): 25, (1, 3): 2}
    assert "'7'" in network.warnings[0]


def test_each_node_of_a_zone_has_the_whole_time():
    files = {
        "node.csv": "node_id,zone_id\n1,A\n2,A\n3,B\n",
        "link.csv": "from_node_id,to_node_id,free_flow_time,capacity\n1,3,1,9\n2,3,1,9\n",
        "demand.csv": "o_zone_id,d_zone_id,volume\nA,B,10\n",
        "transit.csv": LIST + "A,B,30\n",
    }
    network = load_upload({name: text.encode() for name, text in files.items()})
    assert transit_of(network) == {(1, 3): 30, (2, 3): 30}


def test_a_dict_or_a_data_frame_stands_for_the_file(tmp_path):
    times = {(1, 2): 25.125, (1, 3): 0}
    frame = pd.DataFrame({"origin": [1, 1], "destination": [2, 3], "minutes": [25.125, 0]})
    for given in (times, frame):
        assert transit_of(eqcore.load(written(tmp_path, FILES), transit=given)) == times
    with pytest.raises(InputError, match="the pair 1 -> 2 has time '-1'"):
        eqcore.load(tmp_path, transit={(1, 2): -1})
