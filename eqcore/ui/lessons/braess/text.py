"""Lesson: Braess's paradox."""

from eqcore.builders.textbook import braess_1968
from eqcore.ui.lessons.braess import figures
from eqcore.ui.lessons.braess import model as braess
from eqcore.ui.lessons.braess.model import DEMAND, SHORTCUT, traffic
from eqcore.ui.lessons.controls import Slider, Switch
from eqcore.ui.lessons.exact import mean_trip, solved
from eqcore.ui.lessons.parts import City, Lesson, Picture, Prediction

CONTROLS = (
    Switch("shortcut", "The shortcut", {"closed": "Closed", "open": "Open"}),
    Slider(
        "demand", "Drivers", range(braess.MIN_DEMAND, braess.MAX_DEMAND + 1, braess.STEP), DEMAND
    ),
)


def play(shortcut: str, demand: float) -> Picture:
    opened = shortcut == "open"
    result, harm = traffic(demand, opened), braess.harm(demand)
    numbers = {"Trip with no shortcut": f"{mean_trip(traffic(demand, False)):.2f} min"}
    if not opened:
        verdict = (
            "The two routes are alike, so half of the drivers take each. Now open the shortcut."
        )
    else:
        numbers["Trip with the shortcut"] = f"{mean_trip(result):.2f} min"
        numbers["Using it"] = f"{result.flows[SHORTCUT]:,.0f} drivers"
        if abs(harm) < 1e-6:
            verdict = "At this demand the shortcut **makes no difference** to the trip."
        elif harm > 0:
            verdict = (
                f"The shortcut makes every trip **{harm:.2f} minutes longer**. Try other demands."
            )
        else:
            verdict = f"With so few drivers the shortcut helps: it **saves {-harm:.2f} minutes**."
    pictures = {
        "Where drivers choose to go": figures.roads(result),
        "The trip, for every demand": figures.trip_curves(braess.paradox(), result),
    }
    return Picture(verdict, numbers, pictures)


def lesson() -> Lesson:
    curves, opened = braess.paradox(), traffic(DEMAND, True)
    before, after, narrow = mean_trip(traffic(DEMAND, False)), mean_trip(opened), opened.times[0]
    original = [mean_trip(solved(braess_1968(shortcut=built))) for built in (False, True)]
    return Lesson(
        question="The town builds a shortcut. What does it do to the trip?",
        setting=f"{DEMAND:,} drivers go from Start to End, by way of A or of B. Each way has a "
        "wide road that always takes 45 minutes, and a narrow one that takes a minute for every "
        f"100 drivers on it. At [[equilibrium]] the trip takes {before:.0f} minutes.\n\nThe town "
        "builds a shortcut from A to B that takes no time at all. Nobody has to use it.",
        sketch=figures.sketch(),
        prediction=Prediction(
            "What happens to the trip?",
            {
                "It gets shorter": "For the first few who try it, yes. Then the rest follow. Open "
                "the shortcut.",
                "At worst it stays the same": "Together, drivers could ignore the shortcut and "
                f"keep their {before:.0f} minutes. But each one alone gains by taking it. Open it "
                "and see.",
                "It gets longer for everyone": "Open the shortcut to see why. Then find the "
                "demands at which that is so.",
            },
            right=2,
        ),
        controls=CONTROLS,
        play=play,
        explanation=f"""
Even with all {DEMAND:,} drivers on it, a narrow road takes {narrow:.0f} minutes, less than a wide
one. So everyone takes both narrow roads, and the trip grows from {before:.0f} to {after:.0f}
minutes. Nobody can go back: the old routes now take {narrow + opened.times[1]:.0f}. This is
[[Braess's paradox]].

It holds only for a [[demand]] between {curves.low:,.0f} and {curves.high:,.0f} drivers. With fewer,
the narrow roads are quick enough for the shortcut to help. With more, they are so slow that nobody
takes both, and the shortcut lies empty.

So closing a street can speed up a city, and only a model of the whole network can say when. In
Braess's own example of 1968, a new link takes the trip from {original[0]:.0f} to {original[1]:.0f}.
""",
        formula=r"""
With $d$ drivers and no shortcut the trip is $45 + d/200$ minutes. With the shortcut it is

$$
\begin{cases}
d/50 & d \le 4500 \\
90 & 4500 \le d \le 9000 \\
45 + d/200 & d \ge 9000 .
\end{cases}
$$

A new link can only lower the least value of Beckmann's integral. But that is not the travel time.
""",
        city=City(
            "This closes one direction of a block of Gerónimo Méndez. Its drivers go round, and "
            "some of them lose. Yet with the demand estimated for Coquimbo, the city's total time "
            "falls a little. Can you find another such street?",
            {"tab": "whatif", "edits": "close-1436", "link": "1436"},
            view="view=-0.2140_0.2496_10.00",
        ),
    )
