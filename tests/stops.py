"""Explore's stops with no server, for tests and benchmarks."""

import json
from base64 import b64decode

import numpy as np

from eqcore.ui.explore.answers.question import questions
from eqcore.ui.explore.answers.summary import answer_to
from eqcore.ui.explore.profile import profile_of
from eqcore.ui.widgets import networks
from eqcore.work import finish


def unpacked(text):
    return 1e-5 * np.expm1(np.frombuffer(b64decode(text), "<i2") / 800)


def answer_at(network, gamma=0, mu=None, demand=1, **settings):
    words = {name: str(value) for name, value in settings.items() if value is not None}
    [question] = questions({"network": network} | words, [(gamma, mu, demand)])
    return json.loads(finish(answer_to(question, threads=1))[0])


def plane(sample, demand=1):
    """The addresses of a sample's (γ, μ) plane, on the route set that the page opens with."""
    profile = profile_of(networks.by_token(sample))
    routes = profile.usual_routes
    stops = profile.stops(routes)
    return [
        {"network": sample, "routes": routes, "gamma": gamma, "mu": mu, "demand": demand}
        for mu in stops["mu"]
        for gamma in stops["gamma"]
    ]


def dead_ends(address):
    """What is wrong at a stop: no answer and no way out, or a button that does not mend."""
    answer = answer_at(**address)
    notices = answer["notices"]
    if "figures" not in answer and not any(n["fatal"] and n["mends"] for n in notices):
        yield f"{address}: neither an answer nor a way out"
    if answer["mark"] == "failed":
        yield f"{address}: {notices[0]['text']}"
    for notice in notices:
        for label, changes in notice["mends"].items():
            mended = answer_at(**address | changes)
            if "figures" not in mended or notice["text"] in [n["text"] for n in mended["notices"]]:
                yield f"{address}: “{label}” leads to {mended['notices']}"
