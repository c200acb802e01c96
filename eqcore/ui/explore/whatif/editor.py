"""The controls of the what-if tab: edit a link, list the edits, undo, and pin a baseline."""

import numpy as np
import streamlit as st

from eqcore.scenarios.whatif.edits import Edit, Kind
from eqcore.ui.explore.whatif import words
from eqcore.ui.explore.whatif.plan import Plan
from eqcore.ui.explore.whatif.spelling import FACTORS, OPTIMUM, TOLLS
from eqcore.ui.shell.text import plain

_IN_VIEW = 2  # edits; more would push the totals off a laptop's screen


def link_edits(plan: Plan, link: int | None) -> None:
    network, links, back = plan.network, [], []
    if link is not None and link >= network.link_count:  # a new road is changed by adding it again
        link = None
    if link is not None:
        links = [link]
        turned = (network.tail == network.head[link]) & (network.head == network.tail[link])
        back = [other for other in np.flatnonzero(turned).tolist() if other != link]
        # Of several ways back, only one with the same name is the same street.
        if len(back) > 1:
            name = network.link_names[link]
            back = [other for other in back if network.link_names[other] == name]
    closed = link is not None and Edit("close", link) in plan.changes
    fixed = link is not None and not network.congestible[link]

    def make(kind: Kind) -> None:
        amount = 0.0 if kind == "close" else st.session_state[f"whatif-{kind}"]
        chosen = links + back[: bool(st.session_state["whatif-both"])]
        if kind == "widen":
            chosen = [each for each in chosen if network.congestible[each]]
        plan.add([Edit(kind, each, amount) for each in chosen])

    def button(kind: Kind, icon: str, *, barred: bool = False, help: str | None = None) -> None:
        st.button(
            kind.title(),
            icon=f":material/{icon}:",
            on_click=make,
            args=(kind,),
            disabled=link is None or closed or barred,
            help=help,
            width="stretch",
        )

    st.checkbox("Edit both directions", key="whatif-both", disabled=not back)
    with st.container(key="eq-edits"):
        first, second, third = st.columns(3, vertical_alignment="bottom")
        with first:
            button("close", "block")
        with second:
            st.number_input("Capacity ×", *FACTORS, 1.5, 0.25, "%g", key="whatif-widen")
            button("widen", "width", barred=fixed, help="It never slows down." if fixed else None)
        with third:
            st.number_input("Toll (minutes)", *TOLLS, 1.0, 0.5, "%g", key="whatif-toll")
            button("toll", "toll")


def optimum(plan: Plan) -> None:
    in_controls = plan.model.objective == "system"
    st.session_state["whatif-optimum"] = in_controls or OPTIMUM in plan.changes
    st.toggle(
        "Switch to the system optimum",
        key="whatif-optimum",
        disabled=in_controls,
        on_change=lambda: plan.remove(OPTIMUM) if OPTIMUM in plan.changes else plan.add([OPTIMUM]),
        help="Route everyone for the least total time, by a toll on every link.",
    )


def made(plan: Plan, *, ringed: bool) -> None:
    """The edits, the latest first, each with a way to remove it."""
    edits = [change for change in dict.fromkeys(plan.changes[::-1]) if not isinstance(change, str)]
    if not edits:
        return
    box = st.container(gap=None)
    heading = "**1 edit**" if len(edits) == 1 else f"**{len(edits)} edits**"
    box.markdown(f"{heading}, ringed on the map:" if ringed else f"{heading}:")
    for count, edit in enumerate(edits):
        if count == _IN_VIEW:
            box = box.popover(f"{len(edits) - count} earlier", type="tertiary").container(gap=None)
        box.button(
            plain(words.change(plan.network, edit)),
            key=f"whatif-remove-{edit}",
            icon=":material/close:",
            type="tertiary",
            on_click=plan.remove,
            args=(edit,),
        )


def steps(plan: Plan) -> None:
    with st.container(horizontal=True):
        st.button("Undo", icon=":material/undo:", on_click=plan.undo, disabled=not plan.can_undo)
        st.button("Clear", on_click=plan.remove, args=plan.changes, disabled=not plan.changes)
        if plan.pinned:
            st.button("Unpin", icon=":material/keep_off:", on_click=plan.unpin)
        else:
            st.button("Pin as baseline", icon=":material/keep:", on_click=plan.pin)
    if plan.pinned:
        st.caption(
            f"**Pinned baseline:** {words.scenario(plan.pinned)}. "
            "Sliders and edits leave it as it is."
        )
    else:
        st.caption("**Baseline:** no edits. Sliders move both sides until you pin.")
