"""movement.csv, at the crossing 5 of two-way streets to 1, 2, 3 and 4, with a ring around it."""

from math import inf

import pytest

import eqcore
from eqcore.notices import Kind, kind_of
from tests.io.samples import read, turns_of

SPOKES = [(end, 5) for end in (1, 2, 3, 4)]
ROADS = [*SPOKES, (1, 2), (2, 3)]
CROSSING = {
    "node.csv": "node_id,x_coord,y_coord,zone_id\n1,-1,0,1\n2,0,1,2\n3,1,0,3\n4,0,-1,4\n5,0,0,\n",
    "link.csv": "link_id,from_node_id,to_node_id,directed,free_flow_time,lanes,capacity,vdf_alpha\n"
    + "".join(
        f"{a}{b},{a},{b},true,{1 if 5 in road else 5},1,100,0\n"
        for road in ROADS
        for a, b in (road, road[::-1])
    ),
    "demand.csv": "o_zone_id,d_zone_id,volume\n1,2,10\n",
}


def crossing(rows, **options):
    header = "mvmt_id,node_id,ib_link_id,ob_link_id,penalty,allowed_uses\n"
    lines = "".join(f"{number},{row}\n" for number, row in enumerate(rows.split()))
    return read(CROSSING | {"movement.csv": header + lines}, **options)


def total(network):
    return eqcore.solve(network).total_travel_time


def test_a_penalty_is_in_seconds_and_the_result_counts_it():
    result = eqcore.solve(crossing("5,15,52,30,"))
    assert result.total_travel_time == pytest.approx(25)
    assert [w.data["count"] for w in result.warnings if kind_of(w) == Kind.OWN_TURNS] == [1]


def test_turns_that_a_complete_table_leaves_out_are_banned():
    network = crossing("5,15,53,, 5,15,54,6,")
    assert turns_of(network) == {(15, 51): inf, (15, 52): inf, (15, 54): 0.1}
    assert total(network) == pytest.approx(40)  # straight on, a U-turn at 3, and back


def test_they_can_be_turned_off_with_no_word_of_the_file():
    network = crossing("5,15,52,30,", turns="none")
    assert total(network) == pytest.approx(20) and "movement" not in str(network.warnings)


def test_they_are_counted_beside_the_user_s():
    network = crossing("5,15,52,30, 5,25,51,30,", turns={(2, 5, 1): 1})
    counts = [w.data["count"] for w in eqcore.solve(network).warnings if "network's file" in w]
    assert counts == [1] and turns_of(network) == {(15, 52): 0.5, (25, 51): 1}


def test_a_turn_is_open_if_any_of_its_lanes_is_open_to_cars():
    assert turns_of(crossing("5,15,52,30,bus")) == {(15, 52): inf}
    assert turns_of(crossing("5,15,52,30,bus 5,15,52,60,auto")) == {(15, 52): 1}


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("5,15,25,30,", "do not meet"),
        ("2,15,52,30,", "do not meet at the nodes given"),
        ("5,15,99,30,", "no link 99"),
        ("5,15,52,soon,", "the penalty is 'soon'"),
        ("5,15,52,-5,", "the penalty is '-5'"),
    ],
)
def test_a_faulty_movement_costs_a_warning_and_not_the_network(row, said):
    network = crossing(f"5,25,51,60, {row}")
    (warning,) = (w for w in network.warnings if "could not be used" in w)
    assert "movement.csv, line 3" in warning and said in warning
    assert turns_of(network) == {(25, 51): 1}


def test_a_ban_that_would_leave_trips_no_route_is_lifted_and_named():
    closed = " ".join(f"5,45,5{end},,none" for end in (1, 2, 3, 4))
    network = crossing(closed, trips={"t.csv": "origin,destination,trips\n4,2,10\n"})
    assert total(network) == pytest.approx(20) and network.turns.count == 3
    assert "were allowed" in network.warnings[-1] and "4 -> 5 -> 2" in network.warnings[-1]
