"""Exercise: the shortcut's flow when all three routes are in use."""

from eqcore.ui.lessons.braess.model import SHORTCUT, traffic
from eqcore.ui.lessons.homework.draw import Draw
from eqcore.ui.lessons.parts import Exercise


def exercise(draw: Draw) -> Exercise:
    drivers = draw.pick("drivers", range(4600, 8901, 20), 7000)
    flows = traffic(drivers, True).flows
    narrow, wide, shortcut = flows[0], flows[1], flows[SHORTCUT]
    return Exercise(
        question="A wide road takes 45 minutes, and a narrow one a minute for every 100 drivers. "
        f"With {drivers:,} drivers and the shortcut open, all three routes are in use. How many "
        "drivers take the shortcut?",
        unit="drivers",
        answer=shortcut,
        tolerance=5,
        slips={
            drivers: f"Each narrow road would then take {drivers / 100:g} minutes, and the wide "
            "ones would be quicker.",
            narrow: "That is all the traffic on a narrow road. Some of it carries on along the "
            "wide road.",
            wide: "That is the flow on each of the two old routes. The shortcut has the rest.",
            drivers / 3: "The three routes take equal times, but not equal numbers of drivers.",
        },
        hint="Both ways to B are in use, so a narrow road takes as long as a wide one.",
        working=f"A narrow road must take 45 minutes, so it carries {narrow:,.0f} drivers. That "
        f"leaves {wide:,.0f} for each wide road, and {narrow:,.0f} − {wide:,.0f} = "
        f"{shortcut:,.0f} for the shortcut.",
    )
