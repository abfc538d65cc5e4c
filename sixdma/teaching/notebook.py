"""What the chapters use to check a result, and to say what they computed. Needs IPython."""

import base64
import io
import re
from collections.abc import Callable, Iterable, Sequence

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import Markdown, display
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from sixdma.plots import STYLE

INTERVAL = r"<br><small>\1&nbsp;to \2</small>"
_END = r"((?:over |under )?[+−]?(?:[\d.]+(?:e[+-]\d+)?|inf)%?)"  # of an interval
_HYPHEN_AS_MINUS = r"(`[^`]*`|\$[^$]*\$)|(?<=[ (*])-(?=\d|inf)"  # the group skips code and maths


def begin() -> None:
    """Draw figures in the book's style, at a high resolution."""
    from matplotlib_inline.backend_inline import set_matplotlib_formats

    plt.close(plt.figure())  # starts the notebook's backend, which sets a style of its own
    plt.rcParams.update(STYLE)
    set_matplotlib_formats("retina")


def check(fact: str, ours: ArrayLike, theirs: ArrayLike, within: float = 1e-12) -> None:
    """Print the largest difference of two results, and raise if it is over `within`.

    The difference is relative to the largest of `theirs`, unless that is all zero.
    """
    error = np.abs(np.subtract(ours, theirs)).max() / (np.abs(theirs).max() or 1)
    if not error <= within:
        raise AssertionError(f"{fact}: error {error:.1e}, over the limit of {within:.0e}")
    print(f"✓ {fact}: error {error:.1e} (limit {within:.0e})")


def check_at_most(fact: str, small: ArrayLike, large: ArrayLike, slack: float = 1e-9) -> None:
    """Print how close `small` comes to `large`, and raise if it is above it by over `slack`."""
    room = np.subtract(large, small).min()
    if not room >= -slack:
        raise AssertionError(f"{fact}: broken by {-room:.1e}")
    print(f"✓ {fact}: least margin {room:.1e}")


def check_gradient(name: str, along: Callable[[float], float], slope: float, ax: Axes) -> None:
    """Taylor's test: if `slope` is the derivative of `along` at 0, the remainder falls as step²."""
    steps = np.logspace(-5.5, -1, 10)
    remainder = np.abs([along(step) - along(0) - step * slope for step in steps])
    ax.loglog(steps, remainder, "o-", label=name)
    ax.set(xlabel="Step", ylabel="Taylor remainder")
    ax.legend()
    order = np.polyfit(np.log(steps[:5]), np.log(remainder[:5]), 1)[0]
    check(f"{name}: the remainder has order 2", order, 2, within=0.02)


def say(text: str) -> None:
    """Show prose, in Markdown, whose numbers were just computed."""
    display(Markdown(text))


def show(figure: Figure, caption: str, alt: str, *, invert: bool = True) -> None:
    """Show a figure over a caption that states its point. `alt` says what is drawn.

    The site's dark theme swaps its light and dark, unless `invert` is false.
    """
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=224)
    plt.close(figure)
    about = {"alt": alt, "width": round(112 * figure.get_figwidth()), "invert": invert}
    data = {"image/png": base64.b64encode(image.getvalue()).decode(), "text/plain": alt}
    display(data, metadata={"image/png": about}, raw=True)
    display(Markdown(caption), metadata={"caption": True})


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Show a table of prose and numbers, with each interval in small type under its value."""
    lines = [header, ["---"] * len(header), *rows]
    text = "\n".join("| " + " | ".join(map(str, cells)) + " |" for cells in lines)
    text = re.sub(_HYPHEN_AS_MINUS, lambda found: found[1] or "−", text)
    say(re.sub(rf" \({_END} to {_END}\)(?= \||<)", INTERVAL, text))
