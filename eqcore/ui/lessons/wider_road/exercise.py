"""Exercise: the drivers on a widened road, found by trial."""

from eqcore.ui.lessons.homework.draw import Draw
from eqcore.ui.lessons.parts import Exercise
from eqcore.ui.lessons.wider_road.model import EMPTY, Town, equilibrium


def exercise(draw: Draw) -> Exercise:
    people = draw.pick("people", range(3100, 4001, 50), 4000)
    train, width = draw.pick("train", range(24, 31), 25), draw.pick("width", (2, 2.5), 2)
    town = Town(people, train, noise=5, width=width)
    before, after = equilibrium(town._replace(width=1)).car_trips, equilibrium(town)
    drivers, minutes, room = after.car_trips, after.times[0], f"{100 * width:g}"
    return Exercise(
        question=f"{people:,} people choose between a train of {train} minutes and the car, and "
        f"{before:,.0f} drive. The road is widened, to take t = {EMPTY} + drivers ÷ "
        f"{room} minutes. The share who drive is 1 ÷ (1 + exp((t − {train}) ÷ {town.noise})). How "
        "many drive in the end? Try values until you are within 10.",
        unit="drivers",
        answer=drivers,
        tolerance=10,
        slips={
            before: "That is the old traffic. The road is quicker now, so more people drive.",
            town.drivers(town.minutes(before))[0]: "So many would drive if the road stayed as "
            "quick as on its first day. But the newcomers slow it down.",
            people - drivers: "That is how many take the train.",
            drivers - before: "Those are the newcomers. Add the old drivers.",
        },
        hint="Guess the drivers, work out t, and from t the drivers. The answer lies between your "
        "guess and that result, so try halfway next.",
        working=f"{drivers:,.0f} drivers make t = {EMPTY} + {drivers:,.0f} ÷ {room} = "
        f"{minutes:.2f} minutes. At that time {drivers / people:.1%} of {people:,} people drive, "
        f"which is {drivers:,.0f} again.",
    )
