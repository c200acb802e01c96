"""Turn restrictions on a grid of 4 by 4 junctions, numbered by rows from the south-west."""

from itertools import pairwise

import pytest

import eqcore
from eqcore.network.turn_rows import penalties_of
from tests.osm_maps import osm_xml, streets_in, town

NODES, STREETS = town()
WAYS = [(list(ends), tags) for nodes, tags in STREETS for ends in pairwise(nodes)]
WAY = {frozenset(ends): number for number, (ends, _) in enumerate(WAYS, 1)}


def relation(nodes, value, **tags):
    first, *via, last = (WAY[frozenset(ends)] for ends in pairwise(nodes))
    through = [("way", way, "via") for way in via] or [("node", nodes[1], "via")]
    members = [("way", first, "from"), *through, ("way", last, "to")]
    return members, {"type": "restriction", **({"restriction": value} if value else {}), **tags}


def bans(network):
    """Each as the nodes that it passes."""
    ids = network.node_ids
    return {
        (ids[network.tail[links[0]]], *(ids[network.head[link]] for link in links))
        for links in penalties_of(network.turns)
    }


def with_relations(*relations, ways=WAYS, **options):
    return streets_in(osm_xml(NODES, ways, relations=relations), **options)


@pytest.mark.parametrize(
    ("nodes", "value", "banned"),
    [
        ((5, 6, 10), "no_left_turn", {(5, 6, 10)}),
        ((5, 6, 5), "no_u_turn", {(5, 6, 5)}),
        ((5, 6, 7), "only_straight_on", {(5, 6, 2), (5, 6, 5), (5, 6, 10)}),
        ((5, 6, 10, 9), "no_u_turn", {(5, 6, 10, 9)}),
        ((5, 6, 7, 11, 12), "no_right_turn", {(5, 6, 7, 11, 12)}),
        (
            (5, 6, 7, 11),
            "only_left_turn",
            {(5, 6, 2), (5, 6, 5), (5, 6, 10), (5, 6, 7, 3), (5, 6, 7, 6), (5, 6, 7, 8)},
        ),
    ],
)
def test_a_restriction_bans_these_turns(nodes, value, banned):
    network = with_relations(relation(nodes, value))
    assert bans(network) == banned and network.turns.from_network_file
    assert not with_relations(relation(nodes, value), own_turns=False).turns


@pytest.mark.parametrize(
    ("value", "tags", "binds", "named"),
    [
        ("no_left_turn", {"except": "bicycle;psv"}, True, False),
        ("no_left_turn", {"except": "psv; motorcar"}, False, False),
        ("", {"restriction:motorcar": "no_left_turn"}, True, False),
        ("", {"restriction:hgv": "no_left_turn"}, False, False),
        ("", {"restriction:conditional": "no_left_turn @ (07:00-09:00)"}, False, True),
        ("no_left_turn", {"hour_on": "7", "hour_off": "9"}, False, True),
        ("give_way", {}, False, True),
    ],
)
def test_only_what_binds_cars_at_all_hours_applies(value, tags, binds, named):
    network = with_relations(relation((5, 6, 10), value, **tags))
    assert bans(network) == ({(5, 6, 10)} if binds else set())
    assert ("turn restrictions" in " ".join(network.warnings)) == named


def test_one_whose_ways_do_not_meet_is_named():
    members, tags = relation((5, 6, 10), "only_left_turn")
    network = with_relations(([*members[:2], ("way", WAY[frozenset((11, 12))], "to")], tags))
    assert not network.turns and "do not fit the streets (1)" in " ".join(network.warnings)


def test_a_way_that_runs_through_the_junction_is_told_by_its_shape():
    ways = [*(way for way in WAYS if way[0] not in ([2, 6], [6, 10])), ([2, 6, 10], WAYS[0][1])]
    members = [("way", ways.index(([5, 6], WAYS[3][1])) + 1, "from"), ("node", 6, "via")]
    tags = {"type": "restriction", "restriction": "no_right_turn"}
    network = with_relations(([*members, ("way", len(ways), "to")], tags), ways=ways)
    assert bans(network) == {(5, 6, 2)}


def test_drivers_go_around_a_ban_through_a_way(tmp_path):
    (path := tmp_path / "town.osm").write_text(
        osm_xml(NODES, WAYS, relations=[relation((5, 6, 7, 8), "no_straight_on")]), "utf-8"
    )
    (trips := tmp_path / "trips.csv").write_text("origin,destination,trips\n5,8,1\n6,8,1\n")
    banned, free = (eqcore.solve(eqcore.load(path, trips, turns=t)) for t in (None, "none"))
    assert banned.total_travel_time / free.total_travel_time == pytest.approx(7 / 5, rel=1e-4)
