"""The reader's own Algorithm 2: `sixdma.reference`, with their functions in place of the book's."""

import ast
import bisect
import functools
import inspect
import linecache
import textwrap
from collections.abc import Mapping
from types import ModuleType

from sixdma import reference
from sixdma.model.design import check_feasible
from sixdma.teaching import example, exercises
from sixdma.teaching.exercises.marking import Verdict
from sixdma.teaching.page.dependencies import names, needed
from sixdma.teaching.plotting import plot

_SOURCE = inspect.getsource(reference)
_STATEMENTS, _CODE = ast.parse(_SOURCE).body, compile(_SOURCE, reference.__file__, "exec")
#: The functions that a reader can replace, in their order. `solve` only wraps them.
FUNCTIONS = [n.name for n in _STATEMENTS if isinstance(n, ast.FunctionDef) and n.name != "solve"]
_OPENING = '''"""My Algorithm 2. It needs the package sixdma, and works as a solver:

    import sixdma
    from my_algorithm import solve

    scenario = sixdma.Scenario()
    result = sixdma.solve(scenario, scenario.draw(), solver=solve)

{credit}
"""
'''


def _lines(statement: ast.stmt) -> range:
    """The lines of a statement with its decorators, counted from 0."""
    first = min(node.lineno for node in [statement, *getattr(statement, "decorator_list", [])])
    return range(first - 1, statement.end_lineno or first)


def _definition(name: str, cell: str) -> str:
    """A cell with only what its function needs. Other lines are blank, to keep the numbers."""
    statements = [node for node in ast.parse(cell).body if not isinstance(node, ast.Expr)]
    chosen = needed([names(ast.unparse(statement)) for statement in statements], {name})
    kept = {line for i in chosen for line in _lines(statements[i])}
    return "\n".join(line if i in kept else "" for i, line in enumerate(cell.split("\n")))


def remember(file: str, source: str) -> None:
    """Let a traceback quote the lines of code that is in no real file."""
    linecache.cache[file] = (len(source), None, [f"{line}\n" for line in source.split("\n")], file)


def load(written: Mapping[str, str]) -> ModuleType:
    """The module, with the cells in `written` in place of the functions that they are named for."""
    module = ModuleType(reference.__name__)
    exec(_CODE, vars(module))
    for name, cell in written.items():
        if name in FUNCTIONS:
            delattr(module, name)
            remember(file := f"your {name}", cell)
            exec(compile(_definition(name, cell), file, "exec"), vars(module))
    return module


def _clashes(name: str, cell: str, others: Mapping[str, str]) -> list[str]:
    """The names that the cell of function `name` would change for the other functions."""
    before, after = vars(load(others)), vars(load({name: cell}))
    shared = (names(_definition(name, cell)).sets - {name}) & before.keys()
    return sorted(each for each in shared if repr(after[each]) != repr(before[each]))


def mark(name: str, cell: str, written: Mapping[str, str]) -> Verdict:
    """Mark a function as it will be in the reader's file: with their others, and nothing else."""
    others = {each: written[each] for each in FUNCTIONS if each in written and each != name}
    if taken := _clashes(name, cell, others):
        return Verdict(
            False,
            f"Not yet. Your cell also defines `{taken[0]}`, which your other functions or the "
            "book's use. They all go into one file, so remove it, or give it another name.",
        )

    @functools.cache
    def with_first(count: int) -> Verdict:
        module = load(dict([*others.items()][:count]) | {name: cell})
        return exercises.mark(getattr(module, name), name)

    if (verdict := with_first(len(others))).passed or not with_first(0).passed:
        return verdict
    # An earlier function has a fault that its own check missed. Find it by bisection.
    counts = range(len(others) + 1)
    faulty = [*others][bisect.bisect(counts, False, key=lambda n: not with_first(n).passed) - 1]
    return Verdict(
        True,
        f"✓ Correct. `{name}` is right, but your `{faulty}` has a fault that shows only here. "
        f"With it, the check says:\n{verdict.message.removeprefix('Not yet. ')}",
    )


def as_file(written: Mapping[str, str]) -> str:
    """The text of the same module, to be saved as my_algorithm.py."""
    lines = _SOURCE.splitlines()
    for statement in reversed(_STATEMENTS):
        if isinstance(statement, ast.FunctionDef) and statement.name in written:
            place = _lines(statement)
            text = _definition(statement.name, written[statement.name]).strip("\n")
            lines[place.start : place.stop] = [text]
    mine = ", ".join(name for name in FUNCTIONS if name in written) or "none"
    credit = f"My own functions: {mine}. The others are those of sixdma.reference."
    body = "\n".join(lines[_lines(_STATEMENTS[0]).stop :])
    return _OPENING.format(credit=textwrap.fill(credit, 88)) + body + "\n"


def compare(written: Mapping[str, str]) -> None:
    """Run the reader's Algorithm 2 and the book's on the running example, and plot both."""
    histories = {}
    for name, module in [("Yours", load(written)), ("The book's", reference)]:
        design, history = module.algorithm_2(example.scenario, example.paths)
        check_feasible(example.scenario, design)
        print(
            f"{name}: from {history[0]:.4f} to {history[-1]:.4f} bit/s/Hz, "
            f"in {len(history) - 1} iterations"
        )
        histories[name] = history
    count = len(written.keys() & FUNCTIONS)
    caption = (
        f"Algorithm 2 on the running example. You wrote {count} of its {len(FUNCTIONS)} functions."
    )
    plot(histories, xlabel="Iteration", ylabel="Sum rate (bit/s/Hz)", caption=caption)
