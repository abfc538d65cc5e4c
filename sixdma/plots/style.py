"""The colours, line styles and labels of every figure."""

import itertools
from collections.abc import Iterable
from typing import Any

from matplotlib.rcsetup import cycler

# Okabe and Ito's colours, which colour-blind readers can tell apart.
INK, RED, BLUE, GREEN, ORANGE = "#222222", "#D55E00", "#0072B2", "#009E73", "#E69F00"
SKY, PINK, GREY = "#56B4E9", "#CC79A7", "#808080"
PURPLE = "#5D3A9B"
#: The width of a figure in the book, in inches. Its text can then be read on a phone.
WIDTH = 5.8
STYLE: Any = {
    "figure.figsize": (7.2, 4.0),
    "figure.constrained_layout.use": True,
    "figure.facecolor": "white",
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.prop_cycle": cycler(color=[RED, BLUE, GREEN, ORANGE, PINK, SKY]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "lines.markersize": 5,
    "pdf.fonttype": 42,
}
#: The colour shows what may move, and the dashes the architecture. In grey, the marker is enough.
LINE_STYLES: dict[str, dict[str, Any]] = {
    "6dma": {"color": RED, "marker": "o", "linestyle": "-", "linewidth": 2.4, "zorder": 3},
    "sub-connected-fixed": {"color": INK, "marker": "s", "linestyle": "-"},
    "sub-connected-position": {"color": BLUE, "marker": "^", "linestyle": "-"},
    "sub-connected-orientation": {"color": GREEN, "marker": "D", "linestyle": "-"},
    # Broad and pale, so that it shows on both sides of the fully-digital line which it follows.
    "fully-connected-fixed": {
        "color": "#b4b4b4",
        "marker": "P",
        "markersize": 10,
        "markeredgewidth": 0,
        "linestyle": "-",
        "linewidth": 4.5,
        "zorder": 1.8,
    },
    "fully-digital-fixed": {"color": INK, "marker": "s", "linestyle": "--", "mfc": "white"},
    "fully-digital-position": {"color": BLUE, "marker": "v", "linestyle": "--", "mfc": "white"},
    "fully-digital-orientation": {"color": GREEN, "marker": "d", "linestyle": "--", "mfc": "white"},
    "unpolarized": {"color": PINK, "marker": "*", "linestyle": ":", "markersize": 8},
}
OTHER_STYLES = [(ORANGE, "P", "-"), (SKY, "X", "--"), (PURPLE, "h", "-."), ("#994F00", "<", ":")]
RATE = "Mean sum rate (bit/s/Hz)"
AXIS_LABELS = {
    "iteration": "Number of iterations",
    "power_dbm": "Power budget $P$ (dBm)",
    "noise_dbm": "Noise power $σ^2$ (dBm)",
    "region_wavelengths": "Size of movable region $D/λ$",
    "rotation_deg": "Range of rotatable angle $ζ$ (degrees)",
    "paths": "Number of paths per user $L$",
    "users": "Number of users $K$",
}


def line_styles(labels: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Each curve's line and marker: a scheme's own, or else the next of `OTHER_STYLES`."""
    others, styles = itertools.cycle(OTHER_STYLES), {}
    for label in labels:
        style = LINE_STYLES.get(label)
        if style is None:
            color, marker, linestyle = next(others)
            style = {"color": color, "marker": marker, "linestyle": linestyle}
        styles[label] = {"linewidth": 1.3} | style
    return styles
