"""Exercise: one round of a damped loop."""

from eqcore.ui.lessons.feedback.model import loop
from eqcore.ui.lessons.homework.draw import Draw
from eqcore.ui.lessons.parts import Exercise
from eqcore.ui.lessons.wider_road.model import EMPTY, Town


def exercise(draw: Draw) -> Exercise:
    town = Town(people=draw.pick("people", range(2500, 3501, 100), 3000), train=25, noise=5)
    assumed = draw.pick("assumed", range(14, 22), 20)
    share = draw.pick("share", (0.2, 0.3, 0.4), 0.3)
    rounds = loop(town, share, assumed, rounds=2)
    drivers, caused, following = rounds.drivers[0], rounds.caused[0], rounds.assumed[1]
    riders = town.minutes(town.people - drivers)[0]
    return Exercise(
        question=f"A round assumes that the car takes t = {assumed} minutes. Of {town.people:,} "
        f"people, a share of 1 ÷ (1 + exp((t − {town.train}) ÷ {town.noise})) then drive, and the "
        f"road takes {EMPTY} minutes plus 1 for every 100 of them. The planner feeds back "
        f"{share:.0%} of the change in time. Which time does the next round assume? Give one "
        "decimal.",
        unit="minutes",
        answer=following,
        tolerance=0.1,
        slips={
            caused: f"That feeds back the whole change. Go only {share:.0%} of the way there.",
            assumed + caused - following: "The weights are the wrong way round: the new time "
            f"weighs {share:.0%}.",
            assumed + share * (riders - assumed): "That puts the train's passengers on the road. "
            "Mind the sign in the exponent.",
            following - assumed: "That is the step. Add it to the time that was assumed.",
        },
        hint=f"Work out the drivers, and then the road's time. Move {share:.0%} of the way from "
        f"{assumed} minutes to that time.",
        working=f"At {assumed} minutes {drivers:,.0f} people drive, so the road takes "
        f"{caused:.2f}. The next round assumes {assumed} + {share:g} × ({caused:.2f} − {assumed}) "
        f"= {following:.1f} minutes.",
    )
