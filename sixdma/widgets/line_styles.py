"""The static plots' line styles, in the form that a chart in the page takes."""

from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgb
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D

from sixdma.plots import STYLE

PIXELS_PER_POINT = 1.45
DASHES = {"--": "5 6", "-.": "9 4 1 4", ":": "1.2 4.3"}
PATH_COMMANDS = {1: "M", 2: "L", 3: "Q", 4: "C", 79: "Z"}  # by Matplotlib's codes


def for_svg(style: dict[str, Any]) -> dict[str, Any]:
    """One of `plots.line_styles`, with lengths in pixels and a colour for each theme."""
    style = {"markersize": STYLE["lines.markersize"]} | style
    line = Line2D([], [], **style)
    return {
        "colours": [to_hex(line.get_color()), _on_dark(to_rgb(line.get_color()))],
        "width": round(PIXELS_PER_POINT * line.get_linewidth(), 2),
        "dashes": DASHES.get(str(line.get_linestyle()), "none"),
        "shape": _outline(MarkerStyle(line.get_marker()), PIXELS_PER_POINT * line.get_markersize()),
        "hollow": to_hex(line.get_markerfacecolor()) != to_hex(line.get_color()),
        "edge": round(PIXELS_PER_POINT * line.get_markeredgewidth(), 2),
        "layer": line.get_zorder(),
    }


def _on_dark(rgb: tuple[float, float, float]) -> str:
    """A colour for the dark theme: a grey is inverted, and any other is made lighter."""
    channels = np.array(rgb)
    is_grey = np.ptp(channels) < 0.05
    red, green, blue = (1.1 - channels).clip(max=0.95) if is_grey else 0.3 + 0.7 * channels
    return to_hex((red, green, blue))


def _outline(marker: MarkerStyle, size: float) -> str:
    """A marker as an SVG path around the origin, with y down."""
    path = marker.get_path().transformed(marker.get_transform() + Affine2D().scale(size, -size))
    outline = ""
    for points, code in path.iter_segments(simplify=False):
        command = PATH_COMMANDS[int(code)]
        outline += command if command == "Z" else command + " ".join(f"{x:z.1f}" for x in points)
    return outline
