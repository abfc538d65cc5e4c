"""Every exercise and question of the book, by name."""

import difflib
from typing import TypeVar

from sixdma.model.checks import InputError
from sixdma.teaching.exercises.chapters import (
    algorithm,
    analog,
    digital,
    field_response,
    fractional,
    geometry,
    polarization,
    poses,
    problem,
    proposition,
    setup,
)
from sixdma.teaching.exercises.tasks import Exercise, Question

T = TypeVar("T")
_MODEL = [setup, geometry, field_response, polarization, proposition]
_CHAPTERS = [*_MODEL, problem, fractional, digital, analog, poses, algorithm]
EXERCISES: dict[str, Exercise] = {e.name: e for chapter in _CHAPTERS for e in chapter.EXERCISES}
QUESTIONS: dict[str, Question] = {q.name: q for chapter in _CHAPTERS for q in chapter.QUESTIONS}
#: The name of the notebook in which each function is written.
CHAPTER_OF: dict[str, str] = {
    exercise.name: chapter.__name__.rpartition(".")[2].replace("_", "-")
    for chapter in _CHAPTERS
    for exercise in chapter.EXERCISES
}


def _find(name: str, known: dict[str, T], kind: str) -> T:
    if name not in known:
        (nearest,) = difflib.get_close_matches(str(name), known, n=1, cutoff=0)
        raise InputError(
            f"There is no {kind} named {name!r}. Keep the name that the chapter gives. "
            f"The nearest is {nearest!r}."
        )
    return known[name]


def find_exercise(name: str) -> Exercise:
    """The exercise whose function has this name."""
    return _find(name, EXERCISES, "exercise")


def find_question(name: str) -> Question:
    """The question that has this name."""
    return _find(name, QUESTIONS, "question")
