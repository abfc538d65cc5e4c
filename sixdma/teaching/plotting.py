"""Plot a curve with one call, which works both in a notebook and in a page of the book."""

from collections.abc import Callable, Mapping
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sixdma.model.checks import InputError

Curves = ArrayLike | Mapping[str, ArrayLike]


class Chart(NamedTuple):
    """Curves as (x, y) by their names, and the words around them."""

    curves: dict[str, tuple[np.ndarray, np.ndarray]]
    xlabel: str
    ylabel: str
    caption: str


def _with_matplotlib(chart: Chart) -> None:
    import matplotlib.pyplot as plt  # here, since a page has neither Matplotlib nor IPython

    from sixdma.plots import WIDTH
    from sixdma.teaching.notebook import show

    figure, ax = plt.subplots(figsize=(WIDTH, 2.8))
    for name, (x, y) in chart.curves.items():
        ax.plot(x, y, ".-" if len(x) <= 40 else "-", label=name)
    ax.set(xlabel=chart.xlabel, ylabel=chart.ylabel)
    if any(chart.curves):
        ax.legend()
    alt = f"A chart of {chart.ylabel or 'y'} against {chart.xlabel or 'x'}."
    show(figure, chart.caption or alt, alt)


#: What draws a chart. A page sets its own.
DRAW: ContextVar[Callable[[Chart], None]] = ContextVar("draw", default=_with_matplotlib)


def _real_vector(name: str, values: Curves) -> np.ndarray:
    array = np.asarray(values)
    if array.dtype.kind == "c":
        raise InputError(f"{name} is complex. Plot its abs(), its .real or its np.angle().")
    if array.dtype.kind not in "biuf" or array.ndim != 1 or not array.size:
        raise InputError(
            f"{name} must be one row of numbers, but has the shape {array.shape} and the type "
            f'{array.dtype}. For several curves, give y as {{"first": y1, "second": y2}}.'
        )
    return array.astype(float)


def plot(
    x: Curves, y: Curves | None = None, *, xlabel: str = "", ylabel: str = "", caption: str = ""
) -> None:
    """Plot `y` against `x`, or one argument against 0, 1, 2, ...

    For several curves, give `y` as a dictionary from their names to their values.
    """
    values = x if y is None else y
    curves = {}
    for name, each in (values if isinstance(values, Mapping) else {"": values}).items():
        up = _real_vector("y", each)
        across = np.arange(len(up), dtype=float) if y is None else _real_vector("x", x)
        if len(across) != len(up):
            raise InputError(f"x has {len(across)} values, but y has {len(up)}.")
        curves[str(name)] = (across, up)
    DRAW.get()(Chart(curves, str(xlabel), str(ylabel), str(caption)))
