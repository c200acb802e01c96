"""The paper's own setting, for the work that takes no other: one class, and no turns."""

from dataclasses import replace
from weakref import WeakKeyDictionary

from eqcore.errors import InputError
from eqcore.network import Network, Turns

# By network and reason. Solves and jobs know a network by its identity, so each is made once.
_without_turns: WeakKeyDictionary[Network, dict[str, Network]] = WeakKeyDictionary()


def require_basic(network: Network, reason: str) -> None:
    """Raise InputError for classes or turns. `reason` is a sentence that says why."""
    if network.classes:
        names = ", ".join(own.name for own in network.classes)
        raise InputError(
            f"{network.name} has vehicle classes ({names}). {reason} "
            "Choose another network, or on the command line give one demand with --trips."
        )
    if network.turns:
        raise InputError(
            f"{network.name} has turn penalties or bans. {reason} "
            "Choose another network, or on the command line give --turns none and leave out "
            "--no-u-turns."
        )


def basic_network(network: Network, reason: str) -> Network:
    """The same, but turns that came with the network's own file are left out, with a warning."""
    if network.turns and network.turns.from_network_file and not network.classes:
        made = _without_turns.setdefault(network, {})
        if reason not in made:
            left_out = (
                "The turn bans and penalties of the network's file were left out: "
                f"{network.turns.count:,}. {reason}"
            )
            made[reason] = replace(network, turns=Turns(), warnings=(*network.warnings, left_out))
        network = made[reason]
    require_basic(network, reason)
    return network
