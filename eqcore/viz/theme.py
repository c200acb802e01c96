"""Colours and the look of every figure, for light and dark backgrounds.

Series take Okabe and Ito's colours for colour-blind readers. Each scale changes in lightness as
well as in hue, and its high end stands out most against the background.
"""

from html import escape
from typing import Any

# Each shows on both backgrounds.
SERIES = ("#1f83c6", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8793a0")
BLUE, ORANGE, GREEN, PINK, SKY, VERMILION, GREY = SERIES
GRID = "rgba(135,147,160,0.22)"
CLEAR = "rgba(0,0,0,0)"

# Evenly spaced stops, from low to high: (on a light background, on a dark one).
SCALES = {
    "load": (
        ("#b9d6e8", "#5ba3cf", "#e8b23a", "#d9480f", "#6b0f3a"),
        ("#38597a", "#3f8fcb", "#c9982f", "#ff8a50", "#ffe3dc"),
    ),
    "delay": (
        ("#c5d3de", "#8f9bd6", "#a457bd", "#ad1a72", "#43062e"),
        ("#43546f", "#6f6fca", "#b765cf", "#ff8fb8", "#fff0cf"),
    ),
    "difference": (
        ("#08519c", "#5ba3cf", "#d3d9df", "#f0953f", "#a63603"),
        ("#9fd4ff", "#3a82b8", "#3b4552", "#c9701f", "#ffc58a"),
    ),
    "trip": (
        ("#a9dcc8", "#4cb894", "#0b8f78", "#085f63", "#0a2c45"),
        ("#2b5a50", "#2b8a70", "#3fc096", "#93ecc0", "#f0fff0"),
    ),
    "mode": (
        ("#085f63", "#4cb894", "#e8b23a", "#e8742a", "#a61e3a"),
        ("#93ecc0", "#2b9a7a", "#c9982f", "#ff8a50", "#ff6b8a"),
    ),
    "amount": (
        ("#c6dbef", "#83b8de", "#3f8fc9", "#1361a9", "#08306b"),
        ("#27425e", "#2c68a0", "#4299d9", "#8ac8f5", "#e0f2ff"),
    ),
}

# For `st.plotly_chart(config=...)` and `figure.to_html(config=...)`.
CONFIG: dict[str, Any] = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d"],
    "toImageButtonOptions": {"format": "svg"},
}


def scale(name: str, *, dark: bool = False) -> list[str]:
    """One of `SCALES`, as a Plotly colour scale."""
    return list(SCALES[name][dark])


def layout(**changes: Any) -> dict[str, Any]:
    """A Plotly layout that suits either background. A dict among `changes` is merged, one deep.

    It sets no text colour: the page supplies its own, and an export gets Plotly's dark grey.
    """
    axis = {"gridcolor": GRID, "linecolor": GREY, "zeroline": False, "automargin": True}
    usual: dict[str, Any] = {
        "colorway": list(SERIES),
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "bgcolor": CLEAR},
        "xaxis": axis | {"exponentformat": "power"},
        "yaxis": axis | {"exponentformat": "power"},
    }
    for name, value in changes.items():
        usual[name] = usual.get(name, {}) | value if isinstance(value, dict) else value
    return usual


def label(text: object) -> str:
    """A user's text for a Plotly title, legend or hover label, which would read tags in it."""
    return escape(str(text), quote=False).replace("%{", "%\u2060{")
