"""The published file: Explore's program, and the data that page.js feeds it."""

import gzip
import json
from base64 import b64encode
from collections.abc import Sequence
from functools import cache
from html import escape
from pathlib import Path
from string import Template
from typing import NamedTuple

from plotly.offline import get_plotlyjs

from eqcore import __version__
from eqcore.io import SAMPLES
from eqcore.model import Model
from eqcore.ui.explore import explorer
from eqcore.ui.explore.map_data import packed_map
from eqcore.ui.explore.profile import profile_of
from eqcore.ui.explore.publish import assets
from eqcore.ui.explore.publish.edition import Edition
from eqcore.ui.widgets import glossary

METHOD = "ustm"  # whose curves the page holds

_TEMPLATE = Path(__file__).with_name("page.html")
_ENTRY = "explore/publish/page.js"


class SolvedStop(NamedTuple):
    """The answer and the curve are JSON, which the page carries without looking into it."""

    gamma: float
    mu: float | None
    answer: bytes
    curve: bytes


def page_html(edition: Edition, stops: Sequence[SolvedStop]) -> bytes:
    network = edition.network
    # An own network's token is its owner's secret, so it stays out of the file.
    setup = explorer.setup("published", profile_of(network), edition.model, edition.gap, METHOD)
    setup["stops"] = {axis: [value] for axis, value in setup["stop"].items()}
    setup["stops"] |= {"gamma": edition.gammas, "mu": edition.mus}
    data = {
        "setup": setup,
        "map": b64encode(packed_map(network)).decode(),
        "stops": [
            stop._asdict() | {"answer": _zipped(stop.answer), "curve": _zipped(stop.curve)}
            for stop in stops
        ],
        "plotly": _plotly(),
    }
    html = Template(_TEMPLATE.read_text(encoding="utf-8")).substitute(
        name=escape(SAMPLES[edition.token].title if edition.token in SAMPLES else network.name),
        contents=escape(contents(edition)),
        credit=escape(network.credit),
        version=__version__,
        words=glossary.with_cards(glossary.word_line(*explorer.WORDS)),
        icon=assets.icon(),
        styles=assets.styles(),
        modules=_in_script({"imports": assets.import_map(_ENTRY)}),
        entry=_ENTRY,
        data=_in_script(data),
    )
    return html.encode(errors="replace")


def contents(edition: Edition) -> str:
    """The plane, the settings and USTM's budget, in sentences."""
    model = edition.model
    plane = f"{len(edition.gammas)} values of γ by {len(edition.mus)} of μ, solved in advance"
    if edition.coarse:
        plane += " (fewer than in the app, because the network is large)"
    others = model.labels(Model(gamma=model.gamma, mu=model.mu, routes=model.routes))
    settings = ", ".join([f"route set: {model.routes}", *others])
    limit = "1 iteration" if edition.budget == 1 else f"{edition.budget:,} iterations"
    return f"{plane}; {settings}. USTM's budget at each is {limit}."


@cache
def _plotly() -> str:
    return _zipped(get_plotlyjs().encode())


def _zipped(content: bytes) -> str:
    return b64encode(gzip.compress(content, 6, mtime=0)).decode()


def _in_script(content: object) -> str:
    """JSON in which no text can close the script that holds it."""
    return json.dumps(content, allow_nan=False).replace("<", "\\u003c")
