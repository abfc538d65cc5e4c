"""The paired gains of the paper's figures: small panels, each beside a few of the rates."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from sixdma import plots
from sixdma.experiments.statistics import gain
from sixdma.experiments.sweep import Sweep
from sixdma.files.scenarios import as_toml
from sixdma.model.arrays import Floats
from sixdma.model.design import ZERO_RATE
from sixdma.paper.figures import Recipe, paper_name
from sixdma.paper.readings import READINGS

#: Schemes that share a panel. Those that nearly agree, such as moving and rotating, do not.
GROUPS = {
    "Fixed antennas": ("sub-connected-fixed", "fully-connected-fixed", "fully-digital-fixed"),
    "Movement only": ("sub-connected-position", "fully-digital-position"),
    "Rotation only": ("sub-connected-orientation", "fully-digital-orientation"),
    "Ignoring polarization": ("unpolarized",),
}
# The layout of `plot_figure` is fixed, which is quicker than fitting it. Heights are in inches.
SIDES = {"left": 0.095, "right": 0.985, "wspace": 0.34}
BELOW_PANEL, PANEL, TEXT_LINE = 0.5, 1.75, 0.17


def leading_curve(result: Sweep) -> str:
    """The curve whose gain over the others is shown."""
    return "6dma" if "6dma" in result.labels else result.labels[0]


def groups(result: Sweep) -> dict[str, list[str]]:
    """The baselines of the leading curve, panel by panel. A convergence figure has none."""
    found: dict[str, list[str]] = {name: [] for name in [*GROUPS, "Other curves"]}
    for label in result.labels:
        if label != leading_curve(result) and result.field != "iteration":
            found[next((g for g in GROUPS if label in GROUPS[g]), "Other curves")].append(label)
    return {name: labels for name, labels in found.items() if labels}


def gains(result: Sweep, label: str) -> Floats:
    """(values, 3): the leading curve's gain over another and its interval, or NaN over zero."""
    pairs = zip(result[leading_curve(result)], result[label], strict=True)
    return np.array([gain(a, b) if b.mean() > ZERO_RATE else [np.nan] * 3 for a, b in pairs])


def _draw_rates(ax: Axes, result: Sweep, labels: Sequence[str]) -> None:
    """The means of some curves, with error bars, on a scale that suits all the curves."""
    x, styles = np.array(result.values), plots.line_styles(result.labels)
    data, every = np.array([result.mean, *result.interval]), len(x) // 10 if len(x) > 20 else 1
    data, unit = plots.scale_rates(ax, data)
    for label in labels:
        mean, low, high = data[..., result.labels.index(label)]
        ax.plot(x, mean, label=paper_name(label), markevery=every, **styles[label])
        if np.isfinite(low).all():
            places, low, high = (part[::every] for part in (x, low.clip(min=0), high))
            ax.vlines(places, low, high, color=styles[label]["color"], linewidth=0.8, zorder=1.9)
    ax.set_ylabel(f"Sum rate ({unit})")
    plots.label_values(ax, result, most=7)


def _draw_gains(ax: Axes, result: Sweep, labels: Sequence[str]) -> None:
    """The leading curve's paired gain over each of `labels`, with 95% bands."""
    styles = plots.line_styles(result.labels)
    ax.axhline(0, color=styles[leading_curve(result)]["color"], linewidth=0.8)
    for label in labels:
        plots.draw_band(ax, result.values, *gains(result, label).T, label=label, **styles[label])
    ax.yaxis.set_major_formatter(FuncFormatter(percent))
    ax.set_ylabel(f"Gain of {paper_name(leading_curve(result))}", parse_math=False)
    plots.label_values(ax, result, most=7)


def percent(value: float, _: Any = None) -> str:
    """A tick for a gain."""
    return f"{100 * value:+.4g}%".replace("-", "−") if abs(value) > 1e-9 else "0"


def _describe(recipe: Recipe) -> str:
    """How a figure was made, and what was changed, to be printed on it."""
    changes = ", ".join(f"{key}={as_toml(value)}" for key, value in recipe.changes.items())
    lines = [f"{recipe.method}. Mean sum rates, with 95% intervals."]
    return "\n".join(lines + (textwrap.wrap(f"Changed: {changes}", 80) if changes else []))


def plot_figure(recipe: Recipe, result: Sweep) -> Figure:
    """One of the paper's figures under one reading: a row of rates and gains for each group."""
    rows = groups(result)
    with matplotlib.rc_context(plots.STYLE):
        heading = f"{recipe.title}\n{_describe(recipe)}"
        curves = [(leading_curve(result), *labels) for labels in rows.values()] or [result.labels]
        legends = [TEXT_LINE * math.ceil(len(each) / 2) + 0.15 for each in curves]
        heights = [TEXT_LINE * (2 + heading.count("\n"))]
        heights += [BELOW_PANEL + PANEL + legend for legend in legends]
        figure = Figure(figsize=(7.2, sum(heights)))
        figure.set_layout_engine("none")
        figure.suptitle(heading, y=1 - 0.08 / sum(heights), fontsize=10, parse_math=False)
        parts = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[1:, 0]
        for part, labels, height in zip(parts, curves, heights[1:], strict=True):
            ends = {"bottom": BELOW_PANEL / height, "top": (BELOW_PANEL + PANEL) / height}
            (axes,) = part.subplots(1, 2 if rows else 1, squeeze=False, gridspec_kw=SIDES | ends)
            _draw_rates(axes[0], result, labels)
            if rows:
                _draw_gains(axes[1], result, labels[1:])
            above = {"loc": "lower center", "bbox_to_anchor": (0.5, ends["top"]), "ncols": 2}
            plots.add_legend(part, axes[0].lines, labelspacing=0.25, **above)
    return figure


def plot_readings(made: Sequence[tuple[Recipe, Sweep]], labels: Sequence[str] = ()) -> Figure:
    """A column for each reading: the rates, and below them the gains over `labels`, if any."""
    with matplotlib.rc_context(plots.STYLE):
        figure = Figure(figsize=(plots.WIDTH, 4.7 if labels else 3.2))
        grid = figure.subplots(2 if labels else 1, len(made), sharex=True, squeeze=False)
        for axes, (recipe, result) in zip(grid.T, made, strict=True):
            _draw_rates(
                axes[0], result, [leading_curve(result), *labels] if labels else result.labels
            )
            axes[0].set_title(READINGS[recipe.reading].capitalize())
            if labels:
                _draw_gains(axes[1], result, labels)
                axes[0].set_xlabel("")
        figure.align_ylabels()
        lines = grid[0, 0].lines
        plots.add_legend(figure, lines, **_legend_above(2 if labels else len(lines)))
        figure.supxlabel(_describe(made[0][0]), fontsize=8.5, parse_math=False)
    return figure


def _legend_above(entries: int) -> dict[str, Any]:
    """Where a legend stands over its panels."""
    return {"loc": "outside upper center", "ncols": min(entries, 4), "columnspacing": 1.2}
