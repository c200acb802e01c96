import bz2
import gzip
import struct
from contextlib import suppress
from threading import Event

import numpy as np
import osmium
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eqcore import limits
from eqcore.builders.gravity import estimate_demand
from eqcore.builders.roads import ROAD_CLASSES, RoadClass
from eqcore.errors import InputError
from eqcore.io.formats.osm import ways
from eqcore.network.graphs import largest_strong_component
from tests.osm_maps import damaged, links_of, osm_xml, same_streets, town
from tests.osm_maps import streets_in as read

CLEAN = osm_xml(*town())


@pytest.fixture(scope="module")
def packed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("maps")
    (folder / "source.osm").write_text(CLEAN, "utf-8")
    with osmium.SimpleWriter(str(folder / "source.pbf")) as writer:
        for element in osmium.FileProcessor(str(folder / "source.osm")):
            writer.add(element)
    return (folder / "source.pbf").read_bytes()


def test_a_street_gets_its_length_time_capacity_name_and_shape():
    network = read(osm_xml(*town(maxspeed="60", lanes="4")))
    straight, corner = links_of(network)[2, 3], links_of(network)[2, 5]
    assert network.length[straight] == pytest.approx(0.22239, rel=1e-4)
    assert network.free_flow[[straight, corner]] == pytest.approx([0.22239, 0.44478], rel=1e-4)
    assert network.capacity[straight] == 2 * 600
    assert network.link_names[straight] == "Rue 0 été"
    assert network.shapes[corner].tolist() == [[9.002, 0], [9, 0], [9, 0.002]]
    assert network.geographic and "OpenStreetMap" in network.credit


def test_the_table_of_defaults_is_used():
    network = read(CLEAN, roads={**ROAD_CLASSES, "residential": RoadClass(15, 2, 450)})
    assert set(network.capacity) == {900}
    assert network.free_flow == pytest.approx(4 * network.length)


def test_what_cannot_be_driven_is_dropped_and_reported():
    nodes, lines = town()
    nodes |= {50: (9.01, 0), 51: (9.02, 0), 52: (9.02, 0.01)}
    lines += [
        ([6, 11], {"highway": "footway"}),
        ([50, 51, 52, 50], {"building": "yes"}),
        ([8, 50], {"highway": "primary", "oneway": "yes"}),
        ([12, 999], {"highway": "primary"}),
    ]
    network = read(osm_xml(nodes, lines))
    assert same_streets(network, read(CLEAN))
    report = " ".join(network.warnings)
    assert "1 way closed to cars" in report and "1 link with no way to or back" in report
    assert "missing from the file (1)" in report


def test_a_node_stays_where_the_street_changes():
    nodes, lines = town()
    lines[0][1]["lanes"] = "4"
    assert 1 in read(osm_xml(nodes, lines)).node_ids
    assert 1 not in read(CLEAN).node_ids


def test_a_ring_with_no_junction_is_still_a_network():
    nodes, _ = town()
    road = {"highway": "primary", "oneway": "yes"}
    assert read(osm_xml(nodes, [([1, 2, 6], road), ([6, 5, 1], road)])).link_count == 2


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("UTF-8", "windows-1252").encode("cp1252"),
        "\n" + CLEAN.replace("\n", "\r\n"),
        osm_xml(dict(reversed(town()[0].items())), town()[1][::-1]),
    ],
    ids=["bom", "utf16", "undeclared", "declared", "crlf", "reordered"],
)
def test_however_it_is_saved_the_network_is_the_same(content):
    assert same_streets(read(content), read(CLEAN))


def test_a_bomb_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "BYTES", limits.Limit(10**6, "bytes unpacked"))
    with pytest.raises(InputError, match="limit"):
        read(gzip.compress(b" " * 2**20) * 2000, "town.osm.gz")


def test_packed_files_give_the_same_network(packed):
    assert same_streets(read(gzip.compress(CLEAN.encode()), "town.osm.gz"), read(CLEAN))
    assert same_streets(read(bz2.compress(CLEAN.encode()), "town.osm.bz2"), read(CLEAN))
    assert same_streets(read(packed, "town.pbf"), read(CLEAN))


@pytest.mark.parametrize(("sign", "order"), [("-", 1), ("", -1)])
def test_a_pbf_with_negative_ids_or_with_its_ways_first(tmp_path, sign, order):
    text = CLEAN.replace('id="', f'id="{sign}').replace('ref="', f'ref="{sign}')
    (tmp_path / "a.osm").write_text(text, "utf-8")
    with osmium.SimpleWriter(str(tmp_path / "a.pbf")) as writer:
        for kind in (osmium.osm.NODE, osmium.osm.WAY)[::order]:
            for element in osmium.FileProcessor(str(tmp_path / "a.osm"), kind):
                writer.add(element)
    assert same_streets(read((tmp_path / "a.pbf").read_bytes(), "a.pbf"), read(text))


def test_an_editors_new_and_deleted_elements():
    new = CLEAN.replace('id="', 'id="-').replace('ref="', 'ref="-')
    assert read(new).link_count == read(CLEAN).link_count
    assert (6, 7) not in links_of(read(CLEAN.replace('way id="2"', 'way id="2" action="delete"')))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('<!DOCTYPE osm [<!ENTITY a "aaaa">]><osm>&a;</osm>', "entities"),
        ('<!DOCTYPE osm SYSTEM "absent.dtd"><osm/>', "entities"),
        (CLEAN[:400], "cut short"),
        ("", "cut short"),
        ("<osm>" + "<a>" * 100, "nested"),
        ('<osm><node id="' + "1" * 12 * 2**20, "runs on"),
        ("<html/>", "<html>"),
        (CLEAN.replace('lat="0.0020000"', 'lat="nan"', 1), "line 7.*latitude"),
        (CLEAN.replace("</osm>", "<remark>timed out</remark></osm>"), "only part"),
        (CLEAN.replace("residential", "footway"), "no streets.*8 ways closed to cars"),
        (osm_xml({}, town()[1]), "no streets.*nodes missing from the file"),
    ],
    ids=range(11),
)
def test_a_bad_file_gets_a_message(content, words):
    with pytest.raises(InputError, match=f"^town.*{words}"):
        read(content)


def test_a_pbf_is_refused_by_the_size_that_it_declares(packed):
    body = b"\x10\x80\x80\x80\x0f"  # field 2: 30 MB when unpacked
    header = b"\x0a\x07OSMData\x18" + bytes([len(body)])
    blocks = (struct.pack(">I", len(header)) + header + body) * (
        limits.BYTES.maximum // 30_000_000 + 1
    )
    with pytest.raises(InputError, match="limit"):
        read(packed + blocks, "town.pbf")


def test_reading_can_be_cancelled(packed):
    cancel = Event()
    cancel.set()
    for content, name in ((CLEAN, "town.osm"), (packed, "town.pbf")):
        with pytest.raises(InputError, match="cancelled"):
            read(content, name, cancel=cancel)


def test_too_many_points_are_refused(packed, monkeypatch):
    monkeypatch.setattr(ways, "POINTS", limits.Limit(10, "points"))
    for content, name in ((CLEAN, "town.osm"), (packed, "town.pbf")):
        with pytest.raises(InputError, match="points is above the limit"):
            read(content, name)


@settings(max_examples=100)
@given(st.data(), st.sampled_from(["town.osm", "town.osm.gz", "town.osm.bz2", "town.pbf"]))
def test_a_damaged_file_gives_a_network_or_our_error(packed, draws, name):
    pack = {"gz": gzip.compress, "bz2": bz2.compress, "osm": bytes, "pbf": lambda _: packed}
    content = draws.draw(damaged(pack[name.rpartition(".")[2]](CLEAN.encode())))
    with suppress(InputError):
        assert (read(content, name).free_flow > 0).all()


TAGS = st.fixed_dictionaries(
    {"highway": st.sampled_from(["motorway", "primary_link", "residential", "path"])},
    optional=dict.fromkeys(
        ["oneway", "lanes", "lanes:forward", "maxspeed", "junction"],
        st.sampled_from(["yes", "-1", "no", "0", "3", "2;x", "roundabout"])
        | st.text("0123456789.,;|- mph²٣", max_size=6),
    ),
)


@settings(max_examples=50)
@given(st.lists(st.tuples(st.lists(st.integers(1, 10), max_size=6), TAGS), max_size=8))
def test_any_ways_give_a_connected_network_or_our_error(lines):
    try:
        network = read(osm_xml(town(3)[0], lines))
    except InputError as error:
        assert "no streets" in str(error)
        return
    assert largest_strong_component(network.tail, network.head, network.node_count).all()
    assert (network.tail != network.head).all()
    assert np.array_equal([s[0] for s in network.shapes], network.coordinates[network.tail])
    assert np.array_equal([s[-1] for s in network.shapes], network.coordinates[network.head])
    assert estimate_demand(network).demand.total > 0
