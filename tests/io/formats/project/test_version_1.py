"""Files in version 1 of the format. They must always open, so they are never written again."""

from dataclasses import MISSING, fields

import pytest

import eqcore
from eqcore.builders.drawing import Drawing, DrawnJunction, DrawnRoad, DrawnTrips
from tests.projects import VERSION_1, exactly, full_project, opened

DRAWING = VERSION_1.with_name("version_1_drawing.eqcore")


def test_a_project_opens_with_everything_that_it_was_given():
    assert exactly(opened(VERSION_1.read_bytes())) == exactly(full_project())


def test_the_project_of_the_tests_leaves_no_field_at_its_default():
    project = full_project()
    network = project.network
    for part in (project.model, network, network.turns, network.classes[1]):
        for each in fields(part):
            usual = each.default if each.default_factory is MISSING else each.default_factory()
            assert exactly(getattr(part, each.name)) != exactly(usual), each.name


def test_an_unfinished_drawing_opens_as_it_was_typed_and_load_says_what_it_lacks():
    expected = Drawing(
        "<b>two</b> roads",
        [DrawnJunction("Home", 160, 300), DrawnJunction("=Work", 840, 300.5)],
        [DrawnRoad(0, 1, "10 + f/100", "1,500", two_way=True), DrawnRoad(0, 1, "15 +")],
        [DrawnTrips(0, 1, "2000")],
    )
    assert exactly(opened(DRAWING.read_bytes()).drawing) == exactly(expected)
    with pytest.raises(eqcore.InputError, match="road from Home to =Work needs a time"):
        eqcore.load(DRAWING)
