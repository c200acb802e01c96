"""Exercise: a toll so low that some of the thrifty pay it."""

from eqcore.ui.lessons.homework.draw import Draw
from eqcore.ui.lessons.parts import Exercise
from eqcore.ui.lessons.toll_road.model import HURRIED, THRIFTY, traffic


def exercise(draw: Draw) -> Exercise:
    drivers = draw.pick("drivers", range(1500, 2401, 50), 1800)
    value = draw.pick("value", (10, 12, 15, 20), 12)
    toll = draw.pick("toll", (0.6, 0.8, 1, 1.2, 1.5, 1.8, 2), 1.5)
    thrifty = THRIFTY._replace(drivers=drivers, value_of_time=value)
    flows = traffic(toll, HURRIED, thrifty).flows
    worth, first = toll * thrifty.toll_factor, HURRIED.drivers

    def paying(minutes: float) -> float:
        """The thrifty on the toll road, were the toll worth so many minutes to them."""
        return float(
            traffic(minutes / thrifty.toll_factor, HURRIED, thrifty).flows[:, 0].sum() - first
        )

    return Exercise(
        question="The toll road takes 10 minutes and the free road 15, each plus 1 for every 100 "
        f"drivers on it. The toll is €{toll:.2f}, and all {first:,} hurried drivers pay it. There "
        f"are now {drivers:,} thrifty drivers, to whom an hour is worth €{value}. How many of them "
        "take the toll road?",
        unit="drivers",
        answer=flows[1, 0],
        tolerance=5,
        slips={
            flows[:, 0].sum(): f"That is everyone on the toll road. Take off the {first} hurried.",
            flows[1, 1]: "That is how many take the free road.",
            paying(toll): "That counts a euro as a minute. To the thrifty it is worth more.",
            paying(0): "That makes the two times equal. It is time plus toll that must be equal.",
        },
        hint=f"To the thrifty the toll is worth {worth:g} minutes. They use both roads, so the "
        "toll road must be quicker by just that much.",
        working=f"The toll is worth {toll:g} × 60 ÷ {value} = {worth:g} minutes. With x thrifty on "
        f"the toll road, 10 + ({first} + x)/100 + {worth:g} = 15 + ({drivers:,} − x)/100 gives "
        f"x = {flows[1, 0]:,.0f}.",
    )
