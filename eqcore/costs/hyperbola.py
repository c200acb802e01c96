"""The area under a hyperbola, which both the conical curve and Akçelik's are."""

import math

from eqcore.compiled import inlined


@inlined
def area(rise: float, start: float, bend: float) -> float:
    """∫ g·(1 + bend/(start + g)²)/2 dg from 0 to `rise`, accurate even for a tiny rise."""
    share = rise / (start + rise)
    if share > 0.1:
        tail = math.log1p(rise / start) - share
    else:  # those two terms would cancel, and leave share²/2 + share³/3 + ...
        tail = 0.0
        for order in range(17, 1, -1):
            tail = tail * share + 1 / order
        tail *= share * share
    return (rise * rise / 2 + bend * tail) / 2
