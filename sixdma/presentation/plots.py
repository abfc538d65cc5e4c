"""The house style, and curves with confidence bands."""

import itertools
from numbers import Real
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator

from sixdma.experiments.sweep import Sweep

# Okabe and Ito's colours, which colour-blind readers can tell apart.
INK, RED, BLUE, GREEN, ORANGE = "#222222", "#D55E00", "#0072B2", "#009E73", "#E69F00"
SKY, PINK, GREY = "#56B4E9", "#CC79A7", "#808080"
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
#: Colour tells the freedom and the dashes the architecture. The marker alone is enough, in grey.
LOOKS: dict[str, dict[str, Any]] = {
    "6dma": {"color": RED, "marker": "o", "linestyle": "-", "linewidth": 2.4, "zorder": 3},
    "sub-connected-fixed": {"color": INK, "marker": "s", "linestyle": "-"},
    "sub-connected-position": {"color": BLUE, "marker": "^", "linestyle": "-"},
    "sub-connected-orientation": {"color": GREEN, "marker": "D", "linestyle": "-"},
    "fully-connected-fixed": {"color": GREY, "marker": "x", "linestyle": "-."},
    "fully-digital-fixed": {"color": INK, "marker": "s", "linestyle": "--", "mfc": "white"},
    "fully-digital-position": {"color": BLUE, "marker": "v", "linestyle": "--", "mfc": "white"},
    "fully-digital-orientation": {"color": GREEN, "marker": "d", "linestyle": "--", "mfc": "white"},
    "unpolarized": {"color": PINK, "marker": "*", "linestyle": ":", "markersize": 8},
}
OTHERS = [(ORANGE, "P", "-"), (SKY, "X", "--"), ("#5D3A9B", "h", "-."), ("#994F00", "<", ":")]
RATE = "Mean sum rate (bit/s/Hz)"
AXIS_LABELS = {
    "iteration": "Iteration",
    "power_dbm": "Power budget $P$ (dBm)",
    "noise_dbm": "Noise power $σ^2$ (dBm)",
    "region_wavelengths": "Side of the movable region $D$ (wavelengths)",
    "rotation_deg": "Rotation range $ζ$ (degrees)",
    "paths": "Paths per user $L$",
    "users": "Users $K$",
}


def plot_sweep(result: Sweep, axes: Axes | None = None) -> Figure:
    """Draw each curve's mean with its 95% band: on `axes`, or in a new figure with a legend."""
    with matplotlib.rc_context(STYLE):
        ax = axes or Figure().add_subplot()
        numeric = all(isinstance(value, Real) for value in result.values)
        x = np.array(result.values if numeric else range(len(result.values)))
        order, others, lines = np.argsort(x), itertools.cycle(OTHERS), []
        for label, *data in zip(
            result.labels, result.mean.T, *(e.T for e in result.interval), strict=True
        ):
            look = LOOKS.get(label) or dict(
                zip(("color", "marker", "linestyle"), next(others), strict=True)
            )
            mean, low, high = (column[order] for column in data)
            every = max(1, len(x) // 10)
            lines += ax.plot(x[order], mean, **{"linewidth": 1.3, "markevery": every, **look})
            if np.isfinite(low).all():
                ax.fill_between(x[order], low, high, color=look["color"], alpha=0.1, linewidth=0)
        if not numeric:
            ax.set_xticks(x, list(map(str, result.values)), parse_math=False)
        elif len(x) <= 12:
            ax.set_xticks(x)
        else:
            ax.xaxis.set_major_locator(MaxNLocator(steps=[1, 2, 5, 10]))
        ax.set(xlabel=AXIS_LABELS.get(result.field, result.field), ylabel=RATE)
        legend = ax.legend(
            lines, result.labels, loc="center left", bbox_to_anchor=(1, 0.5), handlelength=3
        )
        for text in legend.get_texts():
            text.set_parse_math(False)  # a label is text, whatever dollars it holds
    figure = ax.get_figure(root=True)
    assert figure is not None
    return figure
