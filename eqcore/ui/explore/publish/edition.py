"""What a published page will hold: its stops, and how far USTM runs at each."""

from dataclasses import dataclass, replace
from math import floor

from eqcore.errors import InputError
from eqcore.model import Model
from eqcore.network import Network
from eqcore.solving.feasibility import rounded
from eqcore.ui.explore.answers.question import Question, question_about
from eqcore.ui.explore.destinations import origins_shown
from eqcore.ui.explore.profile import profile_of
from eqcore.ui.widgets import networks

MAX_LINKS = 100_000  # with the coarsest plane
MAX_LINK_STOPS = 2_500_000  # links times stops, each of which adds up to eight bytes to the file
_STRIDES = (1, 2, 3, 4)  # a coarser plane keeps every second stop of each slider, and so on
# USTM's budget counts iterations, so that a slow computer writes the same curves as a fast one.
_CURVE_WORK = 40_000_000  # iterations times zones times links times classes
_FEWEST_ITERATIONS, _MOST_ITERATIONS = 10, 200


@dataclass(frozen=True)
class Edition:
    """Everything that a page depends on."""

    network: Network
    token: str
    model: Model  # the page opens at its γ and μ
    gap: float
    gammas: tuple[float, ...]
    mus: tuple[float | None, ...]
    coarse: bool  # has it fewer stops than the app?
    budget: int  # USTM's iterations at each stop

    def questions(self) -> list[Question]:
        """Neighbours come together, for warm starts."""
        return [
            question_about(self.token, replace(self.model, gamma=gamma, mu=mu), self.gap)
            for mu in reversed(self.mus)
            for gamma in self.gammas
        ]


def check_size(network: Network) -> None:
    if (links := network.link_count * (1 + len(network.classes))) > MAX_LINKS:
        counted = ", counted for all vehicles and again for each class" if network.classes else ""
        raise InputError(
            f"{network.name} has {links:,} links{counted}, and a published page holds at most "
            f"{MAX_LINKS:,}. Publish a part of it, or its main roads."
        )


def edition_of(token: str, model: Model, gap: float, budget: int | None = None) -> Edition:
    """The finest plane that fits. A `budget` of None suits the network. Raises InputError."""
    network = networks.by_token(token)
    check_size(network)
    profile = profile_of(network)
    if model.mu == profile.own_mu:
        model = replace(model, mu=None)
    stops = profile.stops(model.routes)
    # The tables of chosen trips take about as much room as so many links.
    tables = origins_shown(network).size * len(network.zones) if model.multistage else 0
    links = (network.link_count + tables) * (1 + len(network.classes))
    for stride in _STRIDES:
        gammas, mus = (_thinned(stops[axis], stride) for axis in ("gamma", "mu"))
        if len(gammas) * (len(mus) + 1) * links <= MAX_LINK_STOPS:
            break
    if model.mu is not None:
        mus.add(model.mu)
    if budget is None:
        fitting = _CURVE_WORK / question_about(token, model, gap).size
        budget = int(min(_MOST_ITERATIONS, max(_FEWEST_ITERATIONS, rounded(fitting, floor, 1))))
    plane = tuple(sorted(gammas | {model.gamma})), (*sorted(mus), None)
    return Edition(network, token, model, gap, *plane, coarse=stride > 1, budget=budget)


def _thinned(stops: list[float | None], stride: int) -> set[float]:
    """Zero, and every `stride`-th number from the largest down."""
    return {0.0, *sorted(filter(None, stops), reverse=True)[::stride]}
