"""A market town with a toll bypass, for cars and trucks. Every figure is made up."""

from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from eqcore.network import Demand, Network, VehicleClass, graph_fields
from eqcore.network.turn_rows import TurnRow, match_turns, turns_with

_BLOCK = 0.8  # kilometres
_PLACES = {
    "West": (-2.2, 0.0),
    "West fork": (-0.8, 0.0),
    "East fork": (4.0, 0.0),
    "East": (5.4, 0.0),
    "Interchange": (1.6, 2.0),
    **{
        f"{row}{column + 1}": (column * _BLOCK, y)
        for row, y in (("N", _BLOCK), ("H", 0.0), ("S", -_BLOCK))
        for column in range(5)
    },
    "Depot": (2.4, -1.6),
}
_CENTRE = "H3"
_ZONE_NAMES = {_CENTRE: "Centre", "N2": "Northside", "N5": "Hillside", "S1": "Southside"}


class _Street(NamedTuple):
    """Two-way, with a link each way between neighbouring stops."""

    name: str
    stops: tuple[str, ...]
    speed: float  # km/h
    capacity: float
    toll: float = 0.0  # for each link
    bend: float = 0.0  # how far its middle lies to the left, as a share of its length


_STREETS = (
    _Street("West Road", ("West", "West fork"), 70, 3800),
    _Street("East Road", ("East fork", "East"), 70, 3800),
    _Street("Toll bypass", ("West fork", "Interchange", "East fork"), 90, 1600, 1.5, 0.18),
    _Street("High Street", ("West fork", "H1"), 50, 1800),
    _Street("High Street", ("H1", "H2", "H3", "H4", "H5"), 40, 900),
    _Street("High Street", ("H5", "East fork"), 50, 1800),
    _Street("North Street", ("N1", "N2", "N3", "N4", "N5"), 35, 500),
    _Street("Mill Road", ("S1", "S2", "S3", "S4", "S5"), 45, 800),
    _Street("West Lane", ("N1", "H1", "S1"), 40, 800),
    _Street("School Lane", ("N2", "H2", "S2"), 30, 500),
    _Street("Market Street", ("N3", "H3", "S3"), 30, 600),
    _Street("Church Lane", ("N4", "H4", "S4"), 30, 500),
    _Street("East Lane", ("N5", "H5", "S5"), 40, 800),
    _Street("Link Road", ("Interchange", "N3"), 60, 900),
    _Street("Depot Road", ("S4", "Depot"), 40, 900),
)
# Vehicles an hour, each way.
_CARS = {
    ("West", "East"): 1400,
    ("West", _CENTRE): 350,
    ("East", _CENTRE): 350,
    ("West", "N5"): 120,
    ("East", "N2"): 120,
    ("East", "S1"): 100,
    ("N2", _CENTRE): 150,
    ("N5", _CENTRE): 150,
    ("S1", _CENTRE): 150,
    ("N2", "Depot"): 80,
    ("S1", "N5"): 80,
}
_TRUCKS = {("West", "East"): 180, ("West", "Depot"): 60, ("East", "Depot"): 60, ("N2", "Depot"): 15}
# The left turns off High Street at its three middle junctions.
_LEFT_TURNS = {
    ("H2", "H3", "N3"): inf,
    ("H4", "H3", "S3"): inf,
    ("H3", "H2", "S2"): inf,
    ("H1", "H2", "N2"): 0.5,
    ("H5", "H4", "S4"): 0.5,
}


def market_town() -> Network:
    """Trucks may not enter the centre, and their time is worth more: a toll deters them less."""
    links = [
        (*(ends[::way]), street, _shape(*ends, street.bend)[::way])
        for street in _STREETS
        for ends in pairwise(street.stops)
        for way in (1, -1)
    ]
    tails, heads, streets, shapes = zip(*links, strict=True)
    graph = graph_fields(tails, heads, list(_PLACES))
    place = {name: node for node, name in enumerate(_PLACES)}
    length = np.array([np.hypot(*np.diff(shape, axis=0).T).sum() for shape in shapes]).round(3)
    central = np.flatnonzero((graph["tail"] == place[_CENTRE]) | (graph["head"] == place[_CENTRE]))
    cars, trucks = _demand(_CARS, place), _demand(_TRUCKS, place)
    rows = [TurnRow("", penalty, nodes) for nodes, penalty in _LEFT_TURNS.items()]
    zones = {place[node]: _ZONE_NAMES.get(node, node) for pair in _CARS for node in pair}
    return Network(
        name="cars-and-trucks",
        free_flow=60 * length / [street.speed for street in streets],
        capacity=np.array([street.capacity for street in streets]),
        toll=np.array([street.toll for street in streets]),
        toll_factor=2.0,
        length=length,
        length_unit="km",
        link_names=[street.name for street in streets],
        demand=Demand.none(),
        classes=[
            VehicleClass("car", cars, 1.0, 2.0),
            VehicleClass("truck", trucks, 2.5, 0.8, barred=central.astype(np.int32)),
        ],
        turns=turns_with(
            {turn: row.penalty for turn, row in match_turns(graph, rows).items()},
            from_network_file=True,
        ),
        zones=np.array(sorted(zones), np.int32),
        zone_names=zones,
        coordinates=np.array(list(_PLACES.values())),
        shapes=shapes,
        **graph,
    )


def _shape(start: str, end: str, bend: float) -> np.ndarray:
    first, step = np.array(_PLACES[start]), np.subtract(_PLACES[end], _PLACES[start])
    along = np.linspace(0, 1, 17 if bend else 2)[:, None]
    shape: np.ndarray = first + along * step + 4 * bend * along * (1 - along) * [-step[1], step[0]]
    return shape


def _demand(each_way: dict[tuple[str, str], int], place: dict[str, int]) -> Demand:
    one, other = np.array([[place[node] for node in pair] for pair in each_way], np.int32).T
    trips = np.tile(np.array(list(each_way.values()), float), 2)
    return Demand(np.append(one, other), np.append(other, one), trips)
