"""Exercise: one step of USTM, from its L and A.

The state is drawn and not taken from a run, whose every step could change with the solver.
"""

from eqcore.ui.lessons.homework.draw import Draw
from eqcore.ui.lessons.parts import Exercise
from eqcore.ui.lessons.ustm.model import step_weight


def exercise(draw: Draw) -> Exercise:
    # L·A is above 2 throughout, since at 2 the step would end at the midpoint.
    smoothness, weight = draw.pick("L", (1, 2, 3, 4), 2), draw.pick("A", (3, 4, 5, 6, 8, 10), 6)
    old = draw.pick("t", (2.2, 2.4, 2.6, 2.8, 3.0), 2.4)
    scout = draw.pick("u", (4.0, 4.2, 4.4, 4.6, 4.8, 5.0), 4.4)
    alpha = step_weight(smoothness, weight)
    share, way = alpha / (weight + alpha), scout - old
    return Exercise(
        question=f"The steps so far weigh A = {weight}, and the next is accepted at "
        f"L = {smoothness}. Its weight α is the positive root of Lα² = A + α. For road 1 the "
        f"answer t was {old:.1f} minutes, and the scout u moves to {scout:.1f}. The new t is the "
        "mean of the two, with weights A and α. What is it? Give two decimals.",
        unit="minutes",
        answer=old + share * way,
        tolerance=0.015,
        slips={
            scout: "That is the scout. The answer is more careful, and goes only part of the way.",
            old + way / 2: "That is the midpoint. But the old t weighs A, and the scout only α.",
            scout - share * way: "The weights are the wrong way round: the scout's is α.",
            share * way: "That is how far t moves. Add it to where t was.",
        },
        hint="Solve the quadratic for α. Then t moves α ÷ (A + α) of the way to the scout.",
        working=f"α = (1 + √(1 + 4LA)) ÷ 2L = {alpha:.3f}, so t moves α ÷ (A + α) = {share:.3f} of "
        f"the way: {old:.1f} + {share:.3f} × {way:.1f} = {old + share * way:.2f}. A larger L would "
        "make that share smaller.",
    )
