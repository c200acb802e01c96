"""From the ids that people use for links, nodes, zones and classes to positions."""

from eqcore.errors import InputError
from eqcore.network import Network
from eqcore.network.network import Id


def find_link(network: Network, link_id: Id) -> int:
    """The position of the one link with this id."""
    count = network.link_ids.count(link_id)
    if count == 0:
        raise InputError(
            f"{network.name} has no link with the id {link_id!r}. "
            "Take it from the column `link_id` of a result's table."
        )
    if count > 1:
        raise InputError(f"{count} links of {network.name} have the id {link_id!r}. Renumber them.")
    return network.link_ids.index(link_id)


def zone_nodes(network: Network, zone: Id) -> list[int]:
    """The positions of a zone's nodes: usually one."""
    named = zip(network.zones.tolist(), network.zone_ids, strict=True)
    nodes = [node for node, name in named if name == zone]
    if not nodes:
        some = ", ".join(map(repr, network.zone_ids[:3]))
        raise InputError(f"{network.name} has no zone {zone!r}. Its zones begin with {some}.")
    return nodes


def find_node(network: Network, node_id: Id) -> int:
    if node_id not in network.node_ids:
        raise InputError(
            f"{network.name} has no node with the id {node_id!r}. "
            "Take it from the column `from_node` or `to_node` of a result's table."
        )
    return network.node_ids.index(node_id)


def find_class(network: Network, name: str) -> int:
    """The position of a class in `network.classes`."""
    names = [own.name for own in network.classes]
    if name not in names:
        advice = f"Choose from: {', '.join(names)}." if names else "All its vehicles are alike."
        raise InputError(f"{network.name} has no class {name!r}. {advice}")
    return names.index(name)
