import csv
import io
import os

import numpy as np
import pytest

from eqcore import InputError
from eqcore.io.results import TIME_FORMATS
from eqcore.io.writing import csv_bytes, write_folder, write_whole
from tests.io.samples import GMNS, read


def rows(content):
    return list(csv.reader(io.StringIO(content.decode(), newline="")))


def test_text_never_becomes_a_formula_and_numbers_keep_every_digit():
    names = ["=1+1", "+x", "-x", "@x", " =x", "\tx", "a\r=x", "Main St"]
    table = rows(csv_bytes({"name": names, "flow": np.full(8, -1 / 3), "id": [-1] * 8}))
    assert [row[0] for row in table[1:]] == [*("'" + name for name in names[:6]), "a =x", "Main St"]
    assert (float(table[1][1]), table[1][2]) == (-1 / 3, "-1")


def test_a_failed_write_leaves_what_was_there(tmp_path, monkeypatch):
    write_whole(tmp_path / "a", b"old")
    calls = iter([None])

    def full_after_one_file(_):
        if next(calls, "full"):
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_after_one_file)
    with pytest.raises(InputError, match="No space left"):
        write_folder(tmp_path, {"a": b"new", "b": b"new"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a": b"old"}


def test_times_of_a_zone_with_several_nodes_are_their_mean():
    nodes = "node_id,x_coord,y_coord,zone_id\n1,0,0,W\n2,2,0,E\n3,1,1,W\n"
    network = read(GMNS | {"node.csv": nodes, "demand.csv": "o,d,volume\nW,E,10\n"})
    assert network.zone_ids == ("W", "W", "E")
    times = np.array([[0, 4, 8], [np.inf, 0, 4], [np.inf, np.inf, 0]])
    table = rows(TIME_FORMATS[".csv"](network, {"time": times}))
    assert table[1:] == [["W", "W", "0.0"], ["W", "E", "6.0"], ["E", "W", ""], ["E", "E", "0.0"]]
