"""What the browser asks about, checked as strictly as a page's address."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from eqcore.model import SETTINGS, Model
from eqcore.network import Network
from eqcore.solving import StopRule
from eqcore.ui.shell import address
from eqcore.ui.widgets import networks

# The fields of a model that make a stop.
SLIDERS = ("gamma", "mu", "demand_scale", "destination_noise", "mode_noise")
parse_gap = address.number(1e-12, 1)

Stop = Sequence[float | None]  # γ, μ and the demand scale; and δ and η, unless both are 0


@dataclass(frozen=True, eq=False)
class Question:
    """One equilibrium. Equal questions have equal keys, on any server that runs this code.

    A token names one network, which cannot change. So other classes, turns, curves or times of the
    other mode mean another token, and another key.
    """

    token: str
    model: Model
    gap: float
    key: str
    size: int  # zones times links times classes, which a loading's work grows with

    @property
    def network(self) -> Network:
        return networks.by_token(self.token)


def spell_settings(token: str, model: Model, gap: float) -> dict[str, str]:
    """Everything but the sliders, as `questions` reads it back."""
    changed = {name: value for name, value in model.changes().items() if name not in SLIDERS}
    words = {SETTINGS[name].address: str(value) for name, value in changed.items()}
    return {"network": token, "gap": str(gap)} | words


def questions(settings: Mapping[str, str], stops: Sequence[Stop]) -> list[Question]:
    """Raises ValueError, TypeError or KeyError for anything that the page would not ask."""
    networks.by_token(settings["network"])
    frozen = tuple(settings.items())
    return [_question(frozen, *stop) for stop in stops]


def effective(model: Model) -> Model:
    """Without the settings that have no effect, so that more models are equal."""
    if not model.stochastic:
        return replace(model, routes="walks", max_links=None)
    return model if model.routes == "walks" else replace(model, max_links=None)


@lru_cache(maxsize=20_000)  # a class asks about the same stops again and again
def _question(settings: tuple[tuple[str, str], ...], *stop: float | None) -> Question:
    words = dict(settings)
    for name, value in zip(SLIDERS[:3] if len(stop) == 3 else SLIDERS, stop, strict=True):
        if value is not None:
            words[SETTINGS[name].address] = str(value)
    fields: dict[str, Any] = {
        name: address.setting_parser(name)(words[setting.address])
        for name, setting in SETTINGS.items()
        if setting.address and setting.address in words
    }
    gap = parse_gap(words["gap"]) if "gap" in words else StopRule().gap
    return question_about(words["network"], Model(**fields), gap)


def question_about(token: str, model: Model, gap: float) -> Question:
    """For a model that does not come from a browser."""
    network, model = networks.by_token(token), effective(model)
    size = len(network.zones) * network.link_count * max(1, len(network.classes))
    return Question(token, model, gap, f"{token} {gap} {model.changes()}", size)
