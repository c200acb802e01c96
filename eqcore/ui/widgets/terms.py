"""The glossary's entries, by the word that pages use for each."""

from typing import NamedTuple


class Term(NamedTuple):
    meaning: str  # plain text
    lesson: str = ""  # the lesson that teaches it
    title: str = ""  # where it is more than the term with a capital letter


_ENTRIES = {
    "acyclic routes": Term(
        "Routes that never turn back. Each origin puts the junctions in a fixed order, nearest "
        "first, and its drivers only move forward in that order. No driver can go round a loop.",
        "noise",
    ),
    "Beckmann": Term(
        "The model in which a road slows down smoothly as it fills. Its equilibrium makes "
        "Beckmann's integral, the area under all the roads' time curves, as small as it can be.",
        "two-roads",
        title="Beckmann model",
    ),
    "Bellman–Ford": Term(
        "A way to find the quickest time to every junction: first using one link, then at most "
        "two, and so on. Each round needs only the round before it.",
        "counting",
        title="Bellman–Ford pass",
    ),
    "best response": Term(
        "Choosing a route that is quickest right now, with no error. It is what logit choice "
        "becomes at γ = 0.",
        "noise",
    ),
    "BPR curve": Term(
        "The usual formula for a road's time, from the US Bureau of Public Roads: 15% slower than "
        "empty at capacity, with a delay that grows as the fourth power of the flow.",
        "capacity",
    ),
    "Braess's paradox": Term(
        "A new road can make every trip slower, because each driver ignores the delay that they "
        "cause to the others.",
        "braess",
    ),
    "capacity": Term(
        "The flow that a road is built for. When μ is above 0 more can pass, ever more slowly. "
        "At μ = 0 it is a hard limit.",
        "capacity",
        title="Capacity f̄",
    ),
    "demand": Term(
        "How many trips are made from each origin to each destination in the period studied, "
        "usually a rush hour. It stays fixed, unless people also choose their mode or destination.",
        title="Demand d",
    ),
    "dual problem": Term(
        "The search for the equilibrium's times instead of its flows. It has one unknown a link, "
        "however many routes there are, and any guess gives a lower bound.",
        "duality",
    ),
    "equilibrium": Term(
        "Traffic that stays as it is, because no driver can gain by changing route alone. Between "
        "two places, all the routes in use take the same time, and no unused route is quicker.",
        "two-roads",
        title="Equilibrium (Wardrop)",
    ),
    "feedback loop": Term(
        "Solving a forecast's stages one after another, and starting again with the times that "
        "came out. Planners use it on the four-step model. Undamped, it can swing for ever.",
        "feedback",
    ),
    "flow": Term(
        "The number of trips that use a link in the period studied.", "two-roads", title="Flow f"
    ),
    "Frank–Wolfe": Term(
        "The classic method for the Beckmann model. Each iteration finds everyone's quickest "
        "route, and moves the best share of the traffic there. It starts fast and finishes slowly.",
        title="Frank–Wolfe method",
    ),
    "free-flow time": Term("The time to drive a link when it is empty.", title="Free-flow time t̄"),
    "gamma": Term(
        "How far drivers misjudge a route's time, in minutes. A route that is γ minutes slower "
        "than another gets 37% as many drivers. At γ = 0 nobody errs.",
        "noise",
        title="Driver noise γ",
    ),
    "gap": Term(
        "The objective less the lower bound. The best possible objective lies between the two, so "
        "the gap proves how good an answer is. The relative gap gives it as a share of the "
        "objective: 1e-4 is one part in ten thousand.",
        "duality",
    ),
    "generalised cost": Term(
        "What a driver makes least: a route's time, plus its tolls and distance turned into "
        "minutes.",
        "toll-road",
    ),
    "gravity model": Term(
        "An estimate of demand where nobody has counted it: more trips between larger zones, and "
        "fewer between distant ones."
    ),
    "Gumbel noise": Term(
        "A lopsided, bell-shaped random error, of the kind that the most extreme of many reports "
        "has. Drivers who misjudge each route by such an error choose by logit.",
        "noise",
    ),
    "induced demand": Term(
        "Car trips that are made only because a road has become quicker. They use up part of the "
        "time that it was meant to save.",
        "wider-road",
    ),
    "iteration": Term(
        "One round of a method: try some times or flows, see where drivers go, and improve the "
        "guess. N counts them. An iteration is a step of the calculation, not a moment of the day.",
        "ustm",
    ),
    "link": Term("One direction of a road, from one junction (a node) to the next."),
    "loading": Term(
        "The link flows that result when every driver chooses a route at given, fixed times. It "
        "is the costly part of every method.",
        "counting",
    ),
    "logit": Term(
        "Drivers spread over all routes, with more on the quicker ones: a route's share is in "
        "proportion to exp(−time ÷ γ). An equilibrium of such drivers is called stochastic.",
        "noise",
        title="Logit choice",
    ),
    "logit dynamics": Term(
        "Drivers reconsider one at a time, each at random moments and λ times a day on average, "
        "and choose by logit at the times of that moment. Their traffic settles around the "
        "equilibrium."
    ),
    "lower bound": Term(
        "A number that the objective provably cannot go under, worked out from a guess of the "
        "link times. The better the guess, the higher the bound.",
        "duality",
    ),
    "Lyapunov function": Term(
        "A number that can only fall as a system moves, and stops falling only at rest. Finding "
        "one proves that the system settles."
    ),
    "mean field": Term(
        "The smooth path that the flows follow when there are so many drivers that their luck "
        "averages out."
    ),
    "mode choice": Term(
        "The choice between the car and another way to travel, by logit on their times. Its noise "
        "η, in minutes, says how much tastes differ: with a small η nearly all take the quicker.",
        "wider-road",
    ),
    "mu": Term(
        "How gently a road slows as it fills: its delay grows as the flow to the power 1/μ. "
        "The usual curve has μ = 0.25. At μ = 0 the capacity is a hard limit.",
        "capacity",
        title="Capacity softness μ",
    ),
    "objective": Term(
        "The one number that the equilibrium makes smallest: Beckmann's integral, plus a term "
        "that rewards spreading out when γ is above 0. It is in trip-minutes, but it is not the "
        "total travel time.",
        "two-roads",
    ),
    "price of anarchy": Term(
        "The total travel time when drivers choose for themselves, divided by the least that is "
        "possible. At 1, selfishness costs nothing.",
        "anarchy",
    ),
    "queue": Term(
        "The wait, in minutes, at a road that is full under a hard capacity. It grows until just "
        "enough drivers go another way, as a price does.",
        "capacity",
    ),
    "relative accuracy": Term(
        "The error that is left, as a share of the error at the start. At 0.01 a method has "
        "removed 99% of it.",
        "duality",
        title="Relative accuracy ε̃",
    ),
    "smoothness": Term(
        "How sharply the flows can swing when the times change, in trips a minute. USTM estimates "
        "it as it goes, and takes shorter steps where it is large.",
        "ustm",
        title="Smoothness L",
    ),
    "soft minimum": Term(
        "One time that stands for a choice of routes: the quickest one's, less a bonus for having "
        "alternatives. The bonus grows with γ, and is nothing at γ = 0.",
        "counting",
    ),
    "stable dynamics": Term(
        "The model with hard capacities (μ = 0). A road runs at its free-flow time until it is "
        "full, and then has a queue. Demand that cannot fit has no equilibrium.",
        "capacity",
    ),
    "system optimum": Term(
        "The routes that a planner would hand out to make the total travel time least. Some "
        "drivers would rather switch, unless tolls keep them there.",
        "anarchy",
    ),
    "toll": Term(
        "A charge for using a link, counted in the minutes that a driver would give to avoid it. "
        "The marginal-cost toll equals the delay that one more driver causes to all the others.",
        "anarchy",
    ),
    "USTM": Term(
        "The universal method of similar triangles. It solves the dual problem of all four "
        "models, and finds its own step length as it goes.",
        "ustm",
        title="Universal method (USTM)",
    ),
    "value of time": Term(
        "The money that a traveller would pay to save an hour. It turns a toll into minutes: the "
        "higher the value, the less a toll deters.",
        "toll-road",
    ),
    "vehicle class": Term(
        "A group of vehicles with its own trips, size, value of time and permitted roads, such as "
        "cars or trucks. All classes share the roads, and slow each other down.",
        "toll-road",
    ),
    "walk": Term(
        "A route that may visit a junction more than once. Drivers choose among all walks of at "
        "most H links. Above the critical γ they go round in loops, and the answer depends on H.",
        "counting",
    ),
    "zone": Term("A district where trips start and end, drawn as one point."),
}


TERMS = {
    key: term._replace(title=term.title or key[0].upper() + key[1:])
    for key, term in _ENTRIES.items()
}


def search(words: str) -> list[Term]:
    """The entries that hold these words, in alphabetical order. Those named by them come first."""
    wanted = words.strip().casefold()
    ranked = [
        (wanted not in f"{key} {term.title}".casefold(), term.title.casefold(), term)
        for key, term in TERMS.items()
        if wanted in f"{key} {term.title} {term.meaning}".casefold()
    ]
    return [term for *_, term in sorted(ranked)]
