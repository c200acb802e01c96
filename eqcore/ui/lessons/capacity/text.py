"""Lesson: capacity softness μ, hard capacities, and queues as prices."""

from eqcore.builders.textbook import braess_queues
from eqcore.solving import Result
from eqcore.ui.lessons.capacity import figures
from eqcore.ui.lessons.capacity.model import BRIDGE, CAPACITY, DEMAND, RING, traffic
from eqcore.ui.lessons.controls import Slider
from eqcore.ui.lessons.exact import mean_trip, solved
from eqcore.ui.lessons.parts import City, Lesson, Picture, Prediction

MUS = (0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.25, 0.5, 1)
# Where the demand exactly fills a road, its queue has no one value.
DEMANDS = tuple(demand for demand in range(1000, 4501, 250) if demand % CAPACITY)
CONTROLS = (
    Slider("mu", "Capacity softness μ (0 is a hard limit)", MUS, 0.25),
    Slider("demand", "Drivers", DEMANDS, DEMAND),
)


def play(mu: float, demand: float) -> Picture:
    result = traffic(mu, demand)
    pictures = {"Each road's time against its traffic": figures.curves(result)}
    if result.min_capacity_scale is not None:
        verdict = (
            f"**There is no equilibrium.** The two roads hold {2 * CAPACITY:,.0f} drivers, and no "
            "queue can make room for more. Lower the demand, or raise μ."
        )
        return Picture(verdict, {"Capacity needed": f"× {result.min_capacity_scale:.4g}"}, pictures)
    numbers = {
        "On the bridge": f"{result.flows[0]:,.0f} drivers",
        "Its delay" if mu else "Its queue": f"{result.times[0] - BRIDGE:.1f} min",
        "Trip": f"{mean_trip(result):.1f} min",
    }
    pictures["What the time is made of"] = figures.bars(result)
    return Picture(_verdict(result), numbers, pictures)


def _verdict(result: Result) -> str:
    excess = result.flows[0] - CAPACITY
    if excess < -0.5:
        return "The bridge has room for everyone. Add drivers until it is full."
    if result.model.stable:
        return (
            "**The bridge is exactly full.** Its queue is just long enough to make the ring road "
            "as good, so the other drivers go round."
        )
    return f"The bridge carries **{excess:,.0f} drivers more than its capacity**. Lower μ."


def lesson() -> Lesson:
    soft, hard, priced = traffic(0.25), traffic(0), traffic(0, toll=True)
    assert priced.tolls is not None
    queue = hard.times[0] - BRIDGE
    paradox = [mean_trip(solved(braess_queues(shortcut=built), mu=0)) for built in (False, True)]
    return Lesson(
        question="What happens when a road is really full?",
        setting=f"A bridge takes {BRIDGE:g} minutes when empty, and a ring road {RING:g}. Each "
        f"has a [[capacity]] of {CAPACITY:,.0f} drivers.\n\nThe engineers' usual [[BPR curve]] "
        "lets more than that through, only more slowly. Lowering the [[mu|capacity softness μ]] "
        "from its usual 0.25 steepens the curve. At 0 the capacity is a hard limit, and a "
        "[[queue]] forms.",
        sketch=figures.sketch(),
        prediction=Prediction(
            "With a hard limit, 2,500 drivers grow to 3,500. What does the wait at the bridge do?",
            {
                "It triples, with the excess": "Nobody waits longer than the detour costs. Set μ "
                "to 0, and move the drivers.",
                "It stays the same": f"It stays at {queue:.0f} minutes, and every newcomer goes "
                "round. Set μ to 0, and move the drivers to see it.",
                "It grows without end": "It would if there were no other way. But the ring road "
                "has room. Set μ to 0, and move the drivers.",
            },
            right=1,
        ),
        controls=CONTROLS,
        play=play,
        explanation=f"""
Under the usual curve all {soft.flows[0]:,.0f} drivers squeeze over a bridge built for
{CAPACITY:,.0f}, in {soft.times[0]:.1f} minutes. As μ falls the curve becomes a corner: flat up to
capacity, then straight up. That is the model of [[stable dynamics]]. The bridge then carries
{hard.flows[0]:,.0f} drivers, and the ring road {hard.flows[1]:,.0f}.

On the upright part, the flow no longer tells you the time. The alternative does: the queue grows to
{queue:.0f} minutes, at which the ring road is as good. **A queue is a price**, paid in time, that
shares out a scarce road.

A [[toll]] worth {priced.tolls[0]:.0f} minutes gives the same flows with no queue, and the mean trip
falls from {mean_trip(hard):.0f} to {mean_trip(priced):.1f} minutes. Queues have their own
[[Braess's paradox]] too: in one small network a shortcut turns {paradox[0]:.0f} minutes into
{paradox[1]:.0f}.
""",
        formula=r"""
A link with free-flow time $\bar t$ and capacity $\bar f$ takes

$$
\tau(f) = \bar t\,\bigl(1 + 0.15\,(f/\bar f)^{1/\mu}\bigr) .
$$

As $\mu \to 0$, Beckmann's problem becomes a linear program:

$$
\min \sum_e \bar t_e f_e \quad\text{with}\quad f_e \le \bar f_e .
$$

The queue $t_e - \bar t_e$ is the Lagrange multiplier of the limit: the total driving time that room
for one more driver would save.
""",
        city=City(
            "This opens Coquimbo with hard capacities, where queues mark the bottlenecks. Raise "
            "the demand until it no longer fits.",
            {"mu": "0", "method": "auto"},
        ),
    )
