"""Lesson: the price of anarchy, and the toll that removes it."""

from eqcore.ui.lessons.anarchy import figures
from eqcore.ui.lessons.anarchy.model import DEMAND, MINUTES, anarchy, tolled
from eqcore.ui.lessons.controls import Slider, halves
from eqcore.ui.lessons.exact import mean_trip
from eqcore.ui.lessons.parts import City, Lesson, Picture, Prediction

CONTROLS = (
    Slider("toll", "Toll on the bridge (worth so many minutes)", halves(0, 30), 0),
    Slider("power", "How suddenly the bridge jams (power p)", (1, 2, 3, 4), 1),
)


def play(toll: float, power: float) -> Picture:
    case, result = anarchy(power), tolled(power, toll)
    loss = mean_trip(result) - mean_trip(case.best)
    if abs(toll - case.toll) < 0.01:
        verdict = "**This toll is just right.** Drivers choose freely what is best for all."
    elif toll < case.toll:
        verdict = f"Too many take the bridge, which wastes **{loss:.2f} minutes** a trip."
    else:
        verdict = (
            f"The toll keeps too many off the bridge, and wastes **{loss:.2f} minutes** a trip."
        )
    numbers = {
        "Mean trip": f"{mean_trip(result):.2f} min",
        "Best for all": f"{mean_trip(case.best):.2f} min",
        "Price of anarchy, with no toll": f"× {case.price:.3f}",
    }
    pictures = {
        "Where drivers choose to go": figures.roads(result),
        "Time on the road, for every toll": figures.toll_curve(case, result),
    }
    return Picture(verdict, numbers, pictures)


def lesson() -> Lesson:
    case, steepest = anarchy(1), anarchy(4)
    best, small = case.best, tolled(1, 5.0)
    return Lesson(
        question="Everyone takes their quickest route. What does a toll change?",
        setting=f"{DEMAND:,.0f} drivers choose between a wide ring road, which always takes "
        f"{MINUTES:g} minutes, and a narrow bridge. The bridge takes no time when empty, and "
        f"{MINUTES:g} minutes with everyone on it.\n\nIt is never the slower way, so at "
        "[[equilibrium]] everyone takes it. The town now thinks of a [[toll]].",
        sketch=figures.sketch(),
        prediction=Prediction(
            "What can a toll on the bridge do to the mean time on the road?",
            {
                "Shorten it": "The drivers who leave lose no time, and those who stay gain. Find "
                "the best toll.",
                "Only lengthen it: it diverts drivers": f"Those who divert still take {MINUTES:g} "
                "minutes, and those who stay speed up. A toll of 5 brings the mean to "
                f"{mean_trip(small):.1f}. Look for a better one.",
                "Nothing: the times even out again": "Time plus toll evens out, so the bridge "
                "itself must get quicker by the amount of the toll. Raise it and see.",
            },
            right=0,
        ),
        controls=CONTROLS,
        play=play,
        explanation=f"""
A driver who joins the bridge slows everyone on it, and does not count that. A planner would. At
p = 1 the [[system optimum]] puts only {best.flows[1]:,.0f} drivers on the bridge, and the mean trip
falls from {mean_trip(case.selfish):.0f} to {mean_trip(best):.1f} minutes.

The ratio of the two, {case.price:.2f}, is the [[price of anarchy]]. It grows when roads jam more
suddenly: at p = 4 it is {steepest.price:.2f}.

No planner is needed. Charge each driver the delay that they cause to the others,
{case.toll:.0f} minutes' worth at p = 1, and their own choice becomes the best for all. Time plus
toll is still {MINUTES:g} minutes for each driver. The gain is that money, unlike time in a jam, can
be given back.
""",
        formula=r"""
The bridge takes $\tau(f) = 30\,(f/1000)^p$ minutes. One more driver adds

$$
\frac{d}{df}\bigl(f\,\tau(f)\bigr) = \tau(f) + f\,\tau'(f)
$$

to the total time, and feels only the first term. The second, at the optimal flow, is the
marginal-cost toll. On this bridge it equals $p\,\tau(f)$.
""",
        city=City(
            "This opens the system optimum. Note the mean trip, then under More let drivers choose "
            "for themselves. A real city loses far less than this bridge does.",
            {"objective": "system", "method": "auto"},
        ),
    )
