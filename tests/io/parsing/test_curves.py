"""The columns `curve`, `alpha` and `period`, on their way into and out of a network."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import eqcore
from eqcore.io.formats.registry import NETWORK_WRITERS
from eqcore.io.inspection import describe, facts
from eqcore.io.loader import load_upload
from eqcore.network import Network, select_links
from eqcore.ui.explore.profile import median_curve
from eqcore.ui.widgets.sliders import own_mu


def read(columns, *rows, capacity=1000):
    lines = [f"from,to,free_flow_time,capacity,{columns}"]
    lines += [f"A,B,{10 + at},{capacity},{row}" for at, row in enumerate(rows)]
    trips = b"origin,destination,trips\nA,B,100\n"
    return load_upload({"links.csv": "\n".join(lines).encode(), "demand.csv": trips})


def curves(network):
    columns = network.curve, network.b, network.alpha, network.period
    return list(zip(*(column.tolist() for column in columns), strict=True))


@pytest.fixture
def mixed():
    return read("curve,alpha,period", ",0.5,", "Conical,4,AM", "Akçelik,0.4,0.25", "akcelik,2,")


def test_alpha_means_what_the_curve_of_its_row_takes(mixed):
    assert curves(mixed) == [
        ("bpr", 0.5, 0, 1),
        ("conical", 0.15, 4, 1),
        ("akcelik", 0.15, 0.4, 0.25),
        ("akcelik", 0.15, 2, 1),
    ]
    assert not mixed.warnings
    assert facts(describe(mixed))["Curves"] == "1 BPR, 1 conical, 2 Akçelik"


def test_b_may_stand_beside_alpha_and_what_no_curve_uses_is_named():
    network = read("curve,b,alpha,beta", "bpr,0.3,0,2", "conical,0.15,4,1.167")
    assert curves(network) == [("bpr", 0.3, 0, 1), ("conical", 0.15, 4, 1)]
    assert not network.warnings
    unused = read("curve,b,alpha,beta", "bpr,0.3,0.7,2", "conical,0.9,4,6").warnings
    for text, line, name in zip(unused, (2, 3, 3), ("alpha", "b", "beta"), strict=True):
        assert f"line {line}: the link's curve does not use its '{name}'" in text


def test_each_direction_has_its_own_alpha_and_a_period_its_unit():
    network = read("direction,curve,alpha_ab,alpha_ba,period (min)", "0,akcelik,1,2,15")
    assert curves(network) == [("akcelik", 0.15, 1, 0.25), ("akcelik", 0.15, 2, 0.25)]


@pytest.mark.parametrize("cell", ["350", "yes", "left"])
def test_columns_that_mean_something_else_stay_unread(cell):
    network = read("curve,alpha,period", f"{cell},0.5,AM")
    assert curves(network) == [("bpr", 0.5, 0, 1)]
    assert "not read: 'curve', 'period'" in network.warnings[0]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("conical,1,", "has alpha '1'. A conical curve needs one above 1"),
        ("conical,,", "has no alpha"),
        ("conical,steep,", "has alpha 'steep'"),
        ("akcelik,0,", "has alpha '0'. Akçelik's curve needs"),
        ("akcelik,-1,", "has alpha '-1'"),
        ("akcelik,1,0", "has period '0'"),
        ("davidson,1,", "has curve 'davidson'. Write bpr, conical or akcelik"),
    ],
)
def test_a_fault_names_the_file_the_line_and_the_cause(row, cause):
    with pytest.raises(eqcore.InputError, match=f"links.csv, line 3: link A -> B {cause}"):
        read("curve,alpha,period", ",,", row)


def test_b_of_0_does_not_excuse_another_curve_from_its_capacity():
    with pytest.raises(eqcore.InputError, match=r"line 3: .* capacity 0.* Its curve needs"):
        read("curve,alpha,b", "bpr,,0", "conical,4,0", capacity=0)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"alpha": [0, 1, 1, 1]}, "A -> B has alpha 1"),
        ({"period": [1, 1, np.nan, 1]}, "has period nan"),
        ({"curve": ["bpr", "cone", "bpr", "bpr"]}, "has curve 'cone'"),
        ({"curve": ["conical"]}, "`curve` needs one value for each link"),
        ({"curve": ()}, "every link's curve is BPR"),
        ({"capacity": [1, 1, 0, 1], "free_flow": [0] * 4}, "capacity 0"),
    ],
)
def test_a_network_checks_its_curves(mixed, change, cause):
    with pytest.raises(eqcore.InputError, match=cause):
        replace(mixed, **change)


def test_gmns_networkx_and_a_selection_keep_the_curves_and_tntp_refuses(mixed):
    written = load_upload(NETWORK_WRITERS["gmns"](mixed))
    assert curves(written) == curves(mixed) and not written.warnings
    from_graph = Network.from_networkx(mixed.to_networkx())
    assert curves(from_graph) == curves(mixed) and not from_graph.warnings
    assert curves(select_links(mixed, ~mixed.is_bpr)) == curves(mixed)[1:]
    with pytest.raises(eqcore.InputError, match=r"only BPR .* A -> B is conical"):
        NETWORK_WRITERS["tntp"](mixed)


def test_a_graph_made_from_a_table_has_gaps():
    graph, road = nx.MultiDiGraph(), {"free_flow_time": 1, "capacity": 9, "period": np.nan}
    graph.add_edge(1, 2, **road, curve=np.nan, alpha=0.5)
    graph.add_edge(1, 2, **road, curve="akcelik", alpha=2)
    assert curves(Network.from_networkx(graph, {(1, 2): 1})) == [
        ("bpr", 0.5, 0, 1),
        ("akcelik", 0.15, 2, 1),
    ]


def test_explore_does_not_take_another_curve_for_bpr():
    cone, plain = read("curve,alpha", "conical,4"), read("curve", "bpr")
    assert (own_mu(cone), own_mu(plain), median_curve(plain)) == (None, 0.25, None)
    assert median_curve(cone)[:37:18] == pytest.approx([0, 0.148741, 1], abs=1e-6)
