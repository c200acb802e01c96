"""Homework that was set or handed in under version 1 must get the same marks in every release."""

from pathlib import Path

import pytest

from eqcore.ui.lessons import exercise
from eqcore.ui.lessons.homework.marking import mark_files

# Each lesson's answers for these seeds. A row never changes once its lesson is released.
SEEDS = "0", "007", "Ana_Diaz-2"
ANSWERS = {
    "two-roads": (2220, 2730, 2870),
    "anarchy": (42.4, 32.6667, 22),
    "braess": (2860, 1880, 900),
    "noise": (62.2459, 76.8525, 95.2574),
    "capacity": (8.25, 5.75, 1.25),
    "toll-road": (410, 735, 525),
    "wider-road": (2746.83, 2224.97, 2630.2),
    "feedback": (23.8954, 25.2371, 24.6434),
    "duality": (52_050, 37_350, 57_200),
    "ustm": (3.29131, 3.4518, 2.95),
    "counting": (5.96028, 11.5259, 12.2263),
}


def test_a_file_of_version_1_keeps_its_marks():
    path = Path(__file__).with_name("version_1.json")
    [row] = mark_files(path.parent, [path])
    assert (row.homework.name, row.homework.seed, row.notes) == ("Ana Díaz", "s1234", [])
    assert row.total == 7 and row.right("counting") is False


@pytest.mark.parametrize("name", ANSWERS)
def test_a_seed_keeps_its_numbers(name):
    assert [exercise(name, seed).answer for seed in SEEDS] == pytest.approx(ANSWERS[name], rel=1e-5)
