"""The (γ, μ) plane: one solve a cell, and a row of figures for each."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from eqcore.arrays import Floats
from eqcore.errors import InputError
from eqcore.experiments.runner import Runner
from eqcore.model import Model
from eqcore.network import Network
from eqcore.network.columns import CURVE_ARRAYS, LINK_ARRAYS, LINK_COLUMNS
from eqcore.solving import METHODS
from eqcore.solving.method_choice import choose_method
from eqcore.solving.result import mean_trip_time
from eqcore.work import Work

Row = dict[str, Any]

COLUMNS = (
    *("gamma", "mu", "status", "method", "iterations", "seconds", "objective", "lower_bound"),
    *("relative_gap", "relative_accuracy", "total_travel_time", "max_overload", "wardrop_gap"),
    *("max_links", "min_capacity_scale", "links", "zones", "trips"),
    *("mean_trip_time", "wardrop_distance", "warnings"),
)
MAX_CELLS = 2500

_WARDROP_GAP = 1e-10
_VERSION_1_ARRAYS = 9  # the first of LINK_ARRAYS, up to the charge
_VERSION_1_SETTINGS = (
    *("gamma", "mu", "routes", "max_links", "objective", "capacity_scale", "demand_scale"),
    *("toll_factor", "distance_factor"),
)
# An infeasible solve ends at the first loading, whose figures would pass for an equilibrium's.
_NEED_AN_EQUILIBRIUM = (
    *("objective", "lower_bound", "relative_gap", "relative_accuracy", "total_travel_time"),
    *("max_overload", "mean_trip_time", "wardrop_distance", "car_trips"),
)


class Cell(NamedTuple):
    gamma: float
    mu: float | None  # None keeps each link's own curve


@dataclass(frozen=True)
class Sweep:
    """What all cells share. The model's own γ and μ play no part."""

    model: Model
    method: str = "auto"

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            choose_method(self.method, self.model)  # refuses all but `auto`

    def model_at(self, cell: Cell) -> Model:
        return replace(self.model, gamma=cell.gamma, mu=cell.mu)

    def cells(self, gammas: Iterable[float], mus: Iterable[float | None]) -> list[Cell]:
        """Each pair once, in the order given. Raises InputError."""
        gammas, mus = dict.fromkeys(gammas), dict.fromkeys(mus)
        if len(gammas) * len(mus) > MAX_CELLS:
            raise InputError(
                f"{len(gammas):,} values of γ by {len(mus):,} of μ is too many. "
                f"A sweep takes up to {MAX_CELLS:,} cells."
            )
        cells = [Cell(gamma, mu) for gamma in gammas for mu in mus]
        for cell in cells:
            self.model_at(cell)
        return cells

    def fingerprint(self, runner: Runner) -> str:
        """A name for everything but γ and μ that a row depends on.

        Saved sweeps hold it, so it must stay as it is: a new setting or column joins only when set.
        """
        network, model, stop_rule = runner.network, self.model, runner.stop_rule
        demand = network.demand
        columns = {name: getattr(network, name) for name in LINK_ARRAYS}
        arrays = [columns.pop(name) for name in LINK_ARRAYS[:_VERSION_1_ARRAYS]]
        arrays += [network.through, demand.origin, demand.destination, demand.trips]
        toll, distance = model.toll_factor, model.distance_factor
        numbers = (
            network.toll_factor if toll is None else toll,
            network.distance_factor if distance is None else distance,
            *(model.max_links, model.capacity_scale, model.demand_scale),
            *(stop_rule.gap, stop_rule.max_iterations, stop_rule.max_seconds),
        )
        digest = hashlib.sha256(f"{model.routes} {model.objective} {self.method}".encode())
        for name, value in model.changes().items():
            if name not in _VERSION_1_SETTINGS:
                digest.update(f" {name}={value!r}".encode())
        curve, *parameters = (columns.pop(name) for name in CURVE_ARRAYS)
        if not network.is_bpr.all():
            digest.update(" ".join([" curves", *curve]).encode())
            arrays += parameters
        for name, values in columns.items():  # those added since version 1
            if (values != LINK_COLUMNS[name].default).any():
                digest.update(f" {name}".encode())
                arrays.append(values)
        for name, parts in _later_parts(network):
            digest.update(f" {name}".encode())
            arrays += parts
        for values in (*arrays, [-1 if number is None else number for number in numbers]):
            digest.update(np.append(len(values), values).astype("<f8").tobytes())
        return f"s{digest.hexdigest()[:16]}"  # a letter first, or a spreadsheet may see a number


def _later_parts(network: Network) -> Iterator[tuple[str, list[Any]]]:
    """The numbers of the classes, the turns and the other mode, for those that it has."""
    for each in network.classes:
        trips, factors = each.demand, (each.toll_factor, each.distance_factor)
        own = [each.pce, *(-1 if factor is None else factor for factor in factors)]
        yield "class", [own, each.barred, trips.origin, trips.destination, trips.trips]
    if turns := network.turns:
        listed = [turns.from_link, turns.to_link, turns.penalty, *turns.banned_sequences]
        yield f"turns {len(listed)}", [[turns.no_u_turns], *listed]
    if (transit := network.transit) is not None:
        yield "transit", [transit.origin, transit.destination, transit.minutes]


def wardrop_flows(runner: Runner, sweep: Sweep) -> Work[Floats | None]:
    """The flows at γ = 0 on each link's own curve; None if they are not found within the limits."""
    model = replace(sweep.model_at(Cell(0.0, None)), objective="user")
    result = yield from runner.solve(model, gap=_WARDROP_GAP, max_iterations=2000)
    return result.flows if result.relative_gap <= max(runner.stop_rule.gap, _WARDROP_GAP) else None


def solve_cell(runner: Runner, cell: Cell, sweep: Sweep, wardrop: Floats | None) -> Work[Row]:
    """A cell's row. Each starts cold, so that no row depends on another or on their order."""
    try:
        result = yield from runner.solve(sweep.model_at(cell), sweep.method)
    except InputError as error:
        return failed_row(cell, error)
    found = result.summary() | cell._asdict() | {"warnings": " ".join(result.warnings)}
    if found["total_travel_time"] is not None:
        found["mean_trip_time"] = mean_trip_time(result)
    if wardrop is not None and wardrop.any():
        found["wardrop_distance"] = float(np.abs(result.flows - wardrop).sum() / wardrop.sum())
    if result.status == "infeasible":
        found |= dict.fromkeys(_NEED_AN_EQUILIBRIUM)
    # Only with mode choice, so that the files of other sweeps keep their columns.
    names = (*COLUMNS, "car_trips") if sweep.model.mode_noise else COLUMNS
    return {name: found.get(name) for name in names}


def failed_row(cell: Cell, error: BaseException) -> Row:
    cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    failure = {"status": "failed", "warnings": " ".join(cause.split())}
    return dict.fromkeys(COLUMNS) | cell._asdict() | failure
