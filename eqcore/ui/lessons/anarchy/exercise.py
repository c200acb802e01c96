"""Exercise: the marginal-cost toll of a steeper bridge."""

from eqcore.ui.lessons.anarchy.model import ring_and_bridge
from eqcore.ui.lessons.exact import solved
from eqcore.ui.lessons.homework.draw import Draw
from eqcore.ui.lessons.parts import Exercise


def exercise(draw: Draw) -> Exercise:
    power, minutes = draw.pick("power", (2, 3, 4), 3), draw.pick("minutes", range(20, 61), 30)
    best = solved(ring_and_bridge(power, minutes=minutes), objective="system")
    assert best.tolls is not None
    toll, bridge = best.tolls[1], best.times[1]
    return Exercise(
        question=f"The ring road takes {minutes} minutes, and so does the bridge with everyone on "
        f"it. At p = {power}, one more driver on the bridge delays the others by {power} times the "
        "bridge's own time, in all. Which toll brings about the best for all? Give one decimal.",
        unit="minutes",
        answer=toll,
        tolerance=0.1,
        slips={
            minutes / 2: "That is the toll for p = 1. A bridge that jams more suddenly needs more.",
            bridge: f"That is the bridge's own time at the optimum. The toll is {power} times as "
            "much.",
            power * minutes: "That is the harm with everyone on the bridge. The toll is the harm "
            "at the optimum, when fewer are on it.",
        },
        hint=f"With both roads in use, the bridge's time plus the toll is {minutes} minutes.",
        working=f"The bridge's time t and the toll {power}t add up to {minutes} minutes, so "
        f"t = {bridge:.2f} and the toll is {toll:.1f}.",
    )
