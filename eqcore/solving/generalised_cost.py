"""From a network's columns and a model's settings to the cost that a method minimises."""

import numpy as np

from eqcore.arrays import Floats
from eqcore.costs import Cost, cost_for
from eqcore.errors import InputError
from eqcore.model import Model
from eqcore.network import Network, VehicleClass
from eqcore.network.columns import USUAL_B
from eqcore.solving.own_curves import with_own_curves

_LARGEST_NUMBER = 1e50  # so that products of times, flows and weights stay finite
_FACTORS = "toll_factor", "distance_factor"


def build_cost(network: Network, model: Model) -> tuple[Cost, list[str]]:
    """The model's cost (marginal, for the system optimum), and warnings about it."""
    congestible = network.congestible.copy()
    capacity, b, power, warnings = network.capacity, network.b, network.power, []
    if model.mu is not None:
        b = np.where(network.is_bpr, b, USUAL_B)
        if model.mu and (instant := congestible & (network.free_flow == 0)).any():
            congestible &= ~instant
            warnings.append(
                "With μ set, a delay is a multiple of the free-flow time, so Akçelik links that "
                f"take no time when empty never slow down: {instant.sum():,}, such as "
                f"{network.link_label(int(instant.argmax()))}."
            )
        implied = folded_capacities(network)
        if implied is not None:
            capacity, b = implied, np.full_like(b, USUAL_B)
            warnings.append(
                "This network gives every link a capacity of 1 and folds the real one into B. "
                "To change μ, each capacity was taken as the flow that adds 15% to its time."
            )
        power = np.full_like(power, 1 / model.mu if model.mu else 1.0)
    warnings += _about_factors(network, model)
    with np.errstate(over="ignore"):
        free_flow = empty_times(network)
        if not network.classes:  # otherwise each class pays its own, on its arcs
            free_flow = _priced(network, free_flow, *_factors(network, model))
        capacity = capacity * model.capacity_scale
        delay_at_capacity = network.free_flow * b
        cost = cost_for(model.mu)(free_flow, capacity, congestible, delay_at_capacity, power)
        if model.mu is None and not network.is_bpr.all():
            cost = with_own_curves(cost, network)
        if model.objective == "system":
            cost = cost.marginal()
    sizes = {"time": free_flow, "delay at capacity": cost.delay_at_capacity, "power": power}
    for words, values in sizes.items():
        if (too_large := values > _LARGEST_NUMBER).any():
            link = int(too_large.argmax())
            raise InputError(
                f"Link {network.link_label(link)} has a {words} of {values[link]:g}, too large "
                "to compute with. Check its units, and the value of μ."
            )
    unusable = congestible & ~((capacity > 1 / _LARGEST_NUMBER) & (capacity < np.inf))
    if unusable.any():
        link = int(unusable.argmax())
        raise InputError(
            f"Link {network.link_label(link)} has a capacity of {capacity[link]:g} once scaled, "
            "which cannot be computed with. Check its units and the capacity scale."
        )
    return cost, warnings


def class_costs(network: Network, model: Model, vehicles: VehicleClass) -> Floats:
    """By link, the minutes that a class adds to the cost's times: its priced toll and distance."""
    if not network.classes:
        return np.zeros(network.link_count)
    times = empty_times(network)
    costs: Floats = _priced(network, times, *_factors(network, model, vehicles)) - times
    if not costs.max() < _LARGEST_NUMBER:
        raise InputError(f"The factors of the class {vehicles.name} are too large to compute with.")
    return costs


def toll_minutes(network: Network, model: Model, vehicles: VehicleClass | None = None) -> Floats:
    """By link, what its toll is worth to this class, or to all vehicles where there are none."""
    return network.charge + network.toll * _factors(network, model, vehicles)[0]


def empty_times(network: Network) -> Floats:
    return network.free_flow * np.where(network.is_bpr & (network.power == 0), 1 + network.b, 1.0)


def _factors(network: Network, model: Model, vehicles: VehicleClass | None = None) -> list[float]:
    """The toll and distance factors: a class's own, or else the model's, or else the network's."""
    given = (
        [getattr(each, name, None) for each in (vehicles, model, network)] for name in _FACTORS
    )
    return [next(factor for factor in factors if factor is not None) for factors in given]


def _priced(network: Network, times: Floats, toll: float, distance: float) -> Floats:
    with np.errstate(over="ignore"):
        costs = times + network.charge + network.toll * toll + network.length * distance
    if (paid := costs < 0).any():
        link = int(paid.argmax())
        raise InputError(
            f"Link {network.link_label(link)} costs {costs[link]:g} minutes when empty, "
            "as its negative toll outweighs its time. Lower the toll factor or the subsidy."
        )
    return costs


def _about_factors(network: Network, model: Model) -> list[str]:
    warnings, classes = [], network.classes
    unpriced = [each.name for each in classes if each.toll_factor is None]
    none_given = model.toll_factor is None and network.toll_factor == 0
    if none_given and network.toll.any() and (unpriced or not classes):
        whose = f" for {', '.join(unpriced)}" if classes else ""
        warnings.append(
            f"The network has tolls but no toll factor{whose}, so drivers ignore them. "
            "Give one (toll-factor), in minutes for a unit of toll."
        )
    for name in _FACTORS:
        all_own = classes and all(getattr(each, name) is not None for each in classes)
        if all_own and getattr(model, name) is not None:
            words = name.replace("_", " ")
            warnings.append(f"Every class has its own {words}, so the one given is not used.")
    return warnings


def folded_capacities(network: Network) -> Floats | None:
    """The flows that add 15%, where BPR capacities are all 1 and those flows are far larger."""
    links = network.congestible & network.is_bpr
    if not links.any() or (network.capacity[links] != 1).any():
        return None
    implied = network.capacity.copy()
    with np.errstate(over="ignore"):
        implied[links] = (USUAL_B / network.b[links]) ** (1 / network.power[links])
    return implied if np.median(implied[links]) > 10 else None


def split_delays(cost: Cost, model: Model, delays: Floats) -> tuple[Floats, Floats | None]:
    """Link times and, at the system optimum, the tolls f·τ′(f) that make drivers choose it."""
    if model.objective == "user":
        return cost.free_flow + delays, None
    own = cost.own_delays(delays)
    with np.errstate(invalid="ignore"):  # a delay that overflowed
        return cost.free_flow + own, delays - own
