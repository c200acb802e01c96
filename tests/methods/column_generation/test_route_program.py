from itertools import count

import numpy as np

import eqcore
from eqcore.methods.column_generation.route_program import RouteProgram
from eqcore.model import Model
from eqcore.solving.problem import Problem


def test_the_simplex_method_hears_a_stop_that_comes_after_it_has_begun():
    problem = Problem(eqcore.load("sioux-falls"), Model(mu=0, capacity_scale=2))
    cost, shortest, demand = problem.cost, problem.shortest, problem.shortest.trips.demand
    routes = shortest.better_routes(cost.free_flow)[1]._replace(flow=demand)
    program = RouteProgram(problem.shortest.arcs, routes, demand, cost.free_flow, cost.limit, 100.0)
    assert program.solve(lambda: False)
    program.add_routes(shortest.better_routes(cost.free_flow + program.prices)[1], demand)
    asked, before = count(), program.flows.copy()
    assert not program.solve(lambda: next(asked) >= 1)
    np.testing.assert_array_equal(program.flows, before)
    assert program.solve(lambda: False)
    assert cost.excess(program.flows).sum() < cost.excess(before).sum()
