"""What describes an exercise: a function to write, or a number to find."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

#: The arguments of each trial, by a phrase that opens a sentence, such as "On the running example".
Cases = dict[str, tuple[Any, ...]]


class Slip(NamedTuple):
    """A usual mistake, as an edit of the solution: the text `right` becomes `wrong`.

    `cause` completes the sentence "That is what one gets when ...".
    """

    right: str
    wrong: str
    cause: str


@dataclass(frozen=True)
class Exercise:
    """A function for the reader to write.

    Parameters
    ----------
    solution : a function that is right. The exercise has its name.
    authority : what gives the right value, as a message names it, such as "(15)"
    cases : makes the trials, the simplest first
    slips : the mistakes that the check can name
    arguments, hint : plain text for "Let me write it", if the function is one of a chapter's own
    within : the tolerance, relative to the largest entry of the right result
    """

    solution: Callable[..., Any]
    authority: str
    cases: Callable[[], Cases]
    slips: Sequence[Slip]
    arguments: str = ""
    hint: str = ""
    within: float = 1e-6

    @property
    def name(self) -> str:
        return self.solution.__name__

    @property
    def source(self) -> str:
        return inspect.getsource(self.solution)

    def with_slip(self, slip: Slip) -> Callable[..., Any]:
        """The function of a reader who makes this mistake, and no other."""
        names = dict(inspect.unwrap(self.solution).__globals__)
        exec(self.source.replace(slip.right, slip.wrong), names)
        return names[self.name]


@dataclass(frozen=True)
class Question:
    """A number for the reader to find.

    Parameters
    ----------
    name : the question's key, such as "setup-snr"
    label, unit : the plain text before and after the reader's number
    value : the right answer, in that unit
    slips : the values of usual mistakes. Each text completes "That is what one gets when ...".
    within : the tolerance, relative to the value
    """

    name: str
    label: str
    unit: str
    value: float
    slips: dict[float, str] = field(default_factory=dict)
    within: float = 0.015
