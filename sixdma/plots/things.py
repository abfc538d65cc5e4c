"""The things of the model, each with the look and colour that book/widgets.md gives it.

A point on the page is a complex number, x + jy.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.patheffects import withStroke

from sixdma.model.arrays import Floats
from sixdma.plots.style import BLUE, GREEN, GREY, INK, ORANGE, PINK, PURPLE, RED

ANTENNA, RECEIVER, FIELD, PATTERN, PROJECTION = RED, BLUE, PINK, ORANGE, GREEN
GRADIENT, SURROGATE, SHIFTER = PINK, RED, GREEN
#: The local x, y and z axes, and the axes of the pitch, the roll and the yaw.
AXES = RED, GREEN, BLUE
PLATE: dict[str, Any] = {"facecolor": to_rgba("#e4e7ea", 0.85), "edgecolor": GREY}
#: A limit, and the region inside it.
LIMIT: dict[str, Any] = {"color": GREY, "linestyle": "--"}
FEASIBLE: dict[str, Any] = {"facecolor": to_rgba(GREY, 0.1), "edgecolor": GREY, "linestyle": "--"}
JOINT_SOLVER: dict[str, Any] = {"color": PURPLE, "marker": "p", "markersize": 7}
#: For a map over the panel, from low to high. The widgets have it in ``js/drawing/chart.js``.
RAMP = LinearSegmentedColormap.from_list(
    "ramp", ["#10183a", "#1c4880", "#2c84a0", "#84c4a8", "#faf6c8"]
)
#: For a mark on a heat map, so that it shows on any shade.
HALO = [withStroke(linewidth=3, foreground="white")]


def rod(ax: Axes, ends: Any, color: str = ANTENNA, width: float = 4) -> None:
    """An antenna between its two ends, or one for each row of ends. A highlight makes it round."""
    x, y = np.real(ends).T, np.imag(ends).T
    look: dict[str, Any] = {"solid_capstyle": "round", "zorder": 2.5}
    ax.plot(x, y, color=color, lw=width, **look)
    ax.plot(x, y, color="white", lw=width / 4, alpha=0.35, **look)


def sub_array(
    ax: Axes, see: Callable[[Floats], Any], offsets: Floats, width: float = 3, ghost: bool = False
) -> None:
    """A plate with a rod at each antenna. A `ghost` is another pose, for comparison.

    `see` takes points (..., 3) in the sub-array's own frame to their places on the page.
    """
    x, _, z = offsets.max(axis=0) + 0.2
    corners = see(np.array([[-x, 0, -z], [x, 0, -z], [x, 0, z], [-x, 0, z]]))
    dipoles = see(offsets[:, None] + [[0, 0, -0.14], [0, 0, 0.14]])
    if ghost:
        ax.fill(corners.real, corners.imag, fill=False, **LIMIT)
        x, y = dipoles.real.T, dipoles.imag.T
        ax.plot(x, y, color=GREY, lw=width, alpha=0.45, solid_capstyle="round", zorder=1.5)
    else:
        ax.fill(corners.real, corners.imag, **PLATE)
        rod(ax, dipoles, width=width)


def path_rings(ax: Axes, azimuth: Floats, elevation: Floats, size: Floats) -> None:
    """Paths on the map of a beam. A ring's area is its path's `size`, which is at most 1."""
    ax.scatter(azimuth, elevation, 70 * size, fc="none", ec=INK, path_effects=HALO)
