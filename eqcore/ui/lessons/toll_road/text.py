"""Lesson: the value of time sorts drivers between a toll road and a free one."""

from eqcore.ui.lessons.controls import Slider
from eqcore.ui.lessons.parts import City, Lesson, Picture, Prediction
from eqcore.ui.lessons.toll_road import figures
from eqcore.ui.lessons.toll_road.model import HURRIED, THRIFTY, TOLL, TOLLS, least_costs, traffic

CONTROLS = (
    Slider("toll", "Toll", TOLLS, TOLL, show="€{:.2f}".format),
    Slider(
        "value",
        "What an hour is worth to the hurried",
        (15, 20, 30, 40, 60, 90, 120),
        HURRIED.value_of_time,
        show="€{:g}".format,
    ),
)


def play(toll: float, value: float) -> Picture:
    hurried = HURRIED._replace(value_of_time=value)
    now, costs = traffic(toll, hurried), least_costs(toll, hurried)
    numbers = {
        "The toll road saves": f"{abs(now.times[1] - now.times[0]):.1f} min",
        "To the hurried the toll is worth": f"{toll * hurried.toll_factor:.1f} min",
        "To the thrifty it is worth": f"{toll * THRIFTY.toll_factor:.1f} min",
    }
    if toll == 0:
        verdict = (
            "With no toll both roads take the same time, and **nobody minds** which they take."
        )
    else:
        changes = [_change(minutes) for minutes in costs - least_costs(0)]
        verdict = (
            f"{_payers(*now.flows[:, 0])} Counting time and money, the hurried **{changes[0]}** "
            f"and the thrifty **{changes[1]}**."
        )
    pictures = {
        "Who takes which road": figures.users(toll, hurried),
        "What the trip costs, for every toll": figures.cost_curves(toll, hurried),
    }
    return Picture(verdict, numbers, pictures)


def _payers(hurried: float, thrifty: float) -> str:
    if thrifty > 0.5:
        return f"All of the hurried pay, and {thrifty:,.0f} of the thrifty."
    if hurried > HURRIED.drivers - 0.5:
        return "All of the hurried pay, and nobody else."
    return f"Only {hurried:,.0f} of the hurried pay." if hurried > 0.5 else "Nobody pays so much."


def _change(minutes: float) -> str:
    if abs(minutes) < 0.005:
        return "break even"
    return f"{'lose' if minutes > 0 else 'gain'} {abs(minutes):.2f} minutes"


def lesson() -> Lesson:
    before, now = least_costs(0)[0], traffic(TOLL)
    (quick, slow), (hurried, thrifty) = now.times, least_costs(TOLL)
    worth = [TOLL * group.toll_factor for group in (HURRIED, THRIFTY)]
    return Lesson(
        question="Who takes the toll road?",
        setting=f"{HURRIED.drivers} *hurried* drivers would pay €{HURRIED.value_of_time} to save "
        f"an hour, and {THRIFTY.drivers} *thrifty* ones only €{THRIFTY.value_of_time}. That is "
        f"their [[value of time]].\n\nWhile both roads are free, both take {before:.0f} minutes. "
        f"Now the shorter one gets a [[toll]] of €{TOLL}.",
        sketch=figures.sketch(),
        prediction=Prediction(
            "Who takes it, and how do they fare, counting both time and money?",
            {
                "The hurried, and they are worse off": "They do pay. But the toll also clears "
                f"their road, which saves them {before - quick:.0f} minutes. Find the toll at "
                "which they begin to lose.",
                "The hurried, and they are better off": f"They save {before - quick:.0f} minutes, "
                f"for a toll that is worth {worth[0]:g} to them. Move the toll to see who loses.",
                "Some of each group, and all are worse off": f"To the thrifty €{TOLL} is worth "
                f"{worth[1]:g} minutes, and the road saves only {slow - quick:.0f}. Lower the toll "
                "until some of them pay.",
            },
            right=1,
        ),
        controls=CONTROLS,
        play=play,
        explanation=f"""
Each driver turns the toll into minutes at their own rate, and takes the road with the least
[[generalised cost]]. €{TOLL} is {worth[0]:g} minutes to the hurried, and {worth[1]:g} to the
thrifty. The toll road saves {slow - quick:.0f}, so it is worth its price to one group only.

The toll **sorts** the drivers. The hurried get an emptier road, and their cost falls from
{before:.0f} to {hurried:.0f} minutes. The thrifty pay nothing, and yet they lose: their road now
takes {thrifty:.0f} minutes.

At a lower toll the thrifty use both roads, and at a high one the hurried do. The time saved is then
just what the toll is worth to that group. A model with one average driver would miss all this, so
planners give each group a [[vehicle class]].
""",
        formula=r"""
Class $k$ values an hour at $v_k$ euros. A link with a toll of $p_e$ euros costs it

$$
c_e^k = \tau_e(f_e) + \frac{60}{v_k}\,p_e
$$

minutes, where $f_e = \sum_k f_e^k$ is the flow of all classes. The equilibrium minimises

$$
\sum_e \int_0^{f_e} \tau_e(z)\,dz + \sum_{k,\,e} \frac{60}{v_k}\,p_e f_e^k .
$$

The solver calls $60/v_k$ the class's *toll factor*.
""",
        city=City(
            "This made-up town has a toll bypass. A truck's time is worth more than a car's, and "
            "trucks may not enter the centre. The map shows the trucks. Choose the cars in the "
            "menu above it, and compare who takes the bypass.",
            {"network": "cars-and-trucks", "method": "auto"},
            view="class=truck",
            place="the town",
        ),
    )
