"""Lesson: Wardrop's equilibrium, and Beckmann's integral."""

from eqcore.ui.lessons.controls import Slider
from eqcore.ui.lessons.exact import solved
from eqcore.ui.lessons.parts import City, Lesson, Picture, Prediction
from eqcore.ui.lessons.two_roads import figures
from eqcore.ui.lessons.two_roads.model import DEMAND, split, town_and_bypass

CONTROLS = (Slider("town", "Drivers on the town road", range(0, int(DEMAND) + 1, 50), 500),)


def play(town: float) -> Picture:
    network = town_and_bypass()
    now = split(network, town)
    saving = now.times[1] - now.times[0]
    if abs(saving) < 1e-9:
        verdict = (
            "**Nobody wants to switch:** both roads take the same time. This is the equilibrium."
        )
    else:
        slow, quick = ("bypass", "town road") if saving > 0 else ("town road", "bypass")
        verdict = (
            f"A driver on the {slow} would save **{abs(saving):.2f} minutes** on the {quick}. "
            "Move some drivers over."
        )
    numbers = {
        f"Town road, {now.flows[0]:,.0f} drivers": f"{now.times[0]:.2f} min",
        f"Bypass, {now.flows[1]:,.0f} drivers": f"{now.times[1]:.2f} min",
        "Shaded area": f"{now.integral:,.0f} trip-minutes",
    }
    pictures = {
        "Each road's time, and the area under it": figures.crossing(network, town),
        "The shaded area, for every split": figures.valley(network, town),
    }
    return Picture(verdict, numbers, pictures)


def lesson() -> Lesson:
    network = town_and_bypass()
    rest = solved(network)
    (town, bypass), minutes = rest.flows, rest.times[0]
    half, everyone = split(network, DEMAND / 2).times, split(network, DEMAND).times
    return Lesson(
        question="Two roads lead to work. How does the traffic divide?",
        setting=f"Each morning {DEMAND:,.0f} drivers make the same trip, and each wants the "
        "quicker road. A road slows as its [[flow]] of drivers grows.",
        sketch=figures.sketch(),
        prediction=Prediction(
            "After some weeks, where has the traffic settled?",
            {
                "Everyone is on the shorter town road": f"It would then take {everyone[0]:.0f} "
                f"minutes, and the empty bypass {everyone[1]:.0f}. Some would switch. Move the "
                "slider until none would.",
                "Both roads take the same time": "While one road is quicker, drivers move to it "
                "and slow it down. Find that split with the slider, and watch the shaded area as "
                "you do.",
                "Half of the drivers are on each road": f"The town road would take {half[0]:g} "
                f"minutes and the bypass {half[1]:g}, so drivers would leave the bypass. Move the "
                "slider until none would.",
            },
            right=1,
        ),
        controls=CONTROLS,
        play=play,
        explanation=f"""
Traffic settles when no driver can gain by switching. That is Wardrop's [[equilibrium]]: here
{town:,.0f} drivers take the town road and {bypass:,.0f} the bypass, and both take
{minutes:.0f} minutes.

A driver who switches takes a thin slice of area from under one curve and adds one under the other.
Each slice is as tall as that road's time. So every switch to a quicker road shrinks the shaded
area, and the area is least, at {rest.objective:,.0f} trip-minutes, just where nobody wants to move.

That area is [[Beckmann|Beckmann's integral]]. It turns the choices of a whole city into one
[[objective]] for a computer to make small. It is not the total time driven, which here is
{rest.total_travel_time:,.0f} trip-minutes.
""",
        formula=r"""
Link $e$ takes $\tau_e(f_e)$ minutes at flow $f_e$. Among all flows that serve the demand, the
equilibrium minimises

$$
\sum_e \int_0^{f_e} \tau_e(z)\,dz .
$$

With two roads, $f_2 = d - f_1$, and the derivative in $f_1$ is $\tau_1(f_1) - \tau_2(f_2)$. It is
zero where the times are equal.
""",
        city=City(
            "Coquimbo, in Chile, has thousands of roads and the same rule. Watch the solver move "
            "drivers to quicker routes until the objective stops falling.",
            {"method": "frank-wolfe"},
        ),
    )
