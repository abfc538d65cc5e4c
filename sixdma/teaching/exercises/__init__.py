"""The checks of the teaching chapters' exercises, for a notebook and for the page. NumPy only.

>>> from sixdma import reference
>>> from sixdma.teaching import exercises
>>> exercises.mark(reference.sinr).passed
True
"""

from collections.abc import Callable
from typing import Any

from sixdma.teaching.exercises.catalogue import find_exercise, find_question
from sixdma.teaching.exercises.marking import Verdict, mark_function, mark_number

__all__ = ["answer", "check", "check_number", "mark", "solution"]


def mark(function: Callable[..., Any], name: str | None = None) -> Verdict:
    """Try a function on the inputs of its exercise, which has its name unless `name` is given."""
    return mark_function(find_exercise(name or getattr(function, "__name__", "")), function)


def check(function: Callable[..., Any], name: str | None = None) -> None:
    """Print whether a function solves its exercise, and if it does not, what may be wrong."""
    print(mark(function, name).message)


def check_number(name: str, number: Any) -> None:
    """Print whether a number answers the question `name`."""
    print(mark_number(find_question(name), number).message)


def answer(name: str) -> float:
    """The right answer to the question `name`."""
    return find_question(name).value


class _Listing(str):
    """Python code, which a notebook shows with its syntax coloured."""

    def _repr_markdown_(self) -> str:
        return f"```python\n{self}```"


def solution(name: str) -> str:
    """The code that solves the exercise `name`."""
    return _Listing(find_exercise(name).source)
