"""Every exercise: its solution passes, its slips fail by name, and its chapter agrees with it."""

import ast
import functools
import inspect

import jupytext
import pytest

from sixdma import reference
from sixdma.teaching import exercises
from sixdma.teaching.exercises.catalogue import EXERCISES, QUESTIONS
from sixdma.teaching.exercises.marking import mark_number
from tests.conftest import ROOT

CHAPTERS = [
    *("setup", "geometry", "field-response", "polarization", "proposition", "problem"),
    *("fractional", "digital", "analog", "poses", "algorithm"),
]
SLIPS = [
    pytest.param(exercise, slip, id=f"{name}-{i}")
    for name, exercise in EXERCISES.items()
    for i, slip in enumerate(exercise.slips)
]
each_chapter = pytest.mark.parametrize("chapter", CHAPTERS)


@functools.cache
def cells(chapter):
    return jupytext.read(ROOT / "notebooks" / f"{chapter}.py").cells


def tagged(chapter, *tags):
    """The code cells that have exactly these tags, by their places."""
    code = {i: cell for i, cell in enumerate(cells(chapter)) if cell.cell_type == "code"}
    return {i: cell.source for i, cell in code.items() if cell.metadata.get("tags", []) == [*tags]}


def listed(chapter):
    module = getattr(exercises.chapters, chapter.replace("-", "_"))
    return {e.name for e in module.EXERCISES}, {q.name for q in module.QUESTIONS}


def namespace(chapter, end):
    """The names that a reader has, after the visible cells above cell `end`."""
    names = {}
    for i, source in tagged(chapter).items():
        if i < end:
            exec(source, names)
    return names


def functions(source):
    return [node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)]


@pytest.mark.parametrize("name", EXERCISES)
def test_an_exercise_has_several_inputs_and_slips(name):
    assert len(EXERCISES[name].cases()) >= 3 and len(EXERCISES[name].slips) >= 2


@pytest.mark.parametrize(("exercise", "slip"), SLIPS)
def test_a_slip_fails_and_is_named(exercise, slip):
    assert exercise.source.count(slip.right) == 1
    verdict = exercises.mark(exercise.with_slip(slip))
    assert not verdict.passed and f"when {slip.cause}." in verdict.message


@each_chapter
def test_a_coding_exercise_fails_untouched_and_its_solution_passes_in_the_chapter(chapter, capsys):
    stubs = tagged(chapter, "exercise")
    assert len(stubs) >= 2
    known = namespace(chapter, min(stubs))
    for i, source in stubs.items():
        (stub,), names = functions(source), dict(known)
        (solved,) = functions(code := exercises.solution(stub.name))
        assert ast.dump(stub.args) == ast.dump(solved.args)
        assert ast.get_docstring(stub) == ast.get_docstring(solved)
        assert source.endswith(f"\nexercises.check({stub.name})")
        capsys.readouterr()
        exec(source, names)
        assert capsys.readouterr().out.startswith(f"Not yet. `{stub.name}` returns nothing")
        exec(f"{code}\nexercises.check({stub.name})", names)  # as a reader who copies it
        assert capsys.readouterr().out.startswith("✓ Correct")

        folds, shown = cells(chapter)[i + 1 : i + 3]
        assert 0 <= folds.source.index('class="hint"') < folds.source.index('class="solution"')
        assert shown.source == f'exercises.solution("{stub.name}")'
        assert shown.metadata.tags == ["solution"]


@each_chapter
def test_a_chapters_own_function_has_a_cell_to_itself_and_passes_its_check(chapter):
    own, names = set(), {}
    for source in tagged(chapter).values():
        exec(source, names)
        for name in {node.name for node in functions(source)} & set(EXERCISES):
            assert len(ast.parse(source).body) == 1, name
            assert EXERCISES[name].hint and EXERCISES[name].arguments, name
            assert exercises.mark(names[name]).passed, name
            own.add(name)
    stubs = {functions(source)[0].name for source in tagged(chapter, "exercise").values()}
    assert own | stubs == listed(chapter)[0] and not own & stubs


def test_every_function_of_algorithm_2_can_be_written():
    found = inspect.getmembers(reference, inspect.isfunction)
    own = {name for name, function in found if function.__module__ == reference.__name__}
    assert own - set(EXERCISES) == {"solve"}


@each_chapter
def test_a_question_is_asked_in_its_chapter_and_a_solution_computes_its_answer(chapter):
    asked = "\n".join(tagged(chapter, "answer").values()).splitlines()
    wanted, solutions = listed(chapter)[1], "\n".join(tagged(chapter, "solution").values())
    lines = [f'exercises.check_number("{name}", ...)' for name in wanted]
    assert sorted(line.partition("  #")[0] for line in asked) == sorted(lines)
    assert [name for name in wanted if f'exercises.answer("{name}")' not in solutions] == []


@pytest.mark.parametrize("question", QUESTIONS.values(), ids=QUESTIONS)
def test_a_question_takes_three_digits_and_names_its_slips(question):
    assert mark_number(question, float(f"{question.value:.3g}")).passed
    assert not mark_number(question, ...).passed
    assert not mark_number(question, 1.2 * question.value + 0.01 * (question.value == 0)).passed
    for value, cause in question.slips.items():
        assert mark_number(question, value) == (
            False,
            f"Not yet. That is what one gets when {cause}.",
        )
