"""Exercise: the queue that a quicker alternative leaves."""

from eqcore.ui.lessons.capacity.model import BRIDGE, CAPACITY, DEMAND, RING, traffic
from eqcore.ui.lessons.homework.draw import Draw
from eqcore.ui.lessons.parts import Exercise


def exercise(draw: Draw) -> Exercise:
    # At 15 minutes the queue would shrink by just as much as is left of it.
    ring = draw.pick("ring", [step / 4 for step in range(44, 77) if step != 60], 16)
    drivers = draw.pick("drivers", range(2250, 3751, 250), DEMAND)
    before, after = (traffic(0, drivers, minutes).times[0] - BRIDGE for minutes in (RING, ring))
    return Exercise(
        question=f"Each road has a hard limit of {CAPACITY:,.0f}, and there are {drivers:,} "
        f"drivers. The bridge still takes {BRIDGE:g} minutes, but the ring road is rebuilt to take "
        f"{ring:g} instead of {RING:g}. How long is the queue at the bridge now?",
        unit="minutes",
        answer=after,
        tolerance=0.1,
        slips={
            before: "The bridge is as full as before, but it is the other road that sets its "
            "queue.",
            ring: "That is the whole trip. Take off the time spent driving over the bridge.",
            RING - ring: "That is by how much the queue shrinks. How much is left?",
            0: "With no queue the bridge would be quicker, and all the drivers would want it.",
        },
        hint="Both roads are in use, so they take the same time, queue included.",
        working=f"{BRIDGE:g} + queue = {ring:g}, so the queue is {after:.3g} minutes. Mending one "
        "road has shortened the wait at another.",
    )
