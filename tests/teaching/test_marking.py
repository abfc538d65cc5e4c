"""What a check says to a reader."""

import doctest
import re

import numpy as np
import pytest

import sixdma
from sixdma import reference
from sixdma.teaching import exercises
from tests.conftest import ROOT, python


def said(function, name="sinr"):
    verdict = exercises.mark(function, name)
    assert not verdict.passed
    return verdict.message


def test_a_right_function_passes_however_it_is_written():
    def sinr(g):
        others = [sum(abs(x) ** 2 for j, x in enumerate(row) if j != k) for k, row in enumerate(g)]
        return [abs(g[k][k]) ** 2 / (1 + others[k]) for k in range(len(g))]

    assert exercises.mark(sinr).passed


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda g: np.array([2.0, 9.0]), "On the running example, you return [2, 9], and (15)"),
        (lambda g: reference.sinr(g) * (1 + 1e-5), "[2.00002, 9.00009], and (15) gives [2, 9]"),
        (lambda g: 3 * reference.sinr(g), "Yours is 3 times the right result"),
        (lambda g: -reference.sinr(g), "Yours is the negative"),
        (lambda g: reference.sinr(g)[:, None], "the shape (2, 1), and (15) gives the shape (2,)"),
        (lambda g: 1.0, "you return one number, and (15) gives the shape (2,)"),
        (
            lambda g: np.nan * reference.sinr(g),
            "[nan, nan], and (15) gives [2, 9].\nLook for a div",
        ),
        (lambda g: reference.sinr(g)[::-1], "the right values, but in another order"),
        (lambda g: reference.sinr(g) + 1j, "Yours is complex, but the right result is real"),
        (lambda g: g @ np.ones(7), "The arrays' shapes do not fit"),
        (lambda g: np.array([2, 8, 1]), "Entry [1] is the first that differs: 8, not 9."),
        (lambda g: np.broadcast_to(g, g.shape).fill(0), "Work on its .copy()"),
        (lambda g: "2", "you return a str, and not numbers"),
        (lambda g: [[1], 2], "you return a list, and not numbers"),
        (lambda g: None, "returns nothing"),
        (lambda: 1, "Keep its arguments"),
        (lambda g: g[5], "lambda g: g[5]"),
    ],
)
def test_a_wrong_result_is_described(function, words):
    assert words in said(function)


def test_a_factor_that_holds_for_one_input_only_is_not_reported():
    assert "times" not in said(lambda g: (1 + len(g)) * reference.sinr(g))


def test_a_result_of_several_parts_is_compared_part_by_part():
    assert "one value, and the function must return 2" in said(lambda g: 1.0, "slack")
    assert "as the second value" in said(lambda g: (reference.sinr(g), 7 + g[0]), "slack")
    assert "and not a Paths" in said(lambda paths, noise: paths.gains, "normalize_noise")
    assert "as `gains`" in said(lambda paths, noise: paths, "normalize_noise")
    ragged = said(lambda g: {"u": 1}, "slack")
    assert "must return 2" in ragged


def test_a_function_that_changes_its_argument_fails():
    def sinr(received):
        result = reference.sinr(received)
        received *= 2
        return result

    assert "changes its argument `received`" in said(sinr)


def test_a_renamed_function_gets_the_nearest_name():
    with pytest.raises(sixdma.InputError, match=r"no exercise named 'my_sinr'.*nearest is 'sinr'"):
        exercises.mark(reference.sinr, "my_sinr")


@pytest.mark.parametrize(
    ("number", "words"),
    [
        (np.log2(19.75), "✓ Correct"),
        (np.array(4.3), "✓ Correct"),
        (4.3 + 0j, "✓ Correct"),
        (-4.3, "the sign"),
        (4.0, "close"),
        (40, "Check each step"),
        (np.inf, "Check each step"),
        *((bad, "one real number") for bad in (..., "4.3", None, np.nan, 4.3j, [4.3, 4.3])),
    ],
)
def test_a_number_gets_its_verdict(number, words, capsys):
    exercises.check_number("problem-one-user", number)
    assert words in capsys.readouterr().out


def test_the_checks_and_the_pages_runner_need_only_numpy():
    others = ["scipy", "matplotlib", "numba", "IPython", "joblib", "tqdm", "cloudpickle"]
    code = f"import sys; sys.modules.update(dict.fromkeys({others}))\n"
    run = python("-c", code + "import sixdma.teaching.page.runner", cwd=ROOT)
    assert run.returncode == 0, run.stderr


def test_the_example_on_the_reference_page_prints_what_it_shows():
    (text,) = re.findall(r"(?s)```pycon\n(.*?)```", (ROOT / "book" / "python.md").read_text())
    test = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    assert doctest.DocTestRunner(verbose=False).run(test) == (0, 4)
