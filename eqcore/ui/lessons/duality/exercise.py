"""Exercise: the lower bound of a guess."""

from eqcore.ui.lessons.duality.model import guess
from eqcore.ui.lessons.homework.draw import Draw
from eqcore.ui.lessons.parts import Exercise
from eqcore.ui.lessons.two_roads.model import DEMAND


def exercise(draw: Draw) -> Exercise:
    town, bypass = draw.pick("town", range(14, 26), 24), draw.pick("bypass", range(26, 36), 27)
    asked = guess(town, bypass)
    delays = town - 10, bypass - 25
    flows = 100 * delays[0], 200 * delays[1]
    return Exercise(
        question=f"There are {DEMAND:,.0f} drivers. The town road takes 10 minutes plus 1 for "
        f"every 100 on it, and the bypass 25 plus 1 for every 200. You guess {town} and {bypass} "
        "minutes. A road's correction is a triangle: half of its delay over the empty time, times "
        "the flow that would cause that delay. What lower bound do you get?",
        unit="trip-minutes",
        answer=asked.lower,
        tolerance=5,
        slips={
            asked.choosing: "That is everyone at the quicker time. Now take off both corrections.",
            asked.lower - asked.correction: "Each correction is a triangle: remember the half.",
            bypass * DEMAND - asked.correction: "Everyone takes the quicker of your two times, "
            "not the slower.",
            guess(town, 25).lower: "The bypass has a correction too, even though nobody chooses "
            "it at these times.",
        },
        hint=f"The delays are {delays[0]} and {delays[1]} minutes, which {flows[0]:,} and "
        f"{flows[1]:,} drivers would cause.",
        working=f"{DEMAND:,.0f} × {town} = {asked.choosing:,.0f}. The corrections are "
        f"½ × {delays[0]} × {flows[0]:,} and ½ × {delays[1]} × {flows[1]:,}, together "
        f"{asked.correction:,.0f}. That leaves {asked.lower:,.0f}.",
    )
