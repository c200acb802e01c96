import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eqcore
from eqcore.loading import Walks
from eqcore.loading.by_origin import NO_PARTS
from eqcore.loading.graph import build_graph, build_trips
from eqcore.loading.walks import unbounded
from tests.networks import by_hand, random_networks


def walks_on(network, gamma, max_links):
    return Walks(build_graph(network), build_trips(network, network.demand), gamma, max_links)


def proved(walks, times):
    return ~np.isnan(unbounded.load_unbounded(walks, times, False, NO_PARTS)[0])


def assert_same_as_layers(walks, times):
    swept_parts, layered_parts = walks.blank(), walks.blank()
    swept_parts.flows[:] = 1.0  # as an earlier loading may leave them
    swept = walks(times, [swept_parts])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(unbounded, "_LEAST_LINKS", 10**9)
        layered = walks(times, [layered_parts])
    assert swept.value == walks.value(times) == pytest.approx(layered.value, rel=1e-12, abs=1e-10)
    np.testing.assert_allclose(swept.flows, layered.flows, rtol=1e-10, atol=1e-9)
    np.testing.assert_allclose(swept_parts.flows, layered_parts.flows, rtol=1e-6, atol=1e-9)
    pair_times = walks.pair_times(times)
    assert pair_times @ walks.trips.demand == pytest.approx(-layered.value, rel=1e-12, abs=1e-10)
    np.testing.assert_array_equal(swept_parts.reached, layered_parts.reached)


@given(random_networks(largest=25), st.sampled_from([1e-4, 0.05, 0.3, 1.0, 100.0]))
@settings(max_examples=40)
def test_sweeps_agree_with_layers(network, gamma):
    assert_same_as_layers(walks_on(network, gamma, 120), network.free_flow.copy())


def test_sweeps_count_the_loops_of_a_grid():
    network = eqcore.load("grid:6x6")
    walks = walks_on(network, 0.25, 400)
    assert proved(walks, network.free_flow).all()
    assert_same_as_layers(walks, network.free_flow)


def test_an_origin_that_h_affects_is_left_to_the_layers():
    """From node 1, a lane of 101 links ties with the road. From node 0 there is no such lane."""
    lane = [(tail, tail + 1, 0.1, 9) for tail in range(1, 102)]
    network = by_hand([(0, 102, 5, 9), (1, 102, 10.1, 9), *lane], {(0, 102): 3, (1, 102): 8})
    walks = walks_on(network, 0.1, 100)
    assert proved(walks, network.free_flow).tolist() == [True, False]
    assert walks(network.free_flow).flows[:3] == pytest.approx([3, 8, 0])
    assert_same_as_layers(walks, network.free_flow)
