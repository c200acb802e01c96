"""What a network holds, in words, for the foot of a page and for a report."""

from eqcore.network import Network


def sizes(network: Network) -> list[str]:
    """Such as "76 links", "24 zones" and "3 turn bans and penalties"."""
    turns, classes = network.turns, len(network.classes)
    words = [f"{network.link_count:,} links", f"{network.zone_count:,} zones"]
    if classes:
        words.append("1 vehicle class" if classes == 1 else f"{classes} vehicle classes")
    if turns.count == 1:
        words.append("1 turn ban or penalty")
    elif turns.count:
        words.append(f"{turns.count:,} turn bans and penalties")
    if turns.no_u_turns:
        words.append("no U-turns")
    return words
