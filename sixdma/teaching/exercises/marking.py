"""Mark a reader's function or number, and name the mistake if it is a usual one."""

import inspect
import math
import numbers
import re
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sixdma.teaching.exercises.results import agree, difference, written
from sixdma.teaching.exercises.tasks import Cases, Exercise, Question

_MAX_INPUT = 150  # characters
#: What to do about NumPy's errors, by words of theirs.
_ADVICE = {
    "core dimension|broadcast|not aligned": "The arrays' shapes do not fit. Print each .shape.",
    "read-only": "That array must not be changed. Work on its .copy().",
}


class Verdict(NamedTuple):
    """Whether an answer is right, and what to tell the reader."""

    passed: bool
    message: str


def _not_yet(*lines: str) -> Verdict:
    return Verdict(False, "Not yet. " + "\n".join(filter(None, lines)))


def _copied(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """Arguments that a function may change. The model's own types are read-only already."""
    return tuple(x.copy() if isinstance(x, np.ndarray) else x for x in arguments)


class _Failure(NamedTuple):
    """An exception in a reader's function: its type, where it happened, and what may mend it."""

    kind: type
    text: str
    advice: str


def _failure(error: Exception, function: Callable[..., Any]) -> _Failure:
    file = getattr(getattr(function, "__code__", None), "co_filename", None)
    own = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
    if own:
        place = f"your function fails on line {own[-1].lineno}:\n    {own[-1].line}".rstrip()
    else:
        place = "your function cannot be called. Keep its arguments as they were given."
    advice = next((text for words, text in _ADVICE.items() if re.search(words, str(error))), "")
    return _Failure(type(error), f"{place}\n{type(error).__name__}: {error}", advice)


def _outcome(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """What a function returns, or how it fails."""
    try:
        with np.errstate(all="ignore"):
            return function(*arguments)
    except Exception as error:
        return _failure(error, function)


def _same(one: Any, other: Any, within: float) -> bool:
    """Whether two outcomes are the same result, or the same kind of failure."""
    if isinstance(one, _Failure) or isinstance(other, _Failure):
        return getattr(one, "kind", None) is getattr(other, "kind", None)
    return agree(one, other, within)


def _call(exercise: Exercise, arguments: tuple[Any, ...]) -> str:
    """A sentence with the arguments, if they are short enough to work by hand."""
    if not all(isinstance(x, numbers.Number | np.ndarray) for x in arguments):
        return ""
    named = zip(inspect.signature(exercise.solution).parameters, arguments, strict=False)
    listed = ", ".join(f"{name} = {written(x)}" for name, x in named)
    return f"The input was {listed}." if len(listed) <= _MAX_INPUT else ""


def _named_slip(exercise: Exercise, cases: Cases, outcomes: dict[str, Any], first: str) -> str:
    """A sentence on the usual mistake that gives all of the reader's results, if there is one."""
    order = sorted(cases, key=lambda label: label != first)  # most slips differ there already
    for slip in exercise.slips:
        wrong = exercise.with_slip(slip)
        theirs = ((label, _outcome(wrong, _copied(cases[label]))) for label in order)
        if all(_same(outcomes[label], result, exercise.within) for label, result in theirs):
            return f"That is what one gets when {slip.cause}."
    return ""


def _first_fault(exercise: Exercise, cases: Cases, outcomes: dict[str, Any]) -> Verdict | None:
    """The verdict on the first case with a wrong outcome, if there is one."""
    faults: dict[str, tuple[str, str]] = {}
    for label, yours in outcomes.items():
        if isinstance(yours, _Failure):
            faults[label] = yours.text, yours.advice
        elif not agree(yours, right := exercise.solution(*_copied(cases[label])), exercise.within):
            what, relation = difference(yours, right, exercise.within, exercise.authority)
            faults[label] = f"you return {what}.", relation
    if not faults:
        return None
    label, (text, advice) = next(iter(faults.items()))
    if "times the right" in advice and any(
        other not in ("", advice) for _, other in faults.values()
    ):
        advice = ""  # a factor that holds for one input only is chance
    cause = _named_slip(exercise, cases, outcomes, label) or advice
    return _not_yet(f"{label}, {text}", cause, _call(exercise, cases[label]))


def mark_function(exercise: Exercise, function: Callable[..., Any]) -> Verdict:
    """Try a function on every case, and report the first on which it is wrong."""
    cases = exercise.cases()
    given = {label: _copied(arguments) for label, arguments in cases.items()}
    outcomes = {label: _outcome(function, arguments) for label, arguments in given.items()}
    if all(outcome is None for outcome in outcomes.values()):
        return _not_yet(
            f"`{exercise.name}` returns nothing. Put your code in place of the three dots, "
            "and end it with `return`."
        )
    if fault := _first_fault(exercise, cases, outcomes):
        return fault
    names = inspect.signature(exercise.solution).parameters
    for label, arguments in cases.items():
        for name, before, after in zip(names, arguments, given[label], strict=False):
            if isinstance(before, np.ndarray) and not np.array_equal(before, after):
                return _not_yet(
                    f"The result is right, but your function changes its argument `{name}`, "
                    "which the caller still needs. An operator such as `+=` does that, and so does "
                    f"assigning to an entry. Begin with `{name} = {name}.copy()`."
                )
    return Verdict(True, f"✓ Correct. `{exercise.name}` is right on all {len(cases)} inputs.")


class Reply(NamedTuple):
    """The verdict on any number from `low` to `high`."""

    low: float
    high: float
    verdict: Verdict


def replies(question: Question) -> list[Reply]:
    """The verdicts on a question. The first that fits a number applies, and the last fits all."""

    def near(value: float, within: float, verdict: Verdict) -> Reply:
        margin = within * abs(value) + 1e-9
        return Reply(value - margin, value + margin, verdict)

    value, within = question.value, question.within
    return [
        near(value, within, Verdict(True, f"✓ Correct. The book's answer is {written(value)}.")),
        *(
            near(wrong, within, _not_yet(f"That is what one gets when {cause}."))
            for wrong, cause in question.slips.items()
        ),
        near(-value, within, _not_yet("The size is right, but the sign is not.")),
        near(value, 0.1, _not_yet("That is close. Work with more digits, and give three.")),
        Reply(-math.inf, math.inf, _not_yet("Check each step of your calculation.")),
    ]


def mark_number(question: Question, number: Any) -> Verdict:
    """Compare a number with the answer, and with those of the usual mistakes."""
    value = np.real_if_close(number)
    if value.ndim or value.dtype.kind not in "iuf" or np.isnan(value):
        unit = f", in {question.unit}" if question.unit else ""
        return _not_yet(f"{question.label}{unit}: put one real number in place of the three dots.")
    return next(r.verdict for r in replies(question) if r.low <= float(value) <= r.high)
