"""Exercise: the equilibrium of a busier town."""

from eqcore.ui.lessons.exact import solved
from eqcore.ui.lessons.homework.draw import Draw
from eqcore.ui.lessons.parts import Exercise
from eqcore.ui.lessons.two_roads.model import DEMAND, town_and_bypass


def exercise(draw: Draw) -> Exercise:
    # Near 6,000 the two roads carry the same, and a slip would give the right answer.
    drivers = draw.pick("drivers", [*range(3300, 5701, 30), *range(6300, 9001, 30)], 4500)
    before, after = solved(town_and_bypass()), solved(town_and_bypass(drivers))
    town, bypass = after.flows
    return Exercise(
        question="The town road takes 10 minutes plus 1 for every 100 drivers on it, and the "
        f"bypass 25 plus 1 for every 200. The town grows from {DEMAND:,.0f} to {drivers:,} "
        "drivers. How many now take the town road?",
        unit="drivers",
        answer=town,
        tolerance=5,
        slips={
            drivers * before.flows[0] / DEMAND: "That keeps the old shares. But the bypass slows "
            "half as fast as the town road, so it takes most of the newcomers.",
            drivers / 2: "That makes the flows equal. It is the times that must be equal.",
            bypass: "That is the flow on the bypass. The town road has the rest.",
        },
        hint=f"Put x drivers on the town road and {drivers:,} − x on the bypass, and make the two "
        "times equal.",
        working=f"10 + x/100 = 25 + ({drivers:,} − x)/200 gives x = {town:,.0f}. Both roads then "
        f"take {after.times[0]:.1f} minutes.",
    )
