"""Exercise: the soft minimum of two walks."""

from eqcore.ui.lessons.exact import solved
from eqcore.ui.lessons.homework.draw import Draw
from eqcore.ui.lessons.noise.model import separate_roads
from eqcore.ui.lessons.parts import Exercise


def exercise(draw: Draw) -> Exercise:
    first, gamma = draw.pick("first", range(5, 16), 10), draw.pick("gamma", (1, 1.5, 2, 3), 1)
    extra = draw.pick("extra", (0, 0.5, 1, 1.5), 0)
    second = first + extra
    both = solved(separate_roads((first, second)), gamma=gamma)
    soft = both.lower_bound / both.trips
    weights = f"exp(−{first} ÷ {gamma:g}) × (1 + exp(−{extra:g} ÷ {gamma:g}))"
    return Exercise(
        question=f"Two walks reach a junction, in {first} and {second:g} minutes. With "
        f"γ = {gamma:g}, each weighs exp(−time ÷ γ), and the soft minimum is −γ × ln(the sum of "
        "the weights). What is it? Give two decimals.",
        unit="minutes",
        answer=soft,
        tolerance=0.015,
        slips={
            first: "That is the plain minimum. Two chances to like a route are better than one.",
            first + second - soft: "Mind the sign: a second walk can only make a junction easier "
            "to reach.",
            first + second: "Add the two weights, not the two times.",
        },
        hint=f"The weights add up to {weights}.",
        working=f"The weights add up to {weights}. So the soft minimum is {first} − "
        f"{first - soft:.2f} = {soft:.2f} minutes, a little less than the quicker walk takes.",
    )
