"""Edits and a pinned baseline as the address spells them. A parser refuses by ValueError.

edits=close-12_widen-40-1.5_toll-7-2_optimum      links count from 1, in the input's order
edits=ban-3-8_allow-4-9                           a turn, by its two links
edits=road-5-9-2.5-1800                           from node, to node, minutes, capacity
pin=gamma-0.1_mu-0_demand-1.2
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from eqcore.model import SETTINGS, Model
from eqcore.network import Network
from eqcore.scenarios.whatif.edits import (
    AnyEdit,
    Edit,
    NewRoad,
    Scenario,
    TurnEdit,
    check,
    in_force,
)
from eqcore.ui.shell import address

MAX_CHANGES = 50
FACTORS, TOLLS = (0.05, 20.0), (0.0, 1000.0)
ROAD_TIMES, ROAD_CAPACITIES = (0.001, 10_000.0), (0.001, 1e9)

OPTIMUM: Literal["optimum"] = "optimum"
Change = AnyEdit | Literal["optimum"]

# A pin's words for the settings, which are the address's but for H.
_WORDS = {name: s.address.replace("_", "") for name, s in SETTINGS.items() if s.address}
_WORDS["max_links"] = "H"


def scenario(model: Model, changes: Sequence[Change]) -> Scenario:
    return Scenario(
        replace(model, objective="system") if OPTIMUM in changes else model,
        in_force(change for change in changes if not isinstance(change, str)),
    )


def spell_changes(changes: Sequence[Change]) -> str | None:
    return "_".join(map(_spell_change, changes)) or None


def parse_changes(network: Network, text: str) -> tuple[Change, ...]:
    words = text.split("_", MAX_CHANGES)
    if len(words) > MAX_CHANGES:
        raise ValueError(f"The app takes at most {MAX_CHANGES} edits.")
    return tuple(_parse_change(network, word) for word in words)


def spell_model(model: Model) -> str:
    shown = {"gamma": model.gamma} | model.changes()
    return "_".join(f"{_WORDS[name]}-{address.spell(value)}" for name, value in shown.items())


def parse_model(text: str) -> Model:
    names, fields = {word: name for name, word in _WORDS.items()}, {}
    for setting in text.split("_", len(names) - 1):
        word, _, value = setting.partition("-")
        name = names[address.choice(list(names))(word)]
        fields[name] = address.setting_parser(name)(value)
    return Model(**fields)


def _spell_change(change: Change) -> str:
    if isinstance(change, str):
        return change
    if isinstance(change, TurnEdit):
        return f"{change.kind}-{change.from_link + 1}-{change.to_link + 1}"
    if isinstance(change, NewRoad):
        numbers = change.tail + 1, change.head + 1, change.time, change.capacity
        return "-".join(["road", *(f"{address.spell(number)}" for number in numbers)])
    amount = "" if change.kind == "close" else f"-{address.spell(change.amount)}"
    return f"{change.kind}-{change.link + 1}{amount}"


def _parse_change(network: Network, word: str) -> Change:
    link = address.whole(1, network.link_count)
    node = address.whole(1, network.node_count)
    edit: AnyEdit
    match word.split("-", 4 if word.startswith("road") else 2):
        case ["optimum"]:
            return OPTIMUM
        case ["close", number]:
            edit = Edit("close", link(number) - 1)
        case ["widen", number, factor]:
            edit = Edit("widen", link(number) - 1, address.number(*FACTORS)(factor))
        case ["toll", number, minutes]:
            edit = Edit("toll", link(number) - 1, address.number(*TOLLS)(minutes))
        case ["ban" | "allow" as kind, before, after]:
            edit = TurnEdit("ban" if kind == "ban" else "allow", link(before) - 1, link(after) - 1)
        case ["road", tail, head, time, capacity]:
            sizes = address.number(*ROAD_TIMES)(time), address.number(*ROAD_CAPACITIES)(capacity)
            edit = NewRoad(node(tail) - 1, node(head) - 1, *sizes)
        case _:
            raise ValueError(
                "An edit reads like close-12, widen-12-1.5, toll-12-2, ban-12-13, allow-12-13, "
                "road-4-9-2.5-1800 or optimum."
            )
    check(network, edit)
    return edit
