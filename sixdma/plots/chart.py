"""One of the paper's figures as one chart, for a column of a journal."""

from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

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
AXES_INCHES = 2.7  # the height without the legend
LEGEND: dict[str, Any] = {
    "loc": "outside lower center",
    "fontsize": 7.5,
    "handlelength": 2.3,
    "handletextpad": 0.5,
    "columnspacing": 0.8,
    "labelspacing": 0.25,
    "borderpad": 0,
}


def plot_chart(result: Sweep) -> Figure:
    """The mean sum rates of the paper's curves, under the paper's names, 3.5 inches wide."""
    labels, styles = chart_curves(result.labels), line_styles(result.labels)
    with matplotlib.rc_context(JOURNAL_STYLE):
        figure = Figure(figsize=(COLUMN_INCHES, AXES_INCHES))
        ax = figure.add_subplot()
        ax.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
        means = result.mean[:, [result.labels.index(label) for label in labels]]
        (means,), unit = scale_rates(ax, means[None])
        every = len(result.values) // 10 if len(result.values) > 20 else 1
        for label, mean in zip(labels, means.T, strict=True):
            style: dict[str, Any] = {"markersize": 5} | styles[label]
            style |= {key: SHRINK * style[key] for key in ("markersize", "linewidth")}
            ax.plot(result.values, mean, label=paper_name(label), markevery=every, **style)
        label_values(ax, result)
        ax.margins(x=0.025)
        ax.set_ylabel(f"Sum rate ({unit})")
        for columns in (3, 2, 1):  # as many as fit
            figure.legends.clear()
            add_legend(figure, ax.lines, ncols=columns, **LEGEND)
            box = figure.legends[0].get_window_extent()
            if box.width / figure.dpi < COLUMN_INCHES - 0.02:
                break
        figure.set_figheight(AXES_INCHES + box.height / figure.dpi + 0.1)
    return figure
