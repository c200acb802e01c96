"""Lesson: driver noise γ, logit shares, and where logit goes wrong."""

from eqcore.builders.textbook import two_linear_roads
from eqcore.ui.lessons.controls import Slider, Switch
from eqcore.ui.lessons.exact import mean_trip, solved
from eqcore.ui.lessons.noise import figures
from eqcore.ui.lessons.noise import model as noise
from eqcore.ui.lessons.parts import City, Lesson, Picture, Prediction

CONTROLS = (
    Switch("case", "Network", {"separate": "Two roads", "overlap": "Overlap", "loops": "Loops"}),
    Slider(
        "gamma", "Driver noise γ (minutes)", noise.GAMMAS, 0.5, when={"case": ["separate", "loops"]}
    ),
    Slider("shared", "Minutes that two routes share", range(1, 20), 10, when={"case": ["overlap"]}),
)


def play(case: str, gamma: float, shared: float) -> Picture:
    if case == "overlap":
        return _overlap(shared)
    return _separate(gamma) if case == "separate" else _loops(gamma)


def _separate(gamma: float) -> Picture:
    believed = noise.believed_times(gamma)
    counted = noise.counted_share(believed)
    return Picture(
        f"Each dot is a driver. **{noise.DRIVERS * (1 - counted):,.0f} of {noise.DRIVERS:,}** "
        "believe that the long road is quicker, and take it.",
        {
            "On the short road, counted": f"{counted:.1%}",
            "By the logit formula": f"{noise.logit_share(gamma):.1%}",
        },
        {
            "What the drivers believe": figures.beliefs(believed),
            "The short road's share, for every γ": figures.share_curve(gamma, counted),
        },
    )


def _overlap(shared: float) -> Picture:
    result = noise.overlap(shared)
    return Picture(
        f"Three routes of {noise.ROUTE_MINUTES:g} minutes, of which two share {shared:g}. The more "
        "they share, the more they are one road. **Logit does not notice.**",
        {
            "On the lone route, by logit": f"{result.flows[0] / noise.DRIVERS:.1%}",
            "If drivers misjudge each stretch": f"{noise.share_by_stretches(shared):.1%}",
        },
        {
            "Where logit sends the drivers": figures.overlap_roads(result),
            "The lone route's share, for every overlap": figures.overlap_curve(shared),
        },
    )


def _loops(gamma: float) -> Picture:
    results = {limit: noise.circling(gamma, limit) for limit in noise.WALK_LIMITS}
    if gamma < noise.circling_gamma():
        verdict = "A lap of either loop wastes 2 minutes, but it makes one more route, and logit "
        verdict += "gives every route a share. Raise γ."
    else:
        verdict = "**Drivers circle:** routes multiply faster than their shares fall. The trip now "
        verdict += "depends on H, the most links that we allow in a route."
    shortest = noise.WALK_LIMITS[0]
    laps = f"Laps made by {noise.DRIVERS:,} drivers, at H = {shortest}"
    roads = figures.loop_roads(results[shortest])
    numbers = {f"Mean trip, H = {limit}": result for limit, result in results.items()}
    numbers["With loops barred (acyclic)"] = noise.circling(gamma, None)
    return Picture(
        verdict,
        {label: f"{mean_trip(result):.1f} min" for label, result in numbers.items()},
        {laps: roads, "The mean trip, for every γ": figures.loop_curves(gamma)},
    )


def lesson() -> Lesson:
    short, long = noise.TIMES
    most = noise.GAMMAS[-1]
    congested = solved(two_linear_roads(), gamma=2.0)
    return Lesson(
        question="What if drivers do not know which route is quickest?",
        setting=f"One road takes {short:g} minutes and another {long:g}, whatever the traffic. "
        f"Each of {noise.DRIVERS:,} drivers misjudges both by a random error, and takes the one "
        "that seems quicker.\n\nThe errors are [[Gumbel noise]]. Their size is the "
        "[[gamma|driver noise γ]], in minutes.",
        sketch=figures.sketch(),
        prediction=Prediction(
            "As the errors grow very large, how many take the short road?",
            {
                "Nearly all: errors cancel out": "They cancel on average, but each driver acts on "
                f"their own errors. At γ = {most:g} only {noise.logit_share(most):.0%} take it. "
                "Raise γ and see.",
                "Just over half": "Large errors drown the true difference, and the choice nears "
                "the toss of a coin. Raise γ to see it, then try Overlap and Loops.",
                "Hardly any": "The errors favour neither road, so the short one always keeps more "
                "than half. Raise γ and see.",
            },
            right=1,
        ),
        controls=CONTROLS,
        play=play,
        explanation=f"""
With Gumbel errors there is no need to simulate anyone: the shares follow the [[logit]] formula. At
γ = 2 the short road gets {noise.logit_share(2.0):.0%}, and at γ = 0 it gets everyone. Only the
difference between the times counts, measured in units of γ.

**Overlap.** Logit gives each route an error of its own, even when two routes are almost the same
road. Three equal routes get a third each. If drivers misjudge each stretch of road instead, the
lone route's share rises toward a half: {noise.share_by_stretches(19):.0%} when the others share 19
of their 20 minutes.

**Loops.** The solver offers drivers every [[walk]] of up to H links, even one that goes round the
block. With a small γ hardly anyone does. Above a critical γ, here {noise.circling_gamma():.1f}
minutes, they circle for as long as H lets them. [[acyclic routes|Acyclic routes]] rule that out.
""",
        formula=r"""
A driver takes the route $p$ with the least $c_p - \xi_p$, where $c_p$ is its time and the errors
$\xi_p$ are independent Gumbel variables of variance $\gamma^2\pi^2/6$. Its share is then

$$
\frac{e^{-c_p/\gamma}}{\sum_q e^{-c_q/\gamma}} .
$$

When times depend on flows, the *stochastic equilibrium* is where these shares reproduce
themselves. It minimises Beckmann's integral plus $\gamma \sum_p x_p \ln(x_p/d)$, where $x_p$ of the
$d$ trips take route $p$.

With roads of $2 + f$ and $1.5 + 2f$ minutes, 4 trips and $\gamma = 2$, the
"""
        f"first road carries {congested.flows[0]:.4f} trips.",
        city=City(
            "This follows one trip across Coquimbo: on the left with no noise, and on the right "
            "at γ = 1. Move γ, and watch its drivers fan out over the side roads. These routes are "
            "acyclic. Under More you can allow all walks, and meet the loops.",
            {"gamma": "1", "routes": "acyclic", "method": "auto"},
            view="show=trip&compare=both&pin=0_own_1",
        ),
    )
