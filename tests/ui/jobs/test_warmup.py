import numba
import pytest
from numba.extending import overload

from eqcore import load
from eqcore.dynamics import Drivers, revising
from eqcore.dynamics.kernels import prepare_dynamics
from eqcore.model import Model
from eqcore.solving import kernels
from eqcore.solving.problem import Problem
from eqcore.ui.jobs import session, warmup


@pytest.mark.parametrize("cached", [False, True])
def test_only_a_first_start_says_that_it_is_compiling(monkeypatch, cached):
    terminal, page = [], []
    job = session.Job("key", lambda _: [])
    monkeypatch.setattr(kernels, "kernels_cached", lambda: cached)
    monkeypatch.setattr(warmup, "_prepare_all", lambda: None)
    monkeypatch.setattr(warmup, "_HEAD_START_SECONDS", 0)
    monkeypatch.setattr(warmup, "_fill_cache", lambda: page.append(session.progress(job)))
    warmup.prepare(terminal.append)
    assert terminal == [warmup.MESSAGE] * (not cached)
    assert ("compiling" in page[0]) != cached
    assert "Waiting for a turn" in session.progress(job)


def test_a_simulation_needs_no_kernel_that_the_warm_up_has_not_made():
    prepare_dynamics()
    ready = [list(each.signatures) for each in (revising.revise, revising.count_flows)]
    for model in (Model(), Model(gamma=0.2, mu=0.5), Model(gamma=0.2, routes="acyclic")):
        Drivers(Problem(load("grid:3x3"), model), 1, 0.01).run()
    assert [each.signatures for each in (revising.revise, revising.count_flows)] == ready
    assert all(ready)


def test_a_kernel_that_an_earlier_start_left_out_is_announced_while_it_compiles():
    warmup._watch_compiler()
    job, said = session.Job("key", lambda _: []), []

    def part():
        raise NotImplementedError

    @overload(part)
    def typed_by_the_compiler():
        said.append(session.progress(job))
        return lambda: 1

    assert numba.njit(lambda: part())() == 1
    assert set(said) == {warmup.MESSAGE} and not warmup.compiling()
