"""Lesson: how the universal method of similar triangles moves."""

from eqcore.ui.lessons.controls import Slider
from eqcore.ui.lessons.parts import City, Lesson, Picture, Prediction
from eqcore.ui.lessons.ustm import figures
from eqcore.ui.lessons.ustm.model import STEPS, climb

GAMMAS = (0, 0.1, 0.25, 0.5, 1, 2)
FIRST_TRIANGLE = 3  # t and u start together, and are still together after the first step
CONTROLS = (
    Slider("step", "Step of the method", range(1, STEPS + 1), FIRST_TRIANGLE, buttons=True),
    Slider("gamma", "Driver noise γ (minutes)", GAMMAS, 0.5),
)


def play(step: int, gamma: float) -> Picture:
    run = climb(gamma)
    move = run.moves[step - 1]
    first, *others = (f"{value:.3g}" for value in move.tried)
    if others:
        times = {1: "once", 2: "twice"}.get(len(others), f"{len(others)} times")
        verdict = (
            f"L was halved to {first}, which made the step too long. It was **doubled {times}**."
        )
    else:
        verdict = f"L was halved to {first}, and the longer step was **accepted at once**."
    verdict += f" Then t moved {move.share:.0%} of the way to the scout u."
    if step < FIRST_TRIANGLE:
        verdict += (
            f" The old t and u coincide, so the triangles are flat until step {FIRST_TRIANGLE}."
        )
    numbers = {
        "Smoothness L": f"{move.tried[-1]:.3g} trips a minute",
        "Lower bound at t": f"{move.lower_bound:.3f} trip-min",
        "Top of the hill": f"{run.answer.objective:.3f} trip-min",
    }
    pictures = {
        "The hill of bounds": figures.path(run, step),
        "This step, enlarged": figures.triangles(move),
        "Every L tried": figures.smoothness(run, step),
    }
    return Picture(verdict, numbers, pictures)


def lesson() -> Lesson:
    smooth, sharp = climb(GAMMAS[-1]), climb(0)
    left = [run.answer.objective - run.moves[-1].lower_bound for run in (smooth, sharp)]
    largest = [max(move.tried[-1] for move in run.moves) for run in (smooth, sharp)]
    return Lesson(
        question="How does the solver climb a hill that it cannot see?",
        setting="Four trips share two roads, of 2 + flow and 1.5 + 2 × flow minutes. As in the "
        "last lesson, each guess of the two times has a [[lower bound]], and the top of that hill "
        "is the equilibrium.\n\n[[USTM]] feels only the slope where it stands. It sets its stride "
        "by its estimate of the [[smoothness|smoothness L]]: the larger L, the shorter the step.",
        sketch=figures.sketch(),
        prediction=Prediction(
            "With no driver noise (γ = 0), everyone switches road at the slightest difference in "
            "time. What does that do to the steps?",
            {
                "They lengthen: the problem is simpler": "The hill gets a sharp ridge, and a long "
                "step falls off its other side. Step through it, then set γ to 0 and compare.",
                "They shorten": "The hill gets a sharp ridge, along which only short steps are "
                "safe. Step through it, then set γ to 0 and watch L.",
                "Nothing: the stride is fixed": "The method picks its stride anew at each step. "
                "Step through it and watch L, then set γ to 0.",
            },
            right=1,
        ),
        controls=CONTROLS,
        play=play,
        explanation=f"""
The method keeps three guesses. The **probe y** lies between the other two, and there it asks where
drivers would go: one [[loading]]. The **scout u** runs ahead, to the times that fit all the probes'
flows so far. The **answer t** follows, a share of the way toward the scout. The small blue triangle
(old t, y, new t) is a scaled copy of the large orange one (old t, old u, new u), which gives the
method its name. Both are drawn widened.

Each [[iteration]] first halves L, to try a longer step. If the hill at the new t is lower than L
promised, it doubles L and tries again. Nobody has to tell it how sharp the hill is, which is why it
is called *universal*.

At γ = {GAMMAS[-1]:g}, L never passes {largest[0]:.2g}, and after {STEPS} steps the bound is
{"less than 0.001" if left[0] < 0.001 else f"{left[0]:.3f}"} trip-minutes from the top. At γ = 0, L
reaches {largest[1]:.0f}, and {left[1]:.2f} are still to go.
""",
        formula=r"""
Start with $u = t = \bar t$, $A = 0$ and $G = 0$. In each step, halve $L$ and work out

$$
\begin{aligned}
\alpha &= \tfrac{1}{2L} + \sqrt{\tfrac{1}{4L^2} + \tfrac{A}{L}}, \quad A' = A + \alpha \\
y &= (\alpha u + A t)/A', \quad f = -\nabla\Phi(y) \\
u' &= \arg\min_{v \ge \bar t}\; A' h(v) - \langle G + \alpha f, v\rangle \\
   &\qquad + \tfrac12\|v - \bar t\|^2 \\
t' &= (\alpha u' + A t)/A' .
\end{aligned}
$$

Accept, and add $\alpha f$ to $G$, if

$$
\begin{aligned}
\Phi(t') &\le \Phi(y) - \langle f, t' - y\rangle \\
&\quad + \tfrac{L}{2}\|t' - y\|^2 + \tfrac{\alpha\varepsilon}{2A'} .
\end{aligned}
$$

Otherwise double $L$ and repeat. $\Phi$ and $h$ are those of the last lesson, $\varepsilon$ is the
accuracy wanted, and the flows are $G/A$.
""",
        city=City(
            "The same three points, with a time for each of thousands of roads. Compare the "
            "iterations that it needs at this γ and at γ = 0.",
            {"gamma": "0.3", "routes": "acyclic", "method": "ustm"},
        ),
    )
