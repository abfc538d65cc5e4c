"""The Python side of a run in the page, here in an ordinary Python."""

import importlib.util
import json
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose

import sixdma
from sixdma import reference
from sixdma.teaching import example, exercises, notebook
from sixdma.teaching.page import own, runner
from sixdma.teaching.plotting import plot

SUM_RATE = """\
from math import log2

ONE = 1


def rate(ratio):
    return log2(ONE + ratio)


def sum_rate(received):
    return sum(map(rate, sinr(received)))


trial = sum_rate(a_variable_of_the_chapter)
np.allclose(trial, 2)"""


def ask(*cells, task="run", written=None, **more):
    """The messages of a request, by their kinds. A cell is a text, or an edit and its original."""
    pairs = [cell if isinstance(cell, tuple) else (cell, cell) for cell in cells]
    request = {"task": task, "written": written or {}, **more}
    request["cells"] = [{"text": text, "original": original} for text, original in pairs]
    sent, found = [], {}
    runner.run(json.dumps(request), sent.append)
    for message in (json.loads(text, parse_constant=pytest.fail) for text in sent):
        found.setdefault(message["kind"], []).append(message)
    return found


def printed(messages):
    assert "error" not in messages, messages["error"]
    return "".join(message["text"] for message in messages.get("text", []))


@pytest.mark.parametrize(
    ("cells", "text", "ran"),
    [
        (
            ["a = 1; print('above')", "b = 1 / 0", "c = a + 1", "print(c); c + 1"],
            "2\n3\n",
            [1, 3, 4],
        ),
        (
            ["a = [1]", "a[0] = 2", "a.append(3)", "a += [4]", "len(a)", "a"],
            "[2, 3, 4]\n",
            [1, 2, 3, 4, 6],
        ),
        (["def f(): return g()", "def g(): return 1", "f()"], "1\n", [1, 2, 3]),
        (["x = 1 / 0", "def f(x): x[0] = 1; return x", "f([0])"], "[1]\n", [2, 3]),
        (["a = 1", "a += 1\nprint(a)"], "2\n", [1, 2]),
        (["from math import *", "floor(pi)"], "3\n", [1, 2]),
        (
            ["n = 2", "for i in range(n): last = i", "[last for _ in range(n)]"],
            "[1, 1]\n",
            [1, 2, 3],
        ),
        ([("a = (", "a = 1"), ""], "", [2]),
    ],
)
def test_a_cell_runs_after_those_that_it_needs_and_no_others(cells, text, ran):
    messages = ask(*cells)
    assert printed(messages) == text
    assert [message["cell"] for message in messages["running"]] == ran


@pytest.mark.parametrize(
    ("cells", "place", "words"),
    [
        (["import numpy as np", "\nnp.linalg.inv([1])"], ("cell 2", 2), "np.linalg.inv([1])"),
        (["def f():\n    return 1 / 0", "f()"], ("cell 1", 2), "ZeroDivisionError"),
        ([("a = 1\nb = (", "")], ("cell 1", 2), "SyntaxError"),
        ([("return 1", "")], ("cell 1", 1), "SyntaxError"),
        ([("\na = (", "a = 1"), "a"], ("cell 1", 2), "SyntaxError"),
        (["raise SystemExit"], ("cell 1", 1), "SystemExit"),
        (["import no_such_library"], ("cell 1", 1), "only NumPy"),
        (["plot([1j])"], ("cell 1", 1), "y is complex"),
        (["plot([1, 2], [1])"], ("cell 1", 1), "x has 2 values, but y has 1"),
        (["plot([[1, 2]])"], ("cell 1", 1), "For several curves"),
    ],
)
def test_an_error_shows_the_readers_own_line_and_no_other(cells, place, words):
    (error,) = ask(*cells)["error"]
    assert (error["file"], error["line"]) == place
    assert words in error["text"] and ".py" not in error["text"]


def test_every_flood_is_cut():
    assert printed(lines := ask("for i in range(9999): print(i)")).split()[-1] == "199"
    assert len(printed(long := ask("print('x' * 10**6)"))) == 10_000
    assert len((charts := ask("for i in range(99): plot(range(10**5))"))["chart"]) == 6
    assert len(charts["chart"][0]["curves"][0]["points"]) == 5000
    assert [len(each["note"]) for each in (lines, long, charts)] == [1, 1, 1]
    assert len(ask("raise ValueError('x' * 10**6)")["error"][0]["text"]) < 10_100


def test_a_chart_has_gaps_for_what_is_not_finite():
    (chart,) = ask("plot([0, 1, 2], {'a': [5, float('nan'), 7]}, xlabel='x')")["chart"]
    assert chart["curves"] == [{"name": "a", "points": [[0, 5], None, [2, 7]]}]


def test_outside_the_page_plot_draws_with_matplotlib(monkeypatch):
    shown = []
    monkeypatch.setattr(notebook, "show", lambda figure, *_: shown.append(figure))
    plot({"a": [3, 4], "b": [5]}, ylabel="Rate")
    (ax,) = shown[0].axes
    assert [line.get_xydata().tolist() for line in ax.lines] == [[[0, 3], [1, 4]], [[0, 5]]]
    assert ax.get_ylabel() == "Rate"
    plt.close("all")


def test_a_later_chapter_imports_the_readers_function_and_the_book_keeps_its_own():
    written = {"sinr": "def sinr(received): return np.array([1, 3])"}
    cell = "from sixdma.reference import sum_rate\nprint(sum_rate(None))"
    assert printed(ask(cell, written=written)) == "3.0\n"  # log2(2) + log2(4)
    assert sys.modules["sixdma.reference"] is sixdma.reference is reference
    assert "error" in ask(cell)


def test_an_own_function_is_checked_with_its_helpers_but_without_the_chapters_variables():
    above = "import numpy as np\nfrom sixdma.reference import sinr\n"
    above += "a_variable_of_the_chapter, two = np.eye(2), 2"

    def verdict(cell):
        return ask(above, cell, task="check", name="sum_rate")["verdict"][0]

    assert verdict(SUM_RATE)["passed"]
    leaning = verdict("\ndef sum_rate(g):\n    return np.log(1 + sinr(g)).sum() / np.log(two)")
    assert not leaning["passed"] and "line 3" in leaning["text"] and "'two'" in leaning["text"]
    assert "must define a function named `sum_rate`" in verdict("def total(g): return 1")["text"]


@pytest.mark.parametrize(
    ("line", "taken"),
    [
        ("TOLERANCE = 1e-9", "TOLERANCE"),
        ("def rate(x): return x", "rate"),
        ("TOLERANCE = 1e-3", None),
        ("import numpy as np", None),
        ("from math import log2", None),
    ],
)
def test_an_own_cell_may_not_change_a_name_that_other_functions_use(line, taken):
    cell = f"{line}\ndef retract(b, move):\n    TOLERANCE, np, rate, log2\n"
    cell += "    return np.exp(1j * np.angle(b + move))"
    (verdict,) = ask(cell, task="check", name="retract", written={"sum_rate": SUM_RATE})["verdict"]
    assert f"also defines `{taken}`" in verdict["text"] if taken else verdict["passed"]


def test_a_right_function_passes_and_the_earlier_one_that_spoils_it_is_named():
    written = {name: exercises.solution(name) for name in ("rotation", "sinr", "slack", "tangent")}
    cell = "def sum_rate(received): return np.log2(1 + sinr(received)).sum()"
    assert "fault" not in own.mark("sum_rate", cell, written).message
    passed, message = own.mark("sum_rate", cell, written | {"sinr": "def sinr(g): return abs(g)"})
    assert passed and "your `sinr` has a fault" in message


def test_the_readers_file_has_their_function_and_works_as_a_solver(tmp_path):
    (message,) = ask(task="file", written={"sum_rate": SUM_RATE})["file"]
    assert "return sum(map(rate" in message["text"] and "trial = sum_rate" not in message["text"]
    assert message["text"].count("def sum_rate") == 1
    (file := tmp_path / "my_algorithm.py").write_text(message["text"], "utf-8")
    spec = importlib.util.spec_from_file_location("my_algorithm", file)
    spec.loader.exec_module(mine := importlib.util.module_from_spec(spec))
    theirs = sixdma.solve(example.scenario, example.paths)
    ours = sixdma.solve(example.scenario, example.paths, solver=mine.solve)
    assert_allclose(ours.sum_rate, theirs.sum_rate, rtol=1e-7)


def test_the_comparison_runs_the_readers_function_beside_the_books():
    (chart,) = ask(task="compare", written={"backtrack": "def backtrack(f, x, *_): return x"})[
        "chart"
    ]
    yours, books = (np.array(curve["points"])[:, 1] for curve in chart["curves"])
    fixed, moving = (
        sixdma.solve(example.scenario, example.paths, scheme).sum_rate
        for scheme in ("sub-connected-fixed", "6dma")
    )
    assert_allclose([yours[-1], books[-1]], [fixed, moving], rtol=1e-7)
    assert f"1 of its {len(own.FUNCTIONS)}" in chart["caption"]
