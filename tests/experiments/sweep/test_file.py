from dataclasses import replace

import numpy as np
import pytest

from eqcore.builders.textbook import braess
from eqcore.errors import InputError
from eqcore.experiments.runner import Runner
from eqcore.experiments.sweep.cells import Cell, Sweep, failed_row
from eqcore.experiments.sweep.file import SweepFile
from eqcore.model import Model
from eqcore.network import Demand, Network
from eqcore.network.columns import LINK_ARRAYS, LINK_COLUMNS, LinkColumn
from eqcore.solving import StopRule

MARK = "s0123456789abcdef"
CELLS = [Cell(0.0, None), Cell(0.1, 0.25)]
WORDS = {"status": "converged", "objective": -0.1 / 3, "warnings": '=γ, "μ" and so on'}
ROWS = {cell: failed_row(cell, InputError()) | WORDS for cell in CELLS}


@pytest.fixture
def path(tmp_path):
    table = SweepFile(tmp_path / "plane.csv", MARK, CELLS)
    for row in reversed(ROWS.values()):
        table.add(row)
    return tmp_path / "plane.csv"


def test_rows_come_back_as_they_were_and_text_stays_text(path):
    before = path.read_bytes()
    table = SweepFile(path, MARK, CELLS)
    assert list(table.rows.items()) == list(ROWS.items()) and b"'=" in before
    table.save()
    assert path.read_bytes() == before


@pytest.mark.parametrize("padding", [b"", b"\0" * 9, b"\n"])
def test_a_file_cut_at_any_byte_keeps_just_its_whole_rows(path, padding):
    whole = path.read_bytes()
    ends = [place for place, byte in enumerate(whole) if byte == ord("\n")][1:]
    for length in range(len(whole)):
        path.write_bytes(whole[:length] + padding)
        kept = CELLS[: sum(end <= length for end in ends)]
        assert SweepFile(path, MARK).rows == {cell: ROWS[cell] for cell in kept}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_is_the_same(path, encoding):
    path.write_bytes(path.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert SweepFile(path, MARK).rows == ROWS


def test_a_users_own_column_is_kept(path):
    lines = path.read_text("utf-8").splitlines()
    notes = "note", "007", "mine"
    path.write_text("".join(f"{a},{b}\n" for a, b in zip(lines, notes, strict=True)), "utf-8")
    SweepFile(path, MARK).add(failed_row(Cell(1.0, 1.0), InputError("why")))
    assert ",007," in path.read_text("utf-8") and ",mine," in path.read_text("utf-8")


def test_two_commands_keep_each_others_rows(path):
    first, second = SweepFile(path, MARK), SweepFile(path, MARK)
    first.add(failed_row(Cell(1.0, 1.0), InputError("why")))
    second.add(failed_row(Cell(2.0, 1.0), InputError("why")))
    assert len(SweepFile(path, MARK).rows) == 4


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: "from,to\n1,2\n", "not a sweep's file"),
        (lambda text: text.replace(",", ";"), "commas"),
        (lambda text: text.replace(f",{MARK}", "", 1), "damaged on line 2"),
        (lambda text: text.replace("0.1,0.25", "a tenth,0.25"), "damaged on line 3"),
        (lambda text: text.replace("0.1,0.25", "nan,0.25"), "damaged on line 3"),
        (lambda text: text + "my total,,,,12\n", "damaged on line 4"),
        (lambda text: text[:-2] + "0\n", "line 3, a row of another network"),
        (lambda text: text + text.splitlines()[1].replace("conv", "CONV"), "line 4, a second row"),
    ],
)
def test_any_other_file_is_refused(path, change, cause):
    path.write_text(change(path.read_text("utf-8")), "utf-8")
    with pytest.raises(InputError, match=cause):
        SweepFile(path, MARK)


def test_the_fingerprint_follows_the_numbers_and_stays_as_saved_files_have_it():
    network = Network(
        node_ids=range(2),
        tail=np.array([0]),
        head=np.array([1]),
        free_flow=np.array([3.0]),
        capacity=np.array([4.0]),
        demand=Demand(np.array([0]), np.array([1]), np.array([5.0])),
    )

    def mark(**changes):
        stop_rule = StopRule(gap=1e-4, max_iterations=100_000)
        return Sweep(Model()).fingerprint(Runner(replace(network, **changes), stop_rule))

    assert mark() == mark(name="moved") == "sa7409233d1947d82"
    busier = Demand(np.array([0]), np.array([1]), np.array([5.000001]))
    changed = [mark(demand=busier), mark(through=[True, False])]
    numbers = "free_flow", "capacity", "b", "power", "length", "toll", "charge"
    changed += [mark(**{name: np.array([7.0])}) for name in numbers]
    changed += [mark(curve=[name], alpha=[a]) for name in ("conical", "akcelik") for a in (2, 3)]
    changed.append(mark(curve=["akcelik"], alpha=[2], period=[0.5]))
    assert len({mark(), *changed}) == len(changed) + 1


def test_a_later_link_column_joins_the_fingerprint_only_when_it_is_set(monkeypatch):
    network = braess()
    released = Sweep(Model()).fingerprint(Runner(network))
    monkeypatch.setattr("eqcore.experiments.sweep.cells.LINK_ARRAYS", (*LINK_ARRAYS, "grade"))
    monkeypatch.setitem(LINK_COLUMNS, "grade", LinkColumn("grade", 1.0, ("grade",)))

    def mark(last):
        grade = np.append(np.ones(network.link_count - 1), last)
        monkeypatch.setattr(Network, "grade", grade, raising=False)
        return Sweep(Model()).fingerprint(Runner(network))

    assert mark(1.0) == released
    assert len({released, mark(0.0), mark(2.0)}) == 3
