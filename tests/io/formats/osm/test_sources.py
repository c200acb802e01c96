"""The same map gives the same network from .osm, .pbf, GraphML and a place."""

import json

import osmium
import osmnx
import pytest

import eqcore
from eqcore.io.formats.osm import place
from tests.osm_maps import bypass, osm_xml, overpass_json, same_streets

THROUGH = "origin,destination,trips\n6,7,100\n7,6,10\n"
TURN = [("way", 3, "from"), ("node", 1, "via"), ("way", 1, "to")]


@pytest.fixture
def from_each_source(server, download, tmp_path, monkeypatch):
    def in_this_process(request, _):
        return json.loads(json.dumps(download(request.place, request.radius)))

    monkeypatch.setattr(place, "_download", in_this_process)

    def load(nodes, ways, node_tags=None, relations=(), trips=THROUGH):
        files = [tmp_path / name for name in ("a.osm", "a.pbf", "a.graphml", "one.graphml")]
        files[0].write_text(osm_xml(nodes, ways, node_tags, relations), "utf-8")
        with osmium.SimpleWriter(str(files[1])) as writer:
            for element in osmium.FileProcessor(str(files[0])):
                writer.add(element)
        osmnx.settings.useful_tags_way = list({key for _, tags in ways for key in tags})
        osmnx.settings.useful_tags_node = [k for tags in (node_tags or {}).values() for k in tags]
        for file in files[2:]:
            osmnx.settings.all_oneway = file.stem == "one"
            osmnx.save_graphml(osmnx.graph_from_xml(files[0], simplify=False), file)
        server.script["/interpreter"] = [overpass_json(nodes, ways, node_tags, relations)]
        (demand := tmp_path / "trips.csv").write_text(trips)
        networks = {file.name: eqcore.load(file, demand) for file in files}
        return networks | {"place": eqcore.load(place="0,9", trips=demand)}

    return load


def short(network):
    """The capacity and speed of the links named Short, by their ends."""
    return {
        network.link_label(k): (network.capacity[k], round(60 * length / network.free_flow[k]))
        for k, length in enumerate(network.length)
        if network.link_names[k] == "Short"
    }


PLAIN = (600, 30)


@pytest.mark.parametrize(
    ("tags", "middle", "along", "against"),
    [
        ({}, {"barrier": "bollard"}, None, None),
        ({}, {"barrier": "gate"}, PLAIN, PLAIN),
        ({}, {"barrier": "gate", "motor_vehicle": "permit"}, None, None),
        ({"motor_vehicle": "destination"}, {}, None, None),
        ({"access": "private", "motorcar": "yes"}, {}, PLAIN, PLAIN),
        ({"vehicle__forward": "delivery"}, {}, None, PLAIN),
        (
            {"highway": "primary", "lanes": "2", "motor_vehicle__backward": "no"},
            {},
            (1500, 60),
            None,
        ),
        (
            {"highway": "primary", "oneway": "yes", "lanes": "2", "lanes__psv": "1"},
            {},
            (1500, 60),
            None,
        ),
        ({"lanes": "4", "bus__lanes__backward": "|designated"}, {}, (1200, 30), PLAIN),
        ({"oneway": "-1", "maxspeed": "GB:zone20"}, {}, None, (600, 32)),
        ({"oneway__motor_vehicle": "yes", "maxspeed__type": "DE:rural"}, {}, (600, 100), None),
        ({"highway": "motorway_link"}, {}, (2000, 60), None),
    ],
)
def test_every_source_gives_the_same_right_links(from_each_source, tags, middle, along, against):
    networks = from_each_source(*bypass(**tags), {5: middle})
    right = {ends: link for ends, link in (("1 -> 2", along), ("2 -> 1", against)) if link}
    for source, network in networks.items():
        assert short(network) == right, source
        assert same_streets(network, networks["a.osm"]), source


@pytest.mark.parametrize(
    ("tags", "node_tags", "through"),
    [
        ({}, {}, 110),
        ({"access": "destination"}, {}, 0),
        ({}, {5: {"barrier": "bollard"}}, 0),
        ({}, {8: {"barrier": "bollard"}}, 0),
        ({}, {k: {"barrier": "gate", "access": "customers"} for k in (8, 9)}, 0),
    ],
)
def test_trips_end_in_mid_street_and_others_keep_off(from_each_source, tags, node_tags, through):
    networks = from_each_source(*bypass(**tags), node_tags, trips=THROUGH + "6,5,1\n5,7,2\n")
    for source, network in networks.items():
        assert same_streets(network, networks["a.osm"]), source
    network = networks["a.osm"]
    flows = eqcore.solve(network, gap=1e-10).flows
    arriving = flows[network.head == network.node_ids.index(5)].sum()
    assert arriving == pytest.approx(through + 1)


def test_a_reversible_street_is_left_out_and_named(from_each_source):
    networks = from_each_source(*bypass(highway="motorway", oneway="reversible"))
    # osmnx overwrites this value of `oneway`, which the warning must then admit.
    assert "reversible" in " ".join(networks.pop("a.graphml").warnings)
    for network in networks.values():
        assert not short(network) and "reversible streets are closed" in " ".join(network.warnings)


def test_every_source_names_what_it_does_not_apply(from_each_source):
    nodes, ways = bypass(access__conditional="no @ (07:00-09:00)", maxspeed="fast", lit="yes")
    ways.append(([6, 7], {"route": "ferry"}))
    relations = [
        (TURN, {"type": "restriction", "restriction": "no_straight_on"}),
        (TURN, {"type": "restriction", "restriction:hgv": "no_straight_on"}),
        (TURN, {"type": "restriction", "restriction": "no_u_turn", "except": "psv;motorcar"}),
    ]
    networks = from_each_source(nodes, ways, {1: {"highway": "traffic_signals"}}, relations)
    for source, network in networks.items():
        said = " ".join(eqcore.solve(network).warnings)
        for words in ("access:conditional (1)", "maxspeed=fast (1)", "traffic_signals (1)"):
            assert words in said, source
        assert ("turn restrictions" in said) == ("graphml" in source) and "lit (" not in said
        if "graphml" not in source:
            assert "1 turn ban or penalty applies" in said and "ferries (1)" in said
