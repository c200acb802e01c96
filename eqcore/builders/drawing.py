"""A network drawn by hand. It holds what was typed, so it may be unfinished, and then says why."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from eqcore.arrays import Floats
from eqcore.builders.formula import read_number, read_time
from eqcore.builders.textbook import Road, constant, rising
from eqcore.errors import InputError
from eqcore.network import Demand, Network

WIDTH, HEIGHT = 1000.0, 600.0  # of the sheet, on which y runs downward
MAX_JUNCTIONS, MAX_ROADS, MAX_TRIPS, MAX_TEXT = 60, 200, 200, 40
BOW = 0.3  # between two roads that join the same junctions, as a share of their length

_LEAST, _MOST = 0.001, 1e7  # trips or capacity
_MAX_MINUTES = 1e6  # of an empty road


@dataclass(frozen=True)
class DrawnJunction:
    name: str
    x: float
    y: float


@dataclass(frozen=True)
class DrawnRoad:
    """`time` is a formula in the flow f. A plain number with a capacity makes a BPR road."""

    start: int  # a position among the junctions
    end: int
    time: str
    capacity: str = ""
    two_way: bool = False


@dataclass(frozen=True)
class DrawnTrips:
    start: int
    end: int
    trips: str


@dataclass(frozen=True)
class Drawing:
    """Checked when made, but for what `lacks` reports."""

    name: str
    junctions: Sequence[DrawnJunction] = ()
    roads: Sequence[DrawnRoad] = ()
    trips: Sequence[DrawnTrips] = ()

    def __post_init__(self) -> None:
        for parts, most, things in (
            (self.junctions, MAX_JUNCTIONS, "junctions"),
            (self.roads, MAX_ROADS, "roads"),
            (self.trips, MAX_TRIPS, "pairs of junctions with trips"),
        ):
            if len(parts) > most:
                raise InputError(f"A drawing takes {most} {things}. Use a table for more.")
        joins: list[DrawnRoad | DrawnTrips] = [*self.roads, *self.trips]
        values = [
            value for part in (self, *self.junctions, *joins) for value in vars(part).values()
        ]
        if any(isinstance(value, str) and len(value) > MAX_TEXT for value in values):
            raise InputError(f"A name or a formula in a drawing has at most {MAX_TEXT} characters.")
        if not all(0 <= each.x <= WIDTH and 0 <= each.y <= HEIGHT for each in self.junctions):
            raise InputError("A junction of the drawing lies off the sheet.")
        there = set(range(len(self.junctions)))
        if any(len({part.start, part.end} & there) < 2 for part in joins):
            raise InputError("Each drawn road and trip needs two different junctions.")

    def between(self, part: DrawnRoad | DrawnTrips) -> str:
        return f"from {self.junctions[part.start].name} to {self.junctions[part.end].name}"

    def links(self) -> list[tuple[int, int, int]]:
        """Each link's road, tail and head. The way back follows the way there."""
        links = []
        for place, road in enumerate(self.roads):
            links.append((place, road.start, road.end))
            if road.two_way:
                links.append((place, road.end, road.start))
        return links


class Lack(NamedTuple):
    """A sentence, and the field of the drawing and the position in it that it is about."""

    words: str
    part: str = ""
    place: int = 0


def lacks(drawing: Drawing) -> list[Lack]:
    """All that stands between the drawing and an equilibrium."""
    found = [*_bad_names(drawing), *_bad_numbers(drawing)]
    if not drawing.roads:
        found.append(Lack("It needs a road. Drag from one place to another."))
    if not drawing.trips:
        found.append(Lack("It needs trips. Choose Trips, and drag from one junction to another."))
    return [*found, *_without_route(drawing)]


def drawn_network(drawing: Drawing) -> Network:
    """Raises InputError for an unfinished drawing."""
    name = drawing.name.strip() or "drawing"
    if missing := lacks(drawing):
        words = " ".join(lack.words for lack in missing[:3])
        raise InputError(f"The drawing {name} is unfinished. {words} The Draw page opens it.")
    origin, destination, trips = np.array(
        [(each.start, each.end, _amount(each.trips)) for each in drawing.trips]
    ).T
    links, bent = drawing.links(), _bows(drawing)
    roads, tail, head = np.array(links, np.int32).T
    curves = np.array([_curve(road, float(trips.sum())) for road in drawing.roads])
    free_flow, capacity, b, power = curves[roads].T
    places = np.array([(junction.x, HEIGHT - junction.y) for junction in drawing.junctions])
    return Network(
        name=name,
        node_ids=[junction.name.strip() for junction in drawing.junctions],
        tail=tail,
        head=head,
        free_flow=free_flow,
        capacity=capacity,
        b=b,
        power=power,
        demand=Demand(origin, destination, trips),
        coordinates=places,
        shapes=[_arc(places, t, h, bent[road]) for road, t, h in links] if any(bent) else None,
    )


def _bad_names(drawing: Drawing) -> Iterator[Lack]:
    seen: Counter[str] = Counter()
    for place, junction in enumerate(drawing.junctions):
        seen[name := junction.name.strip()] += 1
        if not name:
            yield Lack("A junction has no name. Give it one.", "junctions", place)
        elif seen[name] == 2:
            yield Lack(f"Two junctions are named {name}. Rename one.", "junctions", place)


def _bad_numbers(drawing: Drawing) -> Iterator[Lack]:
    for place, road in enumerate(drawing.roads):
        if why := _refusal(_check_time, road.time):
            yield Lack(f"The road {drawing.between(road)} needs a time. {why}", "roads", place)
        elif road.capacity.strip() and (why := _refusal(_amount, road.capacity)):
            words = f"The capacity of the road {drawing.between(road)} cannot be used. {why}"
            yield Lack(words, "roads", place)
    for place, each in enumerate(drawing.trips):
        if why := _refusal(_amount, each.trips):
            yield Lack(f"How many trips go {drawing.between(each)}? {why}", "trips", place)


def _without_route(drawing: Drawing) -> Iterator[Lack]:
    if not drawing.roads:
        return
    _, tails, heads = np.array(drawing.links(), np.int32).T
    from scipy.sparse import csr_array  # slow to import, and every load imports this file
    from scipy.sparse.csgraph import shortest_path

    graph = csr_array((np.ones(len(tails)), (tails, heads)), shape=(len(drawing.junctions),) * 2)
    onward, any_way = (np.isfinite(shortest_path(graph, directed=way)) for way in (True, False))
    for place, each in enumerate(drawing.trips):
        if not onward[each.start, each.end]:
            advice = (
                "A road points the wrong way: reverse it, or make it two-way."
                if any_way[each.start, each.end]
                else "Join them with roads."
            )
            yield Lack(f"No route leads {drawing.between(each)}. {advice}", "trips", place)


def _refusal(read: Callable[[str], object], text: str) -> str:
    try:
        read(text)
    except InputError as error:
        return str(error)
    return ""


def _amount(text: str) -> float:
    if not _LEAST <= (amount := read_number(text)) <= _MOST:
        raise InputError(f"Give a number from {_LEAST:g} to {_MOST:,.0f}.")
    return amount


def _check_time(text: str) -> None:
    if max(read_time(text)) > _MAX_MINUTES:
        raise InputError(f"Keep its numbers under {_MAX_MINUTES:,.0f}.")


def _curve(road: DrawnRoad, all_trips: float) -> Road:
    """A road without a capacity has room for everybody, also where capacities are hard limits."""
    time, limited = read_time(road.time), bool(road.capacity.strip())
    capacity = _amount(road.capacity) if limited else all_trips
    if time.slope:
        return rising(time.empty, time.slope, capacity, time.power)
    return Road(time.empty, capacity) if limited else constant(time.empty, capacity)


def _bows(drawing: Drawing) -> list[float]:
    """By road: how far it bends aside, so that roads between the same junctions lie apart."""
    alike = defaultdict(list)
    for place, road in enumerate(drawing.roads):
        alike[frozenset((road.start, road.end))].append(place)
    bent = [0.0] * len(drawing.roads)
    for places in alike.values():
        for count, place in enumerate(places):
            bent[place] = BOW * ((len(places) - 1) / 2 - count)
    return bent


def _arc(places: Floats, tail: int, head: int, bow: float) -> Floats:
    """A bow is to the left, as seen from the earlier junction."""
    along = np.linspace(0, 1, 17 if bow else 2)[:, None]
    x, y = places[max(tail, head)] - places[min(tail, head)]
    straight = places[tail] + along * (places[head] - places[tail])
    points: Floats = straight + 4 * bow * along * (1 - along) * np.array([-y, x])
    return points
