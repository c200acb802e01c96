"""The equilibrium asked for. Its fields are the one table of settings: the checks, the flags, the
page's address, the labels and a sweep's fingerprint all follow from it."""

from dataclasses import dataclass, field, fields
from math import inf
from numbers import Integral, Real
from typing import Any

from eqcore.errors import InputError

ROUTE_SETS = ("walks", "acyclic")
OBJECTIVES = ("user", "system")
_NOISES, _LARGEST_NOISE = ("destination_noise", "mode_noise"), 1e9


def _refuse_text(name: str, value: object) -> None:
    if isinstance(value, str):
        raise InputError(f"{name} is the text {value!r}. Give a number, without quotes.")


def require_number(name: str, value: object, *, positive: bool = False) -> None:
    _refuse_text(name, value)
    number = float(value) if isinstance(value, Real) else -1.0
    if not 0 <= number < inf or (positive and number == 0):
        bound = " above 0" if positive else ", 0 or more"
        raise InputError(f"{name} is {value}. Give a finite number{bound}.")


def require_count(name: str, value: object, least: int) -> None:
    _refuse_text(name, value)
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {value}. Give a whole number, {least} or more.")


@dataclass(frozen=True)
class Setting:
    """What is known about one field of `Model`."""

    name: str  # as an error begins
    label: str  # a format for its value, in a legend or a report
    help: str
    metavar: str = "X"
    kind: type = float
    choices: tuple[str, ...] = ()
    positive: bool = False
    address: str = ""  # its word in a page's address, if the app can set it
    app_range: tuple[float, float] = (1e-6, 1e6)

    def check(self, value: object) -> None:
        if self.kind is float:
            require_number(self.name, value, positive=self.positive)
        elif self.kind is int:
            require_count(self.name, value, 1)
        elif value not in self.choices:
            choices = " or ".join(self.choices)
            raise InputError(f"{self.name} {value!r} is unknown. Choose {choices}.")


def _setting(default: object, *words: Any, **more: Any) -> Any:
    return field(default=default, metadata={"setting": Setting(*words, **more)})


@dataclass(frozen=True, kw_only=True)
class Model:
    """Hashable, and checked when made. None leaves a setting to the network."""

    gamma: float = _setting(
        0.0,
        "The driver noise γ (gamma)",
        "γ = {:g}",
        "Driver noise γ, in minutes.",
        "G",
        address="gamma",
        app_range=(0, 100),
    )
    mu: float | None = _setting(
        None,
        "The capacity softness μ (mu)",
        "μ = {:g}",
        "Capacity softness μ: the power is 1/μ, and 0 is stable dynamics.",
        "M",
        address="mu",
        app_range=(0, 10),
    )
    routes: str = _setting(
        "walks",
        "The route set",
        "{} routes",
        "The routes on offer when γ > 0.",
        kind=str,
        choices=ROUTE_SETS,
        address="routes",
    )
    max_links: int | None = _setting(
        None,
        "The most links of a route, H (max-links),",
        "H = {}",
        "The most links in a walk.",
        "H",
        kind=int,
        address="max_links",
        app_range=(1, 500),
    )
    objective: str = _setting(
        "user",
        "The objective",
        "{} optimum",
        "Best for each, or best for all.",
        kind=str,
        choices=OBJECTIVES,
        address="objective",
    )
    capacity_scale: float = _setting(
        1.0,
        "The capacity scale",
        "capacity × {:g}",
        "Multiply every capacity.",
        positive=True,
        address="capacity",
    )
    demand_scale: float = _setting(
        1.0,
        "The demand scale",
        "demand × {:g}",
        "Multiply all demand.",
        positive=True,
        address="demand",
    )
    toll_factor: float | None = _setting(
        None, "The toll factor", "toll factor {:g}", "Minutes for a unit of toll."
    )
    distance_factor: float | None = _setting(
        None, "The distance factor", "distance factor {:g}", "Minutes for a unit of length."
    )
    destination_noise: float = _setting(
        0.0,
        "The destination noise δ (destination-noise)",
        "δ = {:g}",
        "Let people choose their destinations, with this noise δ in minutes.",
        "D",
        address="destination_noise",
        app_range=(0, 1000),
    )
    mode_noise: float = _setting(
        0.0,
        "The mode noise η (mode-noise)",
        "η = {:g}",
        "Let people choose whether to drive, with this noise η in minutes.",
        "E",
        address="mode_noise",
        app_range=(0, 1000),
    )

    def __post_init__(self) -> None:
        for name in _NOISES:
            if getattr(self, name) is None:
                object.__setattr__(self, name, 0.0)
        for name, setting in SETTINGS.items():
            if getattr(self, name) is not None or DEFAULTS[name] is not None:
                setting.check(getattr(self, name))
        if self.gamma and not 1e-50 < self.gamma < 1e50:
            raise InputError(f"γ (gamma) = {self.gamma:g} cannot be computed with. Check its unit.")
        for name in _NOISES:
            if (noise := getattr(self, name)) > _LARGEST_NOISE:
                raise InputError(
                    f"{SETTINGS[name].name} is {noise:g} minutes, which would drown all times in "
                    f"rounding. Give {_LARGEST_NOISE:g} or less."
                )

    @property
    def stochastic(self) -> bool:
        return self.gamma > 0

    @property
    def stable(self) -> bool:
        """Are capacities hard?"""
        return self.mu == 0

    @property
    def multistage(self) -> bool:
        """Do people also choose their destination or their mode?"""
        return self.destination_noise > 0 or self.mode_noise > 0

    @property
    def name(self) -> str:
        """Which of the four models this is."""
        if self.stable:
            return "Stochastic stable dynamics" if self.stochastic else "Stable dynamics"
        return "Stochastic Beckmann" if self.stochastic else "Beckmann"

    def changes(self, other: "Model | None" = None) -> dict[str, Any]:
        """The settings that differ from another model's, or from the defaults."""
        usual = vars(other) if other else DEFAULTS
        return {name: value for name, value in vars(self).items() if value != usual[name]}

    def labels(self, other: "Model | None" = None) -> list[str]:
        """Those changes in words, such as "γ = 0.1"."""
        return [
            f"default {name}" if value is None else SETTINGS[name].label.format(value)
            for name, value in self.changes(other).items()
        ]


SETTINGS: dict[str, Setting] = {each.name: each.metadata["setting"] for each in fields(Model)}
DEFAULTS: dict[str, Any] = {each.name: each.default for each in fields(Model)}
