"""The smallest forms of files that are easy to misread, each with its answer worked by hand.

A link of 10 minutes takes 11.5 at its capacity.
"""

from pathlib import Path

import pytest

import eqcore
from eqcore.io.inspection import describe
from tests.io.samples import trips_of

CASES = Path(__file__).with_name("cases")


@pytest.mark.parametrize(
    ("case", "total", "said"),
    [
        ("aeq-ab-ba", 18400, "AequilibraE"),
        ("aeq-gmns-export", 23000, "AequilibraE"),
        ("all-centroids", 11500, "routes may cross centroids"),
        ("demand-second-column", 8491.52, "'trucks'"),
        ("demand-two-files", 8491.52, "demand_truck.csv"),
        ("empty-volume", 11500, "no count"),
        ("gmns-dir-flag-0", 16546.875, "dir_flag"),
        ("gmns-footway", 11500, "closed to cars"),
        ("gmns-movement", 13500, "1 turn ban or penalty applies"),
        ("gmns-nan", 100.000143, "no capacity"),
        ("gmns-plus-centroid", 13500, "GMNS Plus"),
        ("gmns-plus-metres", 1150, "metres"),
        ("gmns-use-group", 140.0002, "closed to cars"),
        ("gmns-uses-truck", 11500, "closed to cars"),
        ("gmns-vdf-toll", 12000, "GMNS Plus"),
        ("lanes-0", 11500, "closed to cars"),
        ("matrix-corner-destination", 11500, "rows were read as destinations"),
        ("name-period", 11500, "'Main St.' and 'Main St'"),
        ("osm2gmns", 6210, "osm2gmns"),
        ("pivot-totals", 16546.875, None),
        ("rect-matrix", 19547.37, None),
        ("syn-zone", 11500, "syn_zone.csv"),
        ("table-units-row", 11500, None),
        ("tntp-negative-toll", 10500, None),
        ("tntp-per-lane", 11500, "per lane"),
        ("vdf-cap", 11500, "VDF_cap1"),
    ],
)
def test_the_total_time_and_the_one_warning(case, total, said):
    tolls = {"toll_factor": 1} if case == "gmns-vdf-toll" else {}
    tolls = {"toll_factor": 0} if case == "gmns-plus-metres" else tolls
    result = eqcore.solve(eqcore.load(CASES / case), gap=1e-10, **tolls)
    assert result.total_travel_time == pytest.approx(total, rel=1e-6)
    assert [said in warning for warning in result.warnings] == ([True] if said else [])


@pytest.mark.parametrize(
    ("case", "options", "total"),
    [
        ("gmns-plus-centroid", {"cross_zones": True}, 4000),
        ("gmns-plus-centroid", {"conventions": "gmns"}, 4000),
        ("gmns-plus-centroid", {"conventions": "gmns", "cross_zones": False}, 13500),
        ("syn-zone", {"conventions": "gmns"}, 1150),
        ("osm2gmns", {"capacity_per": "lane"}, 5410),
        ("osm2gmns", {"speed_unit": "mph"}, 6210 / 1.609344),
        ("vdf-cap", {"capacity_per": "lane"}, 10093.75),
        ("tntp-per-lane", {"capacity_per": "link"}, 34000),
        ("gmns-dir-flag-0", {"one_way_rows": True}, 26640.625),
        ("gmns-uses-truck", {"use": "truck"}, 5750),
        ("gmns-uses-truck", {"use": "all"}, 5750),
        ("lanes-0", {"use": "all"}, 5750),
        ("demand-second-column", {"matrix": "trucks"}, 2000.48),
        ("gmns-unknown-zone", {"skip_unknown_zones": True}, 11500),
    ],
)
def test_an_option_overrides_each_guess(case, options, total):
    result = eqcore.solve(eqcore.load(CASES / case, **options), gap=1e-10)
    assert result.total_travel_time == pytest.approx(total, rel=1e-6)


def test_unknown_zones_are_refused_or_counted():
    with pytest.raises(eqcore.InputError, match="--skip-unknown-zones"):
        eqcore.load(CASES / "gmns-unknown-zone")
    (warning,) = eqcore.load(CASES / "gmns-unknown-zone", skip_unknown_zones=True).warnings
    assert warning.startswith("1 of 1,001 trips were left out")


@pytest.mark.parametrize(("transpose", "pair"), [(None, (1, 2)), (True, (1, 2)), (False, (2, 1))])
def test_the_corner_of_a_matrix_names_its_rows(transpose, pair):
    network = eqcore.load(CASES / "matrix-corner-destination", transpose=transpose)
    assert trips_of(network) == {pair: 1000}


def test_the_value_that_an_omx_file_calls_no_data_is_no_trips():
    assert eqcore.load("sioux-falls", CASES / "omx-na/trips.omx").demand.total == 107


def test_conventions_are_described_and_are_no_problem():
    described = describe(eqcore.load(CASES / "osm2gmns"))
    assert (described["units"]["length"], described["problems"]) == ("m", [])
    assert "osm2gmns" in described["conventions"][0]
    assert describe(eqcore.load(CASES / "gmns-plus-metres"))["units"]["length"] == "m"


@pytest.mark.parametrize(
    ("case", "options", "advice"),
    [
        ("all-centroids", {"cross_zones": False}, "give --cross-zones"),
        ("gmns-uses-truck", {"transpose": True}, "the wrong way.*closed to cars"),
    ],
)
def test_a_trip_with_no_route_is_told_why(case, options, advice):
    with pytest.raises(eqcore.InputError, match=advice):
        eqcore.solve(eqcore.load(CASES / case, **options))


def test_a_subsidy_may_not_outweigh_the_time():
    with pytest.raises(eqcore.InputError, match="negative toll outweighs"):
        eqcore.solve(eqcore.load(CASES / "tntp-negative-toll"), toll_factor=11)
