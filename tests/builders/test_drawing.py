from dataclasses import replace

import pytest

from eqcore import solve
from eqcore.builders.drawing import (
    Drawing,
    DrawnJunction,
    DrawnRoad,
    DrawnTrips,
    drawn_network,
    lacks,
)
from eqcore.errors import InputError

A, B, C, D = (DrawnJunction(name, 200.0 * at, 50.0 * at) for at, name in enumerate("ABCD"))
ROADS = [(0, 1, "f/100"), (0, 2, "45"), (1, 3, "45"), (2, 3, "f/100"), (1, 2, "0")]
BRAESS = Drawing("mine", [A, B, C, D], [DrawnRoad(*r) for r in ROADS], [DrawnTrips(0, 3, "4000")])


def one_road(*fields, trips=((0, 1, "2000"),)):
    return Drawing("", [A, B], [DrawnRoad(*fields)], [DrawnTrips(*each) for each in trips])


@pytest.mark.parametrize(("roads", "minutes"), [(4, 65), (5, 80)])
def test_braess_paradox_as_drawn(roads, minutes):
    result = solve(drawn_network(replace(BRAESS, roads=BRAESS.roads[:roads])), gap=1e-10)
    assert result.total_travel_time / 4000 == pytest.approx(minutes)


@pytest.mark.parametrize(
    ("time", "capacity", "minutes"),
    [
        ("10", " ", 10),
        ("10", "1000", 10 * (1 + 0.15 * 2**4)),
        ("10 + (f/500)^2", "", 26),
        ("10 + (f/500)^2", "7", 26),
    ],
)
def test_a_capacity_slows_only_a_road_whose_time_is_a_plain_number(time, capacity, minutes):
    assert solve(drawn_network(one_road(0, 1, time, capacity))).times == pytest.approx([minutes])


def test_each_way_of_a_two_way_road_has_its_own_flow():
    both = one_road(0, 1, "f", "", True, trips=[(0, 1, "3"), (1, 0, "5")])
    assert solve(drawn_network(both)).times == pytest.approx([3, 5])


def test_roads_between_the_same_junctions_bend_apart():
    twice = replace(BRAESS, roads=[DrawnRoad(0, 3, "1"), DrawnRoad(3, 0, "1")])
    there, back = drawn_network(twice).shapes
    assert there[0] == pytest.approx(back[-1]) and there[8][1] - back[8][1] > 100


@pytest.mark.parametrize(
    ("drawing", "words", "part"),
    [
        (replace(BRAESS, roads=[]), "needs a road", ("", 0)),
        (replace(BRAESS, trips=[]), "needs trips", ("", 0)),
        (replace(BRAESS, roads=BRAESS.roads[:2]), "from A to D. Join them", ("trips", 0)),
        (replace(BRAESS, junctions=[A, B, B, D]), "Two junctions are named B", ("junctions", 2)),
        (replace(BRAESS, junctions=[A, replace(B, name=" "), C, D]), "no name", ("junctions", 1)),
        (one_road(1, 0, "5"), "points the wrong way", ("trips", 0)),
        (one_road(0, 1, "f/"), "from A to B needs a time", ("roads", 0)),
        (one_road(0, 1, "1e300f"), "under 1,000,000", ("roads", 0)),
        (one_road(0, 1, "5", "0"), "capacity", ("roads", 0)),
        (one_road(0, 1, "5", trips=[(0, 1, "-4")]), "How many trips", ("trips", 0)),
    ],
)
def test_an_unfinished_drawing_says_what_it_lacks_and_where(drawing, words, part):
    [lack] = lacks(drawing)
    assert words in lack.words and lack[1:] == part
    with pytest.raises(InputError, match=f"unfinished.*{words}"):
        drawn_network(drawing)


@pytest.mark.parametrize(
    "changes",
    [
        {"roads": [DrawnRoad(0, 0, "1")]},
        {"trips": [DrawnTrips(-1, 2, "1")]},
        {"junctions": [A, B, C, replace(D, x=float("nan"))]},
        {"roads": [DrawnRoad(0, 1, "1" * 41)]},
        {"junctions": [A] * 61},
    ],
)
def test_what_the_sheet_cannot_hold_is_refused(changes):
    with pytest.raises(InputError):
        replace(BRAESS, **changes)
