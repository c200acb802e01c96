"""Lesson: a wider road draws people from the train."""

from eqcore.ui.lessons.controls import Slider
from eqcore.ui.lessons.parts import City, Lesson, Picture, Prediction
from eqcore.ui.lessons.wider_road import figures
from eqcore.ui.lessons.wider_road.model import WIDTHS, Town, equilibrium

_NOISES = (0.25, 0.5, 1, 2, 3, 5, 7.5, 10, 15)
CONTROLS = (
    Slider("width", "Width of the road", WIDTHS, 2, show="× {:.1f}".format),
    Slider("mode_noise", "How much tastes differ: mode noise η (minutes)", _NOISES, Town().noise),
)


def play(width: float, mode_noise: float) -> Picture:
    town = Town(noise=mode_noise, width=width)
    before, after = equilibrium(town._replace(width=1)), equilibrium(town)
    promised = town.minutes(before.car_trips)[0]
    if width == 1:
        verdict = "The car is as quick as the train, so half of the people drive. Widen the road."
    else:
        verdict = (
            f"**{after.car_trips - before.car_trips:,.0f} people leave the train**, and take back "
            f"**{_taken_back(town):.0%}** of the promised saving."
        )
    numbers = {
        "Drivers": f"{before.car_trips:,.0f} → {after.car_trips:,.0f}",
        "Promised, with the old traffic": f"{before.times[0]:.1f} → {promised:.1f} min",
        "Once people switch": f"{before.times[0]:.1f} → {after.times[0]:.1f} min",
    }
    pictures = {
        "Traffic settles where the curves cross": figures.widening(town),
        "The trip by car, for every width": figures.time_curves(town),
    }
    return Picture(verdict, numbers, pictures)


def _taken_back(town: Town) -> float:
    """The share of the promised saving that the new drivers use up."""
    before = equilibrium(town._replace(width=1))
    promised = town.minutes(before.car_trips)[0]
    return float((equilibrium(town).times[0] - promised) / (before.times[0] - promised))


def lesson() -> Lesson:
    old, new = Town(), Town(width=2)
    before, after = equilibrium(old), equilibrium(new)
    was, promised, real = before.times[0], new.minutes(before.car_trips)[0], after.times[0]
    return Lesson(
        question="Why does a wider road fill up again?",
        setting=f"{old.people:,} people go to work by car or by train. Tastes differ, but the "
        "quicker way draws more of them: that is [[mode choice]]. Today both ways take "
        f"{was:.0f} minutes, and {before.car_trips:,.0f} people drive.\n\nThe town doubles the "
        f"road's width, and promises a trip of {promised:.1f} minutes.",
        sketch=figures.sketch(old),
        prediction=Prediction(
            "How long does the trip by car take in the end?",
            {
                f"{promised:.1f} minutes, as promised": "Only on the first day. Then people notice "
                "that the car has become quicker than the train.",
                f"{was:.0f} minutes, just as before": f"At {was:.0f} minutes only the old drivers "
                "would want to drive, and they no longer fill the road. But lower η, and you are "
                "nearly right.",
                "Something in between": f"It takes {real:.1f} minutes. Lower η to see how little "
                "of the saving may be left.",
            },
            right=2,
        ),
        controls=CONTROLS,
        play=play,
        explanation=f"""
The promise took the traffic as fixed. But a quicker road draws people from the train, and each of
them slows it a little. They stop coming at {after.car_trips:,.0f} drivers and {real:.1f} minutes.
The {after.car_trips - before.car_trips:,.0f} new trips are [[induced demand]].

How much comes back depends on how readily people switch. At η = {old.noise} they take back
{_taken_back(new):.0%} of the saving. At η = {_NOISES[0]} nearly everyone takes whichever is
quicker, and they take back {_taken_back(new._replace(noise=_NOISES[0])):.0%}. Then **the train
sets the speed of the road**, until the train is empty.

The road is not useless: the old drivers save some time, and the new ones prefer it to the train. In
a city people also choose farther destinations, which adds more traffic still.
""",
        formula=r"""
If the car takes $t$ minutes and the train $A$, then of $d$ people

$$
f = \frac{d}{1 + e^{(t - A)/\eta}}
$$

drive. This is logit again, with the mode noise $\eta$ in place of $\gamma$. A road of width $w$
takes

$$
t = 10 + \frac{f}{100\,w}
$$

minutes. One curve falls and the other rises, so they cross exactly once.
""",
        city=City(
            "This doubles the most jammed road of Sioux Falls, both ways, and lets people choose "
            "whether to drive. Thousands leave the other mode, whose times are an estimate. Lower "
            "the mode noise η: do more of them come, or fewer?",
            {
                "network": "sioux-falls",
                "tab": "whatif",
                "edits": "widen-29-2_widen-48-2",
                "mode_noise": "5",
            },
            place="Sioux Falls",
        ),
    )
