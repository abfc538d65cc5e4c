"""Line drawings for the chapters. A point on the page is a complex number, x + jy."""

from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from sixdma.plots import GREY, INK, ORANGE, PINK, WIDTH
from sixdma.plots.things import ANTENNA, FIELD, PATTERN, PROJECTION, RECEIVER, rod  # noqa: F401

LETTERING = {ORANGE: "#9c6a00", GREY: "#666666", PINK: "#b03c82"}  # for colours too pale to read


def canvas(height: float, rows: int = 1, columns: int = 1) -> tuple[Figure, Any]:
    """A figure of blank panels, each with the same scale across and up."""
    figure, axes = plt.subplots(rows, columns, figsize=(WIDTH, height))
    for ax in figure.axes:
        ax.set_aspect("equal")
        ax.axis("off")
    return figure, axes


def view(points: ArrayLike, azimuth_deg: float = 30, elevation_deg: float = 20) -> Any:
    """Where points (..., 3) in space fall on the page, seen from far off in that direction."""
    phi, theta = np.radians([azimuth_deg, elevation_deg])
    right = np.array([-np.sin(phi), np.cos(phi), 0])
    up = np.array([-np.sin(theta) * np.cos(phi), -np.sin(theta) * np.sin(phi), np.cos(theta)])
    return np.asarray(points) @ (right + 1j * up)


def face_on(center: complex, across: complex, up: complex) -> Callable[[np.ndarray], Any]:
    """A view for `sub_array`: its centre, and a wavelength along its x and its z, on the page."""
    return lambda points: center + points @ np.array([across, 0, up])


def line(ax: Axes, points: Any, color: str = INK, style: str = "-", **look: Any) -> None:
    """Join points, or mark them if `style` names a marker."""
    look.setdefault("lw", 1.2)
    ax.plot(np.real(points), np.imag(points), style, color=color, **look)


def arrow(ax: Axes, tail: complex, head: complex, color: str = INK, width: float = 1.8) -> None:
    """An arrow that counts towards the panel's limits."""
    look = {"arrowstyle": "-|>", "color": color, "lw": width, "shrinkA": 0, "shrinkB": 0}
    line(ax, [tail, head], alpha=0)
    ax.annotate("", (head.real, head.imag), (tail.real, tail.imag), arrowprops=look, zorder=2)


def label(ax: Axes, at: complex, text: str, color: str = INK, **look: Any) -> None:
    """Words centred on a point, large enough for a phone."""
    look = {"ha": "center", "va": "center", "fontsize": 11, **look}
    line(ax, at, alpha=0)
    ax.text(at.real, at.imag, text, color=LETTERING.get(color, color), **look)


def arc(
    ax: Axes, center: complex, radius: float, start: float, end: float, color: str = GREY
) -> None:
    """Part of a circle, between two angles in radians."""
    line(ax, center + radius * np.exp(1j * np.linspace(start, end, 120)), color)
