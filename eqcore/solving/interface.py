"""`solve` and `iterate`: the driver behind keyword arguments."""

from dataclasses import fields
from typing import Any, TypedDict, Unpack

from eqcore.model import Model
from eqcore.network import Network
from eqcore.solving.driver import Run
from eqcore.solving.result import Result
from eqcore.solving.step import Step
from eqcore.solving.stop_rule import StopRule


class SolveOptions(TypedDict, total=False):
    gamma: float
    mu: float | None
    method: str
    gap: float
    routes: str
    max_links: int | None
    objective: str
    capacity_scale: float
    demand_scale: float
    toll_factor: float | None
    distance_factor: float | None
    destination_noise: float
    mode_noise: float
    max_iterations: int | None
    max_seconds: float | None
    threads: int | None
    start: Result | Step | None


def solve(network: Network, **options: Unpack[SolveOptions]) -> Result:
    """Find the equilibrium, and prove how close the answer is. Check `result.status`.

    gamma: drivers' noise γ, in minutes (0: everyone takes a shortest route).
    mu: capacity softness μ, the inverse of the BPR power (None: each link's own; 0: hard limits).
    method: "auto", or the name of a method.
    gap: stop at this relative gap (1e-4).
    routes, max_links: for γ > 0, "walks" of at most `max_links` links, or "acyclic".
    objective: "user" for the equilibrium, or "system" for the least total time and its tolls.
    capacity_scale, demand_scale: factors on the network's own (1).
    toll_factor, distance_factor: minutes for a unit of toll and of length (None: the network's).
    destination_noise, mode_noise: in minutes; above 0, people also choose where to go, and
        whether to drive.
    max_iterations (100,000), max_seconds (None): limits, at which the status is "stopped".
    threads: how many to use (None: every core). The answer does not depend on it.
    start: an earlier result or step on the same links, to start from.

    Raises InputError when the network or an option cannot be used.
    """
    return iterate(network, **options).finish()


def iterate(network: Network, **options: Unpack[SolveOptions]) -> Run:
    """The same solve as `solve`, a step at a time. Afterwards the iterator's `result` is set."""
    given: dict[str, Any] = dict(options)
    known = SolveOptions.__annotations__
    if unknown := given.keys() - known.keys():
        raise TypeError(f"unknown option {min(unknown)!r}; choose from {', '.join(known)}")
    method, start = given.pop("method", "auto"), given.pop("start", None)
    limits = {each.name: given.pop(each.name) for each in fields(StopRule) if each.name in given}
    return Run(network, Model(**given), method, StopRule(**limits), start)
