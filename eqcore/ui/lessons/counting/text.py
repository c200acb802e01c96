"""Lesson: the smoothed Bellman–Ford pass, and the flows that come back."""

from eqcore.ui.lessons.controls import Slider
from eqcore.ui.lessons.counting import figures
from eqcore.ui.lessons.counting.model import MAX_LINKS, SIDE, TRIPS, passes, town
from eqcore.ui.lessons.parts import City, Lesson, Picture, Prediction

GAMMAS = (0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 1)
_USUAL = 0.1
_DIRECT = 2 * (SIDE - 1)  # links in a route that never turns back


def _round_name(done: float) -> str:
    return f"out {done:g}" if done <= MAX_LINKS else f"back {done - MAX_LINKS:g}"


CONTROLS = (
    Slider("round", "Round", range(2 * MAX_LINKS + 1), 0, show=_round_name, buttons=True),
    Slider("gamma", "Driver noise γ (minutes)", GAMMAS, _USUAL),
)


def play(round: int, gamma: float) -> Picture:
    done = round
    both = passes(gamma)
    out, back = min(done, MAX_LINKS), max(done - MAX_LINKS, 0)
    walks = both.walks[out, -1]
    if done == 0:
        verdict = (
            "There is one way to be at Start: not to move. Press **Step** to send the front out."
        )
    elif done < MAX_LINKS:
        links = "1 link" if out == 1 else f"{out} links"
        verdict = "**Going out.** Each junction adds up its neighbours' counts from the round "
        verdict += f"before, and so knows its walks of at most {links}."
        if out <= _DIRECT:
            verdict += " Orange ones have just been reached."
    elif back < MAX_LINKS:
        verdict = "**Coming back.** The trips at each junction divide by logit among the streets "
        verdict += "that they could have come by, and step back along them."
    else:
        verdict = f"**Done.** {TRIPS:,.0f} trips are spread over {walks:,.0f} walks, and not one "
        verdict += "walk was listed. Now move γ."
    numbers = {
        "Walks that reach End": f"{walks:,.0f}",
        "Soft minimum of their times": f"{both.soft[out, -1]:.2f} min" if walks else "none yet",
        "Work so far": f"{done * town().link_count:,} link visits",
    }
    pictures = {
        "Out: walks (k is 1,000), and streets' minutes": figures.front(both, out),
        "Back: traced trips, and the flows they leave": figures.backwash(both, back),
    }
    return Picture(verdict, numbers, pictures)


def lesson() -> Lesson:
    walks, links = passes(_USUAL).walks[:, -1], town().link_count
    return Lesson(
        question="How does the solver share drivers among all the routes of a town?",
        setting=f"{TRIPS:,.0f} drivers cross a town of {SIDE} × {SIDE} junctions, from corner to "
        "corner. [[logit|Logit choice]] gives a share to every [[walk]] of at most H = "
        f"{MAX_LINKS} [[link|links]]. The most direct ones have {_DIRECT}.\n\nThe solver needs "
        "only the [[flow]] on each street. The number beside a street is its time in minutes.",
        sketch=figures.sketch(town()),
        prediction=Prediction(
            "About how many such walks are there, from corner to corner?",
            {
                "A few hundred": f"There are {walks[_DIRECT]:,.0f} direct ones, but detours "
                "multiply them. Step through the rounds to count.",
                "A few thousand": "With just two links to spare there are already "
                f"{walks[_DIRECT + 2]:,.0f}. Step through the rounds to count.",
                "Over a hundred thousand": f"There are {walks[-1]:,.0f}, in this tiny town. Step "
                "through the rounds to see how they are counted.",
            },
            right=2,
        ),
        controls=CONTROLS,
        play=play,
        explanation=f"""
Every walk to a junction is a walk to a neighbour, plus one link. So each round finds a junction's
count from its neighbours' last counts (Start adds one, for staying put). This is a
[[Bellman–Ford]] pass.

The solver adds up weights in the same way, with a slow walk counting for less than a quick one. It
keeps each sum as a time, the [[soft minimum]]. Point at a junction to see it.

Those sums say what share of the trips at a junction came in by each street. So a second pass, back
from End, gives every street's flow: one [[loading]]. The two take {2 * MAX_LINKS} rounds of {links}
links, or {2 * MAX_LINKS * links:,} visits, for {walks[-1]:,.0f} walks. A longer H multiplies the
walks, and only adds to the work.
""",
        formula=r"""
Let $s_l(v)$ be the soft minimum time to $v$ over walks of at most $l$ links. Summing over the links
$e$ from some $w$ into $v$,

$$
s_{l+1}(v) = -\gamma \ln \sum_{e} \exp\Bigl(-\frac{s_l(w) + t_e}{\gamma}\Bigr) ,
$$

with one more term, equal to 1, at the origin. As $\gamma \to 0$ this is the plain minimum. Going
back, link $e$ gets the share

$$
\exp\Bigl(\frac{s_{l+1}(v) - s_l(w) - t_e}{\gamma}\Bigr)
$$

of the trips at $v$. The pass back is the chain rule: the flows are the gradient of
$d\,s_H(\text{End})$ in the link times.
""",
        city=City(
            "At every iteration the solver makes these two passes from each of Coquimbo's zones, "
            "over walks of more than a hundred links.",
            {"gamma": "0.01", "routes": "walks", "method": "ustm"},
        ),
    )
