"""A picture of a site's plan: its poses, its rates and a map of the receivers."""

from typing import Any, cast

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sixdma import plots
from sixdma.extensions.site_evaluation import ARRAYS, SiteEvaluation, covered_users
from sixdma.model.paths import Paths
from sixdma.model.scenario import Scenario
from sixdma.plots.design import draw_panel

# The second array is Sub-connected-FA, and the last is Proposed 6DMA.
LINE_STYLES = [(plots.SKY, "--"), (plots.INK, "-"), (plots.ORANGE, "-."), (plots.RED, "-")]
MARKERS = "XsPo"


def draw_rates(ax: Axes, found: SiteEvaluation) -> None:
    """The distribution of the users' rates under each array."""
    for name, (color, style), marker in zip(ARRAYS, LINE_STYLES, MARKERS, strict=True):
        look: Any = {"color": color, "ls": style, "marker": marker, "markevery": 0.15}
        ax.ecdf(found.rates[name].ravel(), label=name.capitalize(), **look)
    ax.set(xlabel="A user's rate (bit/s/Hz)", ylabel="Users with at most this rate")
    ax.yaxis.set_major_formatter("{x:.0%}")
    ax.legend(loc="best")


def _draw_map(ax: Axes, scenario: Scenario, paths: Paths) -> None:
    """The receivers from above, coloured by their SNR, with a cross for one that has no path."""
    places, covered = cast(np.ndarray, paths.positions)[:, :2], covered_users(paths)
    power = (np.abs(paths.gains[covered]) ** 2).sum(axis=1) * scenario.power_mw / scenario.noise_mw
    size = float(np.clip(4000 / len(covered), 1, 25))
    x, y = np.delete(places, covered, axis=0).T
    ax.scatter(x, y, s=size, c=plots.GREY, marker="x", rasterized=True, label="No path")
    if np.isfinite(x).any():
        ax.legend(
            loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0, markerscale=5 / size**0.5
        )
    x, y = places[covered].T
    dots = ax.scatter(x, y, s=size, c=10 * np.log10(power), lw=0, rasterized=True)
    ax.figure.colorbar(dots, ax=ax, label="SNR at one antenna (dB)")
    title = f"The receivers. The panel faces {scenario.facing_deg:g}° from +x towards +y."
    ax.set(xlabel="x (m)", ylabel="y (m)", title=title)
    ax.set_aspect("equal", "datalim")


def plot_plan(scenario: Scenario, paths: Paths, found: SiteEvaluation) -> Figure:
    """The poses, the distribution of rates and, if the paths have positions, a map."""
    mapped = paths.positions is not None and np.isfinite(paths.positions[paths.heard, :2]).any()
    with matplotlib.rc_context(plots.STYLE):
        figure = Figure(figsize=(9, 7.4 if mapped else 4))
        axes = figure.subplot_mosaic("pr;mm" if mapped else "pr")
        draw_panel(axes["p"], scenario, found.poses)
        draw_rates(axes["r"], found)
        axes["r"].set_title("Rates on the test draws")
        if mapped:
            _draw_map(axes["m"], scenario, paths)
    return figure
