"""One of the paper's figures as one chart, for a column of a journal."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from sixdma.experiments.sweep import Sweep
from sixdma.paper.figures import chart_curves, paper_name
from sixdma.plots.curves import add_legend, label_values, scale_rates
from sixdma.plots.style import STYLE, line_styles

COLUMN_INCHES = 3.5
#: STIX looks like Times, and comes with Matplotlib. DejaVu supplies the letters that it lacks.
JOURNAL_STYLE: Any = STYLE | {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 8,
    "axes.labelsize": 9,
    "axes.linewidth": 0.6,
    "axes.spines.top": True,
    "axes.spines.right": True,
    "grid.linewidth": 0.5,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "lines.markeredgewidth": 0.7,
}
SHRINK = 0.72  # the book's lines and markers, at a column's size
ROW_INCHES = 0.14  # of the legend


def plot_chart(result: Sweep) -> Figure:
    """The mean sum rates of the paper's curves, under the paper's names, 3.5 inches wide."""
    labels, styles = chart_curves(result.labels), line_styles(result.labels)
    names = [paper_name(label) for label in labels]
    columns = _legend_columns(names)
    height = 2.7 + ROW_INCHES * np.ceil(len(names) / columns)
    with matplotlib.rc_context(JOURNAL_STYLE):
        figure = Figure(figsize=(COLUMN_INCHES, height))
        ax = figure.add_subplot()
        means = result.mean[:, [result.labels.index(label) for label in labels]]
        means, unit = scale_rates(ax, means[None])
        every = len(result.values) // 10 if len(result.values) > 20 else 1
        for label, name, mean in zip(labels, names, means[0].T, strict=True):
            style: dict[str, Any] = {"markersize": 5} | styles[label]
            style |= {key: SHRINK * style[key] for key in ("markersize", "linewidth")}
            ax.plot(result.values, mean, label=name, markevery=every, clip_on=False, **style)
        label_values(ax, result)
        ax.margins(x=0)
        ax.set_ylabel(f"Sum rate ({unit})")
        spacing = {"columnspacing": 0.9, "labelspacing": 0.25, "handletextpad": 0.5}
        place = {"loc": "outside lower center", "ncols": columns, "borderpad": 0}
        add_legend(figure, ax.lines, handlelength=2.8, **spacing, **place)
    return figure


def _legend_columns(names: list[str]) -> int:
    """The most columns, up to three, in which these names fit side by side."""
    for columns in (3, 2):
        parts = np.array_split([len(name) for name in names], columns)
        if sum(part.max(initial=0) + 9 for part in parts) <= 80:  # in letters, with the handles
            return columns
    return 1
