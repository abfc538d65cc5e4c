"""Send the output of a run to the page as JSON messages, and cut a flood of it."""

import io
import json
import traceback
from collections.abc import Callable
from typing import Any

import numpy as np

from sixdma.teaching.plotting import Chart

MAX_CHARACTERS, MAX_LINES, MAX_CHARTS, MAX_CURVES, MAX_POINTS = 10_000, 200, 6, 12, 5000
_ONLY_NUMPY = (
    "This page has only NumPy and Python's standard library. To draw a curve, call plot(x, y). "
    "For SciPy, Matplotlib or sixdma.solve, download the chapter and run it in Jupyter."
)


def _cut(text: str, characters: int, lines: int) -> str:
    return "".join(text[:characters].splitlines(keepends=True)[:lines])


def _short(text: str) -> str:
    kept = _cut(text, MAX_CHARACTERS, MAX_LINES)
    return text if kept == text else f"{kept}\n… The rest is cut."


def _points(x: np.ndarray, y: np.ndarray) -> list[list[float] | None]:
    """At most `MAX_POINTS` points of a curve, evenly chosen. None marks a gap."""
    points = np.column_stack([x, y])[:: -(-len(x) // MAX_POINTS)]
    return [point.tolist() if np.isfinite(point).all() else None for point in points]


class Report(io.TextIOBase):
    """The output of one run. It stands in for `sys.stdout` and `sys.stderr`."""

    def __init__(self, post: Callable[[str], None]) -> None:
        self._post = post
        self._characters, self._lines, self._charts = MAX_CHARACTERS, MAX_LINES, MAX_CHARTS
        self.muted = False

    def send(self, kind: str, **fields: Any) -> None:
        self._post(json.dumps({"kind": kind, **fields}))

    def _stop(self) -> None:
        self.send("note", text="The output is too long, and the rest is cut.")
        self.muted = True

    def write(self, text: str) -> int:
        if text and not self.muted:
            kept = _cut(text, self._characters, self._lines)
            self._characters -= len(kept)
            self._lines -= kept.count("\n")
            self.send("text", text=kept)
            if kept != text:
                self._stop()
        return len(text)

    def chart(self, chart: Chart) -> None:
        if self.muted:
            return
        if not self._charts or len(chart.curves) > MAX_CURVES:
            self._stop()
            return
        self._charts -= 1
        curves = [{"name": name[:80], "points": _points(*xy)} for name, xy in chart.curves.items()]
        words = {"xlabel": chart.xlabel[:80], "ylabel": chart.ylabel[:80]}
        self.send("chart", curves=curves, caption=_short(chart.caption), **words)

    def verdict(self, passed: bool, message: str) -> None:
        self.send("verdict", passed=passed, text=_short(message))

    def error(self, error: BaseException) -> None:
        """Send a traceback of the reader's own lines, and the place of the last of them."""
        summary = traceback.TracebackException.from_exception(error)
        frames = [f for f in summary.stack if f.filename.startswith(("cell ", "your "))]
        places: list[tuple[str | None, int | None]] = [(f.filename, f.lineno) for f in frames]
        if isinstance(error, SyntaxError):
            places.append((error.filename, error.lineno))
        lines = traceback.StackSummary.from_list(frames).format()[-8:]
        lines += summary.format_exception_only()
        if isinstance(error, ModuleNotFoundError):
            lines.append(_ONLY_NUMPY)
        file, line = places[-1] if places else (None, None)
        self.send("error", text=_short("".join(lines).rstrip()), file=file, line=line)
