"""Lesson: guess the times, get a lower bound, close the gap."""

from eqcore.ui.lessons.controls import Slider, halves
from eqcore.ui.lessons.duality import figures
from eqcore.ui.lessons.duality.model import GUESSES, answer, guess, hill
from eqcore.ui.lessons.parts import City, Lesson, Picture, Prediction
from eqcore.ui.lessons.two_roads.figures import sketch

_TOWN, _BYPASS = (halves(int(low), int(high)) for low, high in GUESSES)
CONTROLS = (
    Slider("town", "Your guess for the town road (minutes)", _TOWN, 16),
    Slider("bypass", "Your guess for the bypass (minutes)", _BYPASS, 34),
)


def play(town: float, bypass: float) -> Picture:
    now = guess(town, bypass)
    if now.gap < 1e-6:
        verdict = "**The gap is closed.** The bounds meet, which proves that these times and "
        verdict += "flows are the equilibrium."
    else:
        verdict = (
            f"Everyone at your quicker time makes {now.choosing:,.0f} trip-minutes. Less "
            f"{now.correction:,.0f} for the delays that you guessed, that proves "
            f"**at least {now.lower:,.0f}**. "
        )
        verdict += "You are on the ridge: move both." if town == bypass else "Push it higher."
    split = " to ".join(f"{flow:,.0f}" for flow in now.flows)
    numbers = {
        "Lower bound": f"{now.lower:,.0f} trip-min",
        f"Upper bound (split {split})": f"{now.upper:,.0f} trip-min",
        "Gap": f"{max(now.gap, 0):,.0f} trip-min",
    }
    bounds = figures.guess_map(hill(), town, bypass)
    pictures = {
        "Every guess's lower bound (greener is higher)": bounds,
        "Where the least objective can still be": figures.bracket(now, answer().objective),
    }
    return Picture(verdict, numbers, pictures)


def lesson() -> Lesson:
    best, empty, high = answer(), guess(10, 25), guess(40, 40)
    return Lesson(
        question="How can you know that an answer is right, without knowing the answer?",
        setting="Back to the two roads and their 3,000 drivers. Any split gives a value of the "
        "[[objective]], and the least one can be no higher. Any guess of the two *times* gives "
        "another number, the [[lower bound]].",
        sketch=sketch(),
        prediction=Prediction(
            "Which guess gives the highest lower bound?",
            {
                "The times of the equilibrium": "And there the bound equals the least objective "
                "exactly. Climb the hill with the sliders to see it.",
                "The longest times": "Guessed delays have a cost. At 40 minutes for both, the "
                f"bound is only {high.lower:,.0f} trip-minutes. Beat that with the sliders.",
                "The times of empty roads": "They prove only that no trip is under 10 minutes: "
                f"{empty.lower:,.0f} trip-minutes in all. Beat that with the sliders.",
            },
            right=0,
        ),
        controls=CONTROLS,
        play=play,
        explanation=f"""
Pretend that your times are fixed, and send everyone the quicker way. Then take off a correction for
each road: the area between your time and its time curve, up to where they meet. What is left is
never above the objective of any split. Making it as high as possible is the [[dual problem]].

Your guess suggests a split too: share the drivers in proportion to the flows that would cause those
times. Its objective is an upper bound. The distance between the bounds is the [[gap]].

At {best.times[0]:.0f} minutes on both roads they meet, at {best.objective:,.0f} trip-minutes. A
city has no dashed line to aim at, and needs none: a small gap is proof enough. Every answer in this
app comes with one.
""",
        formula=r"""
For any times $t$ no less than the free-flow times, and any flows $f$ that serve the demand,

$$
\underbrace{d\,\min_p c_p(t)}_{-\Phi(t)} - \underbrace{\sum_e \sigma_e^*(t_e)}_{h(t)}
\;\le\; \sum_e \sigma_e(f_e) .
$$

Here $c_p$ is a route's time, $\sigma_e$ is the area under a link's curve, and
$\sigma_e^*(t) = \max_f\,(t f - \sigma_e(f))$ is the correction. The proof takes two steps:
$\sigma_e(f_e) \ge t_e f_e - \sigma_e^*(t_e)$, and no flows cost less at times $t$ than everyone on
a quickest route. The solver minimises $F = \Phi + h$.
""",
        city=City(
            "Here the solver guesses thousands of times at once. Watch the objective and the lower "
            "bound close in on each other in the chart beside the maps.",
            {"method": "ustm"},
        ),
    )
