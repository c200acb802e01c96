"""Every stop of a sample's three sliders, solved before a class needs it."""

from eqcore.model import Model
from eqcore.solving import StopRule
from eqcore.ui.explore.answers.question import Question, questions, spell_settings
from eqcore.ui.explore.answers.store import Store
from eqcore.ui.explore.answers.summary import answer_to
from eqcore.ui.explore.profile import profile_of
from eqcore.ui.widgets import networks
from eqcore.work import Work


def all_stops(sample: str) -> list[Question]:
    """At the settings that the page opens with. Neighbours come together, for warm starts."""
    profile = profile_of(networks.by_token(sample))
    settings = spell_settings(sample, Model(routes=profile.usual_routes), StopRule().gap)
    gammas, mus, demands, *_ = profile.stops(profile.usual_routes).values()
    demands.sort(key=lambda demand: abs((demand or 0) - 1))
    stops = [(gamma, mu, demand) for demand in demands for mu in mus[::-1] for gamma in gammas]
    return questions(settings, stops)


def store_answer(store: Store, question: Question) -> Work[None]:
    answer, final = yield from answer_to(question, threads=1)
    if final:
        store.put(question.key, answer, lasting=True)
