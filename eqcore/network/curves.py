"""The volume-delay functions that a link may have, and what each asks of its parameters."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from eqcore.arrays import Flags, Floats, Texts
from eqcore.errors import InputError
from eqcore.network.columns import CURVE_ARRAYS
from eqcore.network.demand import frozen

BPR, CONICAL, AKCELIK = "bpr", "conical", "akcelik"
CURVES = {BPR: "BPR", CONICAL: "conical", AKCELIK: "Akçelik"}  # each with its name in a sentence
USUAL_PERIOD = 1.0  # hours
USUAL_CURVE = {"curve": BPR, "alpha": 0.0, "period": USUAL_PERIOD}  # by field of a network

# What a column or an attribute `curve` holds when it is about the bends of the road.
_BENDS = {"yes", "no", "y", "n", "true", "false", "none", "left", "right", "straight", "sharp"}


class CurveFault(NamedTuple):
    """The links whose value in one column will not do."""

    links: Flags
    column: str
    remedy: str


def curve_named(text: object) -> str:
    """A curve's name as a network keeps it. No name means BPR."""
    return str(text or "").strip().lower().replace("ç", "c").replace("c\u0327", "c") or BPR


def tells_of_bends(value: object) -> bool:
    """Is this a radius, a yes or no or the like, and so no attempt to name a curve?"""
    word = str(value).strip().lower()
    return not word[:1].isalpha() or word in _BENDS or word == "nan"


def congestible_links(curve: Texts, free_flow: Floats, b: Floats, power: Floats) -> Flags:
    """Whose time grows with the flow. Only Akçelik's delay is no multiple of the free-flow time."""
    growing: Flags = (free_flow != 0) & ((curve != BPR) | ((b != 0) & (power != 0)))
    return np.asarray(growing | (curve == AKCELIK))


def curve_faults(curve: Texts, alpha: Floats, period: Floats) -> Iterator[CurveFault]:
    """Every check of the three columns. NaN passes, and is left to the check for finite numbers."""
    *first, last = CURVES
    yield CurveFault(~np.isin(curve, list(CURVES)), "curve", f"Write {', '.join(first)} or {last}.")
    conical, akcelik = curve == CONICAL, curve == AKCELIK
    yield CurveFault(
        conical & (alpha <= 1), "alpha", "A conical curve needs one above 1, such as 4."
    )
    remedy = "Akçelik's curve needs its delay parameter J there, above 0, such as 0.4."
    yield CurveFault(akcelik & (alpha <= 0), "alpha", remedy)
    yield CurveFault(akcelik & (period <= 0), "period", "Give its length in hours, above 0.")


def check_curves(curve: Texts, alpha: Floats, period: Floats, where: Callable[[int], str]) -> None:
    """Raise InputError for the first fault. `where` names a link."""
    numbers = {"alpha": alpha, "period": period}
    infinite = (
        CurveFault(~np.isfinite(v), n, "Give it a finite number.") for n, v in numbers.items()
    )
    for links, name, remedy in (*curve_faults(curve, alpha, period), *infinite):
        if links.any():
            link = int(links.argmax())
            value = f"{numbers[name][link]:g}" if name in numbers else repr(str(curve[link]))
            raise InputError(f"{where(link)} has {name} {value}. {remedy}")


def settled_curves(
    network: str, links: int, curve: Any, alpha: Any, period: Any
) -> list[tuple[str, Any]]:
    """The three fields as a network keeps them: a parameter that no curve uses has its default."""
    names, alpha, period = np.asarray(curve), np.asarray(alpha, float), np.asarray(period, float)
    if names.dtype.kind != "U" or not (names == BPR).all():
        names = np.array([curve_named(name) for name in names.flat], str).reshape(names.shape)
    if (names == BPR).all():
        if alpha.any():
            raise InputError(
                f"{network}: `alpha` is given, but every link's curve is BPR. Give the `curve` "
                "that takes it, or give BPR's coefficient as `b`."
            )
        # Whatever their length: a variant with other links need not mention these fields.
        arrays = [np.full(links, usual) for usual in USUAL_CURVE.values()]
    else:
        for name, values in zip(CURVE_ARRAYS, (names, alpha, period), strict=True):
            if values.size and values.shape != (links,):
                raise InputError(f"{network}: `{name}` needs one value for each link.")
        alpha = np.where(names != BPR, alpha if alpha.size else 0.0, 0.0)
        period = np.where(names == AKCELIK, period if period.size else USUAL_PERIOD, USUAL_PERIOD)
        arrays = [names, alpha, period]
    return [(n, frozen(a, a.dtype.type)) for n, a in zip(CURVE_ARRAYS, arrays, strict=True)]


def curve_counts(curve: Texts) -> dict[str, int]:
    """The number of links with each curve that occurs."""
    return {name: count for name in CURVES if (count := int((curve == name).sum()))}
