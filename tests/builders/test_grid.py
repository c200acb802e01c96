import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import eqcore
from eqcore.builders.grid import grid
from eqcore.network.graphs import largest_strong_component


def least_capacity_scale(network):
    """min s over flows by origin and link, with their sum at most s·capacity."""
    links, demand = np.arange(network.link_count), network.demand
    shape, ones = (network.node_count, network.link_count), np.ones(network.link_count)
    enters, leaves = (
        sparse.coo_array((ones, (n, links)), shape) for n in (network.head, network.tail)
    )
    origins, origin = np.unique(demand.origin, return_inverse=True)
    arriving = np.zeros((len(origins), network.node_count))
    np.add.at(arriving, (origin, demand.destination), demand.trips)
    np.add.at(arriving, (origin, demand.origin), -demand.trips)
    conserved = sparse.block_diag([enters - leaves] * len(origins))
    total = sparse.hstack([sparse.eye_array(len(links))] * len(origins))
    return linprog(
        np.append(np.zeros(total.shape[1]), 1),
        A_ub=sparse.hstack([total, -network.capacity[:, None]]),
        b_ub=np.zeros(len(links)),
        A_eq=sparse.hstack([conserved, np.zeros((conserved.shape[0], 1))]),
        b_eq=arriving.ravel(),
    ).fun


@pytest.mark.parametrize("size", ["1x2", "2x2", "1x9", "3x3", "4x6", "7x3:one-way", "8x8:one-way"])
def test_the_demand_of_any_grid_is_heavy_and_fits(size):
    assert 0.8 - 1e-9 <= least_capacity_scale(eqcore.load(f"grid:{size}")) < 0.95


def test_the_default_is_congested_and_queues_but_has_room_to_spare():
    network = eqcore.load("manhattan-grid")
    assert (network.link_count, network.zone_count) == (960, 64)
    assert (eqcore.solve(network).flows > network.capacity).sum() > 50
    queues = eqcore.solve(network, mu=0).times - network.free_flow
    assert (queues > 0.01).mean() > 0.05
    assert eqcore.solve(network, mu=0, demand_scale=1.1).status == "converged"


def test_one_way_streets_leave_every_crossing_in_reach():
    network = grid(9, 7, one_way=True)
    assert network.link_count == grid(9, 7).link_count - 5 * 6
    assert largest_strong_component(network.tail, network.head, network.node_count).all()


def test_the_seed_decides_the_demand():
    assert np.array_equal(grid(6, 6).demand.trips, grid(6, 6).demand.trips)
    assert not np.array_equal(grid(6, 6).demand.trips, grid(6, 6, seed=1).demand.trips)


def test_a_large_grid_keeps_few_zones():
    network = eqcore.load("grid:159x159")
    assert (network.link_count, network.zone_count) == (100_488, 144)


@pytest.mark.parametrize("name", ["grid:0x5", "grid:1x1", "grid:5", "grid:-2x3", "grid:1e9x2"])
def test_a_malformed_grid_is_refused(name):
    with pytest.raises(eqcore.InputError, match="grid:"):
        eqcore.load(name)
