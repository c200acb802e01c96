"""Exercise: a logit share."""

from eqcore.ui.lessons.homework.draw import Draw
from eqcore.ui.lessons.noise.model import logit_share
from eqcore.ui.lessons.parts import Exercise


def exercise(draw: Draw) -> Exercise:
    quick, extra = draw.pick("quick", range(10, 21), 10), draw.pick("extra", range(1, 7), 3)
    gamma = draw.pick("gamma", (1.5, 2, 2.5, 3, 3.5, 4, 5), 2)
    slow = quick + extra
    share = 100 * logit_share(gamma, (quick, slow))
    odds = f"exp(−{extra} ÷ {gamma:g})"
    return Exercise(
        question=f"Two roads take {quick} and {slow} minutes, and γ is {gamma:g} minutes. Logit "
        "shares are in proportion to exp(−time ÷ γ). What share takes the quicker road?",
        unit="%",
        answer=share,
        tolerance=0.5,
        slips={
            100 - share: "That is the slower road's share. Mind the minus sign.",
            100 * logit_share(1.0, (quick, slow)): "That is the share at γ = 1. Divide the times "
            "by γ first.",
            100 * slow / (quick + slow): "That shares the drivers by the ratio of the times. "
            "Logit looks at their difference.",
            share / 100: "That looks like a fraction. Give it in per cent.",
        },
        hint=f"The slower road gets {odds} times as many drivers as the quicker one.",
        working=f"For each driver on the quicker road, {odds} = {100 / share - 1:.3f} take the "
        f"slower one. So the share is 1 ÷ {100 / share:.3f} = {share:.1f}%.",
    )
