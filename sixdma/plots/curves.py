"""The curves of a sweep, with confidence bands."""

from collections.abc import Sequence
from numbers import Real
from typing import Any, cast

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from sixdma.experiments.sweep import Sweep
from sixdma.model.arrays import Floats
from sixdma.model.design import ZERO_RATE
from sixdma.plots.style import AXIS_LABELS, RATE, STYLE, line_styles


def draw_band(ax: Axes, x: Any, mean: Any, low: Any, high: Any, **style: Any) -> Line2D:
    """A curve, over its interval where it has one."""
    if np.isfinite(low).any():
        ax.fill_between(x, low, high, color=style["color"], alpha=0.12, linewidth=0)
    return ax.plot(x, mean, **style)[0]


def label_values(ax: Axes, result: Sweep, most: int = 12) -> None:
    """Name the swept field, with a tick for each value unless there are more than `most`."""
    if not all(isinstance(value, Real) for value in result.values):
        ax.set_xticks(range(len(result.values)), list(map(str, result.values)), parse_math=False)
    elif len(result.values) <= most:
        ax.set_xticks(result.values)
    else:
        ax.xaxis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
    ax.set_xlabel(AXIS_LABELS.get(result.field, result.field))


def scale_rates(ax: Axes, data: Floats) -> tuple[Floats, str]:
    """Fit the y axis to some means, ``data[0]``, and to their intervals in the other rows.

    Returns the data in the unit of the axis, and that unit.
    """
    top, bottom, unit = data[0].max(), data[0].min(), "bit/s/Hz"
    if top < 0.1 and top > 50 * bottom > 0:  # at low SNR the rate is proportional to the power
        ax.set(yscale="log", ylim=(bottom / 2, top * 2))
        ax.minorticks_off()
        return data, unit
    if ZERO_RATE < top < 0.01:
        exponent = int(np.floor(np.log10(top)))
        data, unit = data / 10.0**exponent, f"$10^{{{exponent}}}$ {unit}"
    ax.set_ylim(0, 1.05 * data[np.isfinite(data)].max() or 1)
    return data, unit


def add_legend(owner: Any, lines: Sequence[Line2D], **options: Any) -> None:
    """A legend in which every label stays text, whatever dollars or underscores it holds."""
    legend = owner.legend(lines, ["label"] * len(lines), **{"handlelength": 2.6} | options)
    for text, line in zip(legend.get_texts(), lines, strict=True):
        text.set(text=line.get_label(), parse_math=False)


def plot_sweep(
    result: Sweep, axes: Axes | None = None, *, ax: Axes | None = None, bands: bool = True
) -> Figure:
    """Draw each curve's mean, and its 95% band if `bands`, on `ax` (or `axes`) or a new figure."""
    with matplotlib.rc_context(STYLE):
        ax = ax or axes or Figure().add_subplot()
        numeric = all(isinstance(value, Real) for value in result.values)
        x = np.array(result.values if numeric else range(len(result.values)))
        order, every = np.argsort(x), max(1, len(x) // 10)
        data = np.array([result.mean, *result.interval])[:, order]
        if not bands:
            data[1:] = np.nan
        lines = [
            draw_band(ax, x[order], *data[..., i], label=label, markevery=every, **style)
            for i, (label, style) in enumerate(line_styles(result.labels).items())
        ]
        label_values(ax, result)
        ax.set_ylabel(RATE)
        add_legend(ax, lines, loc="center left", bbox_to_anchor=(1, 0.5), handlelength=3)
    return cast(Figure, ax.figure.figure)  # the root, even from inside a subfigure
