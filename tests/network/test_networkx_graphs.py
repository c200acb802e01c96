import networkx as nx
import numpy as np
import pandas as pd
import pytest

import eqcore
from eqcore import InputError, Network
from tests.io.samples import classes_of, content, transit_of, trips_of, turns_of


@pytest.mark.parametrize("name", ["braess", "grid:4x5:one-way", "coquimbo"])
def test_a_network_survives_the_round_trip(name):
    network = eqcore.load(name)
    copy = Network.from_networkx(network.to_networkx())
    assert content(copy) == content(network)
    for field in ("through", "coordinates", "zones", "link_names", "geographic", "warnings"):
        assert np.array_equal(getattr(copy, field), getattr(network, field))
    assert copy.demand.estimated == network.demand.estimated


def test_an_undirected_graph_runs_both_ways():
    graph = nx.grid_2d_graph(1, 2)
    nx.set_edge_attributes(graph, 2, "free_flow_time")
    nx.set_edge_attributes(graph, 10, "capacity")
    network = Network.from_networkx(graph, [((0, 1), (0, 0), 10)])
    assert trips_of(network) == {("(0, 1)", "(0, 0)"): 10}
    assert eqcore.solve(network).times == pytest.approx([2, 2.3])


@pytest.mark.parametrize(
    ("edge", "demand", "message"),
    [
        ({"free_flow_time": 1}, {("a", "b"): 1}, "a -> b has no `capacity`"),
        ({"free_flow_time": "slow", "capacity": 1}, {("a", "b"): 1}, "'slow'"),
        ({"free_flow_time": -1, "capacity": 1}, {("a", "b"): 1}, "free-flow time -1"),
        ({"free_flow_time": 1, "capacity": 1}, {("a", "z"): 1}, "'z', which is not a node"),
        ({"free_flow_time": 1, "capacity": 1, "alpha": 1, "b": 4}, {}, "both `b` and `alpha`"),
        ({"free_flow_time": 1, "capacity": 1}, {"ab": 1}, "Give the demand as"),
        ({"free_flow_time": 1, "capacity": 1}, None, "Give the demand as"),
    ],
)
def test_a_fault_is_named(edge, demand, message):
    with pytest.raises(InputError, match=message):
        Network.from_networkx(nx.DiGraph([("a", "b", edge)]), demand)


def ring(**numbers):
    edge = {"free_flow_time": 1, "capacity": 1, **numbers}
    return nx.DiGraph([(2, 0, edge), (0, 1, edge), (1, 2, edge)])


LONG = pd.DataFrame({"Trips": [5.5, 7], "Destination": [2, 0], "Origin": [0, 1]})
WIDE = LONG.pivot(index="Origin", columns="Destination", values="Trips")


@pytest.mark.parametrize(
    "demand",
    [
        {(0, 2): 5.5, (1, 0): 7},
        {0: {2: 5.5}, 1: {0: 7, 2: 0}},
        [[0, 2, 5.5], [1, 0, 7], [1, 1, 3]],
        np.array([[0, 2, 5.5], [1, 0, 7]]),
        LONG,
        LONG.set_index(["Origin", "Destination"])["Trips"],
        WIDE,
        WIDE.rename(columns=str),
    ],
)
def test_demand_in_each_usual_form(demand):
    assert trips_of(Network.from_networkx(ring(), demand)) == {(0, 2): 5.5, (1, 0): 7}


@pytest.mark.parametrize("form", [list, np.array, pd.DataFrame])
def test_a_matrix_with_no_labels_is_not_taken_for_rows(form):
    with pytest.raises(InputError, match="Give the demand as"):
        Network.from_networkx(ring(), form([[0, 1, 2], [1, 0, 2], [2, 1, 0]]))


def test_alpha_and_beta_are_b_and_power():
    network = Network.from_networkx(ring(alpha=0.5, beta=2), {(0, 1): 1})
    assert (network.b[0], network.power[0]) == (0.5, 2)


def test_text_is_no_truth_value_and_an_unread_number_is_named():
    graph = nx.DiGraph([(1, 2, {"free_flow_time": 1, "capacity": 9, "lanes": 2, "colour": "red"})])
    trips = pd.DataFrame({"origin": [1], "destination": [2], "trips": [5], "trucks": [1]})
    edges, demand = eqcore.Network.from_networkx(graph, trips).warnings
    assert edges.endswith("not read: `lanes`.") and demand.endswith("not read: `trucks`.")
    graph.nodes[1]["through"] = "False"
    with pytest.raises(eqcore.InputError, match="`through` 'False', a str"):
        eqcore.Network.from_networkx(graph, trips)


def test_classes_turns_and_the_other_mode_survive_the_round_trip():
    town = eqcore.load("cars-and-trucks")
    one, other = town.zone_ids[:2]
    network = eqcore.load("cars-and-trucks", no_u_turns=True, transit={(one, other): 12.5})
    copy = Network.from_networkx(network.to_networkx())
    for of in (content, classes_of, turns_of, transit_of):
        assert of(copy) == of(network) and of(network)
    assert copy.turns.no_u_turns


def test_a_file_s_turns_give_way_to_an_edit_of_the_graph():
    graph = eqcore.load("cars-and-trucks").to_networkx()
    turn, before = graph.graph["turns"][0], len(graph.graph["turns"])
    graph.remove_edge(turn["from_node"], turn["via_node"])
    network = Network.from_networkx(graph)
    assert network.turns.count == before - 1
    assert "lacks their links: 1" in network.warnings[-1]
    assert not Network.from_networkx(graph, turns="none").turns


def two_ways(**direct):
    graph = nx.DiGraph()
    graph.add_edge("a", "b", free_flow_time=10, capacity=1, b=0, **direct)
    graph.add_edges_from(["ac", "cb"], free_flow_time=6, capacity=1, b=0)
    return graph


FLEET = {"car": {"trips": {("a", "b"): 100}}, "truck": {"trips": {("a", "b"): 10}, "pce": 3}}


def test_a_graph_takes_classes_and_turns_as_keywords():
    graph = two_ways(allowed_uses=["car"])
    result = eqcore.solve(Network.from_networkx(graph, classes=FLEET, turns={("a", "c", "b"): 2}))
    assert result.flows == pytest.approx([100, 30, 30])
    assert result.total_travel_time == pytest.approx(100 * 10 + 10 * 14)


@pytest.mark.parametrize(
    ("uses", "more", "said"),
    [
        ("car, lory", {}, "a -> b allows 'lory', which is an unknown class"),
        ("car", {"turns": [("a", "c", "b", "banned")]}, "the 10 trips of the class truck"),
        ("car", {"demand": {("a", "b"): 1}}, "not both"),
        ("car", {"transit": {("a", "b"): -1}}, "from a to b"),
    ],
)
def test_faulty_classes_turns_and_times_of_a_graph_are_refused(uses, more, said):
    with pytest.raises(InputError, match=said):
        Network.from_networkx(two_ways(allowed_uses=uses), classes=FLEET, **more)
