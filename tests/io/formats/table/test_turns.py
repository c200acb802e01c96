"""A table of turns, on a junction 2 with two roads in from 1, and a longer way round by 5."""

from math import inf

import pandas as pd
import pytest

import eqcore
from eqcore.errors import InputError
from eqcore.io import load_upload
from tests.io.samples import turns_of, written

LINKS = """link_id,from,to,free_flow_time,capacity
a,1,2,1,100
b,1,2,2,100
c,2,3,1,100
d,2,5,1,100
e,5,3,1,100
f,2,1,1,100
"""
FILES = {"links.csv": LINKS, "demand.csv": "origin,destination,trips\n1,3,10\n"}
BY_NODES, BY_LINKS = "from_node,via_node,to_node,penalty\n", "from_link,to_link,penalty\n"
READ = {("a", "c"): 0.5, ("b", "c"): 0.5, ("a", "f"): inf, ("b", "f"): inf}


def load(folder, table, **options):
    written(folder, FILES | {"t.csv": table})
    return eqcore.load(folder / "links.csv", turns=folder / "t.csv", **options)


@pytest.mark.parametrize(
    "table",
    [
        BY_NODES + "1,2,3,0.5\n1,2,1,banned\n2,5,3,0\n",
        "From;Via;To;Penalty (s)\n1.0;2;3;30\n1;2;1;BANNED\n",
        BY_LINKS + "a,c,0.5\nb,c,.5\na,f,banned\nb,f,inf\n",
        "from_node,via_node,to_node,from_link,to_link,penalty\n"
        "1,2,3,,,0.5\n,,,a,f,banned\n1,2,1,b,f,banned\n",
    ],
)
def test_nodes_stand_for_all_their_parallel_links_and_ids_for_one(tmp_path, table):
    network = load(tmp_path, table)
    assert (turns_of(network), network.warnings) == (READ, ())
    assert not (network.turns.from_network_file or network.turns.no_u_turns)


def test_rows_dicts_data_frames_and_uploads_stand_for_the_file(tmp_path):
    written(tmp_path, FILES)
    rows = [(1, 2, 3, 0.5), (1, 2, 1, "banned")]
    for given in (
        rows,
        {(1, 2, 3): 0.5, (1, 2, 1): inf},
        pd.DataFrame(rows, columns=BY_NODES.strip().split(",")),
        [{"from_link": a, "to_link": b, "penalty": time} for (a, b), time in READ.items()],
    ):
        assert turns_of(eqcore.load(tmp_path, turns=given)) == READ
    files = FILES | {"turns.csv": BY_NODES + "1,2,3,0.5\n1,2,1,banned\n"}
    upload = {name: text.encode() for name, text in files.items()}
    assert turns_of(load_upload(upload)) == READ
    assert not load_upload(upload, turns="none").turns


def test_a_table_beside_a_network_is_not_used_unasked(tmp_path):
    network = eqcore.load(written(tmp_path, FILES | {"turns.csv": BY_NODES + "1,2,3,0.5\n"}))
    assert not network.turns
    assert "turns.csv" in network.warnings[0] and "--turns" in network.warnings[0]


def test_a_table_adds_to_the_network_s_own_turns_and_overrides_them():
    own = turns_of(eqcore.load("cars-and-trucks"))
    changed = eqcore.load("cars-and-trucks", turns={("H2", "H3", "N3"): 0, ("N1", "N2", "N3"): 2})
    assert len(turns_of(changed).items() & own.items()) == len(own) - 1 == changed.turns.count - 1
    assert not changed.turns.from_network_file
    only = eqcore.load("cars-and-trucks", turns="none", no_u_turns=True).turns
    assert (only.count, only.no_u_turns, only.from_network_file) == (0, True, False)


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (BY_NODES + "1,2,3,1\n1,2,9,1", "line 3: the network has no node 9"),
        (BY_NODES + "1,5,3,1", "line 2: no link leads from node 1 to node 5"),
        (BY_LINKS + "a,e,1", r"line 2: the links a \(1 -> 2\) and e \(5 -> 3\) do not meet"),
        (BY_LINKS + "a,z,1", "line 2: the network has no link z"),
        (BY_NODES + "1,2,3,1\n1,2,5,1\n1,2,3,2", "line 4: this turn is already listed, in line 2"),
        (BY_NODES + "1,2,3,-1", "line 2: the turn has penalty '-1'.*banned"),
        (BY_NODES + "1,2,3,1\n1,2,5,", "line 3: the turn has no penalty"),
        (BY_NODES + "1,2,3,1\n1,,5,1", "line 3: a turn needs from_node, via_node and to_node"),
        (BY_NODES + "1,2,3,banned\n1,2,1,1\n2,5,3,banned",
         "line 2: banning the turn 1 -> 2 -> 3 leaves the 10 trips from 1 to 3"),
        ("from_node,to_node,penalty\n1,3,1", "columns are missing: via_node"),
        ("node_id,ib_link_id,ob_link_id,penalty\n2,a,c,60", "GMNS table of movements"),
    ],
)  # fmt: skip
def test_a_fault_is_named_with_its_file_and_line(tmp_path, table, said):
    with pytest.raises(InputError, match=f"t.csv.*{said}"):
        load(tmp_path, table)


@pytest.mark.parametrize(
    "given", [[(1, 2, 3)], [(1, 2, 3, -1)], [(1, 2, 3, None)], {1: 2}, 5, ["1231"], [{"to": 3}]]
)
def test_faulty_rows_of_a_program_are_refused(tmp_path, given):
    with pytest.raises(InputError, match="turn"):
        eqcore.load(written(tmp_path, FILES), turns=given)
