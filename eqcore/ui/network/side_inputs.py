"""Classes, turns and the other mode's times: their uploads, and tables of what was read."""

from collections.abc import Sequence
from itertools import islice
from math import inf
from typing import Any

import streamlit as st

from eqcore.network import Network
from eqcore.network.turn_rows import penalties_of

_MAX_ROWS = 1000


def uploads(max_mb: int) -> dict[str, Any]:
    """The keywords of a load. An upload that is empty changes nothing."""
    with st.expander("Classes, turns and transit (optional)"):
        classes = st.file_uploader(
            "Vehicle classes: the table with its trips files, or a zip of them",
            accept_multiple_files=True,
            max_upload_size=max_mb,
        )
        st.caption(
            "`classes.csv` has a row for each `class`, with the name of its `trips` file, and "
            "perhaps its `pce`, `toll_factor` and `distance_factor`."
        )
        turns = st.file_uploader("Turn penalties and bans", max_upload_size=max_mb)
        st.caption("`from_node`, `via_node`, `to_node` and `penalty`: minutes, or `banned`.")
        own_turns = st.checkbox("Apply the turns in the network's own file", value=True)
        no_u_turns = st.checkbox("Ban U-turns")
        transit = st.file_uploader("Times by the other mode", max_upload_size=max_mb)
        st.caption("`origin`, `destination` and `minutes`, or a matrix. Mode choice uses them.")
    return {
        "classes": _contents(classes),
        "turns": _contents([turns]),
        "own_turns": own_turns,
        "no_u_turns": no_u_turns,
        "transit": _contents([transit]),
    }


def _contents(sent: Sequence[Any]) -> dict[str, bytes]:
    """Of two files with one name, the later replaces the earlier."""
    return {file.name: file.getvalue() for file in sent if file is not None}


def tables(network: Network) -> None:
    """A closed table for each that the network has."""
    for title, rows in (
        ("Links that a class may not use", _barred_rows(network)),
        ("Turns", _turn_rows(network)),
        ("Times by the other mode", _transit_rows(network)),
    ):
        if rows:
            with st.expander(title):
                st.dataframe(rows, hide_index=True)
                if len(rows) == _MAX_ROWS:
                    st.caption(f"Only the first {_MAX_ROWS:,} are shown.")


def _barred_rows(network: Network) -> list[dict[str, str]]:
    barred = ((each.name, link) for each in network.classes for link in each.barred.tolist())
    return [
        {"Class": name, "Link": network.link_label(link), "Name": network.link_names[link]}
        for name, link in islice(barred, _MAX_ROWS)
    ]


def _turn_rows(network: Network) -> list[dict[str, str]]:
    ids = network.node_ids
    return [
        {
            "From": str(ids[network.tail[links[0]]]),
            "Through": ", ".join(str(ids[network.head[link]]) for link in links[:-1]),
            "To": str(ids[network.head[links[-1]]]),
            "Minutes": "banned" if penalty == inf else f"{penalty:g}",
        }
        for links, penalty in islice(penalties_of(network.turns).items(), _MAX_ROWS)
    ]


def _transit_rows(network: Network) -> list[dict[str, Any]]:
    if (transit := network.transit) is None:
        return []
    pairs = zip(transit.origin, transit.destination, transit.minutes, strict=True)
    return [
        {"From": str(network.zone_label(o)), "To": str(network.zone_label(d)), "Minutes": minutes}
        for o, d, minutes in islice(pairs, _MAX_ROWS)
    ]
