"""Run a cell of a page, after the cells that it depends on. Every run starts with no names."""

import ast
import contextlib
import json
import sys
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

from sixdma import reference
from sixdma.teaching import exercises, plotting
from sixdma.teaching.page import own
from sixdma.teaching.page.dependencies import Names, names, needed
from sixdma.teaching.page.report import Report


@contextlib.contextmanager
def _as_reference(module: ModuleType) -> Iterator[None]:
    """Let the cells' imports from `sixdma.reference` find the reader's own functions."""
    package = vars(sys.modules["sixdma"])
    sys.modules[reference.__name__] = package["reference"] = module
    try:
        yield
    finally:
        sys.modules[reference.__name__] = package["reference"] = reference


def _names(cell: dict[str, str]) -> Names:
    try:
        return names(cell["text"])
    except (SyntaxError, ValueError):  # then the cells that need it will show the error
        return names(cell["original"])


def _execute(file: str, source: str, namespace: dict[str, Any]) -> None:
    """Run a cell, and print the value of its last expression, as Jupyter does."""
    own.remember(file, source)
    tree = ast.parse(source, file)
    last = tree.body[-1] if tree.body else None
    if isinstance(last, ast.Expr):
        tree.body.pop()
    exec(compile(tree, file, "exec"), namespace)
    if isinstance(last, ast.Expr):
        value = eval(compile(ast.Expression(last.value), file, "eval"), namespace)
        if value is not None:
            print(repr(value))


def _run_cells(
    cells: list[dict[str, str]], written: dict[str, str], report: Report
) -> dict[str, Any]:
    """Run the last cell, and silently before it those that it needs. Returns their names."""
    *above, last = map(_names, cells)
    namespace: dict[str, Any] = {"__name__": "__main__", "plot": plotting.plot}
    with _as_reference(own.load(written) if written else reference):
        for i in [*needed(above, last.uses), len(above)]:
            report.muted = i < len(above)
            report.send("running", cell=i + 1)
            _execute(f"cell {i + 1}", cells[i]["text"], namespace)
    return namespace


def _check(name: str, cells: list[dict[str, str]], written: dict[str, str], report: Report) -> None:
    namespace = _run_cells(cells, written, report)
    if name not in names(text := cells[-1]["text"]).sets or not callable(namespace.get(name)):
        report.verdict(False, f"Not yet. The cell must define a function named `{name}`.")
    elif name in own.FUNCTIONS:
        report.verdict(*own.mark(name, text, written))
    else:
        report.verdict(*exercises.mark(namespace[name], name))


def run(request: str, post: Callable[[str], None]) -> None:
    """Serve a request of the page. It and the messages for `post` are JSON.

    Its `task` is "run", "check", "compare" or "file", and `written` has the reader's own functions.
    The first two take the `cells` down to the chosen one, and a check takes a function's `name`.
    """
    asked, report = json.loads(request), Report(post)
    written, token = asked["written"], plotting.DRAW.set(report.chart)
    stream: Any = report
    try:
        with contextlib.redirect_stdout(stream), contextlib.redirect_stderr(stream):
            match asked["task"]:
                case "run":
                    _run_cells(asked["cells"], written, report)
                case "check":
                    _check(asked["name"], asked["cells"], written, report)
                case "compare":
                    own.compare(written)
                case "file":
                    report.send("file", text=own.as_file(written))
    except BaseException as error:  # also exit(), which must not end the page's Python
        report.error(error)
    finally:
        plotting.DRAW.reset(token)
