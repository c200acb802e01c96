"""Lesson: stages that are fed back in turn can swing for ever, and one convex solve cannot."""

from eqcore.ui.lessons.controls import Slider
from eqcore.ui.lessons.feedback import figures
from eqcore.ui.lessons.feedback.model import ROUNDS, Loop, convex_solve, loop, overshoot
from eqcore.ui.lessons.parts import City, Lesson, Picture, Prediction
from eqcore.ui.lessons.wider_road.figures import sketch
from eqcore.ui.lessons.wider_road.model import Town, equilibrium

CONTROLS = (
    Slider(
        "share",
        "Share of each change that is fed back",
        range(5, 101, 5),
        100,
        show="{:g}%".format,
    ),
    Slider("mode_noise", "Mode noise η (minutes)", (1, 2, 3, 4, 5, 6, 7, 8, 10, 15), Town().noise),
)


def play(share: float, mode_noise: float) -> Picture:
    town = Town(noise=mode_noise)
    rounds, rest = loop(town, share / 100), equilibrium(town).car_trips
    numbers = {
        f"The loop, in round {ROUNDS - 1}": f"{rounds.drivers[-2]:,.0f} drivers",
        f"In round {ROUNDS}": f"{rounds.drivers[-1]:,.0f} drivers",
        f"The convex solve, in round {len(convex_solve(town))}": f"{rest:,.0f} drivers",
    }
    pictures = {
        "Each time gives drivers, who give a time": figures.cobweb(town, rounds),
        "The loop beside the convex solve": figures.race(town, rounds),
    }
    return Picture(_verdict(town, share / 100, rounds), numbers, pictures)


def _verdict(town: Town, share: float, rounds: Loop) -> str:
    errors = abs(rounds.drivers - equilibrium(town).car_trips)
    # What a round multiplies a small error by. At exactly −1 the swings still die, very slowly.
    factor = 1 - share * (1 + overshoot(town))
    if factor < -1.000001:
        return (
            "**The loop never settles.** Each round overshoots the equilibrium, and the next "
            "swings back. Feed back less."
        )
    if errors[-1] < 1:
        return (
            f"**The loop settles**, to within one driver by round {(errors >= 1).sum() + 1}. Does "
            "this share work as well at another η?"
        )
    way = "The swings die down" if factor < 0 else "The loop creeps toward the equilibrium"
    return f"{way}, but **slowly**: round {ROUNDS} is still {errors[-1]:,.0f} off."


def lesson() -> Lesson:
    town = Town()
    rest, plain, steep = equilibrium(town), loop(town), overshoot(town)
    low, high = sorted(loop(town, rounds=1000).drivers[-2:])
    guess = rest.times[0] - 0.1
    strayed = abs(loop(town, first=guess).drivers[-1] - rest.car_trips)
    return Lesson(
        question="Why does a planner's loop not settle?",
        setting=f"A planner forecasts how {town.people:,} people divide between the old road and "
        "the train, in two stages. Assume a time by car, and work out who drives. Then put those "
        "drivers on the road, and work out its time.\n\nThe two times disagree, so the planner "
        "goes round again with the new one. That is a [[feedback loop]]. It starts from the empty "
        "road.",
        sketch=sketch(town),
        prediction=Prediction(
            "The forecast keeps changing. What would cure that?",
            {
                "Many more rounds": f"After 1,000 rounds it still swings between {low:,.0f} and "
                f"{high:,.0f} drivers. Try the first slider instead.",
                "Feeding back only part of each change": "Find the largest share that works. Then "
                "lower η, and see whether it still does.",
                "A better first guess": f"Start only 0.1 minutes from the right time, and round "
                f"{ROUNDS} is {strayed:,.0f} drivers off. Try the first slider instead.",
            },
            right=1,
        ),
        controls=CONTROLS,
        play=play,
        explanation=f"""
The empty road draws {plain.drivers[0]:,.0f} drivers, who make it take {plain.caused[0]:.0f}
minutes. At that time only {plain.drivers[1]:,.0f} would drive, and the road is quick again.
Each stage is right, but ignores how the other will answer. Even near the equilibrium, an error of
one minute comes back as {steep:.1f} minutes the other way.

Feeding back a share under {2 / (1 + steep):.0%} cures it here. But at η = 1 the share must be under
{2 / (1 + overshoot(town._replace(noise=1))):.1%}, and in a real city nobody knows the limit
beforehand.

The solver treats both stages as **one convex problem**: an [[objective]] with a single valley,
whose floor is the equilibrium. So it can measure its progress, and shortens any step that makes too
little. That rules out a cycle, and the [[gap]] proves when it has arrived.
""",
        formula=r"""
An assumed time $t$ draws $D(t)$ drivers, who cause the time $\tau(D(t))$. The loop feeds back a
share $\lambda$:

$$
t \leftarrow t + \lambda\,\bigl(\tau(D(t)) - t\bigr) .
$$

Near the equilibrium this multiplies an error by $1 - \lambda(1 + s)$, where $s = -\tau' D'$. So
errors shrink if $\lambda < 2/(1 + s)$.

With $f$ drivers, and $g = d - f$ people on a train of $A$ minutes, the solver instead minimises

$$
\int_0^f \tau(z)\,dz + A g + \eta\Bigl(f \ln\frac fd + g \ln\frac gd\Bigr) .
$$
""",
        city=City(
            "Here Coquimbo's people choose where to go, whether to drive and which way, all in one "
            "solve. Watch the objective and its lower bound close in on each other, which a loop "
            "of stages cannot offer.",
            {"destination_noise": "10", "mode_noise": "5", "method": "auto"},
        ),
    )
