"""Matplotlib figures. The style and the curves, which all others use, are importable from here."""
# ruff: noqa: F401

from sixdma.plots.curves import add_legend, draw_band, label_values, plot_sweep, scale_rates
from sixdma.plots.style import (
    AXIS_LABELS,
    BLUE,
    GREEN,
    GREY,
    INK,
    LINE_STYLES,
    ORANGE,
    OTHER_STYLES,
    PINK,
    RATE,
    RED,
    SKY,
    STYLE,
    WIDTH,
    line_styles,
)
