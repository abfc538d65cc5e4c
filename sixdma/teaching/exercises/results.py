"""Compare a reader's result with the right one, and put the difference into words."""

import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np

#: Of an array with more characters than this, a message shows only the first wrong entry.
_MAX_PRINTED = 64
_ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth"]


class FormError(Exception):
    """The result has another type or shape than the right one. The text follows "you return"."""


def written(value: Any, digits: int = 4) -> str:
    """Numbers on one line, as one would type them. Rounding errors are written as zeros."""
    array = np.asarray(value, complex)
    zero = 1e-13 * max(0.1, np.abs(array[np.isfinite(array)]).max(initial=0))

    def text(x: np.ndarray) -> str:
        if x.ndim:
            return f"[{', '.join(map(text, x))}]"
        real, imaginary = (0 if abs(part) < zero else float(part) for part in (x.real, x.imag))
        return f"{complex(real, imaginary) if imaginary else real:.{digits}g}"

    return text(array)


def _pairs(yours: Any, right: Any, part: str = "") -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Each array of the right result with the reader's, and words for its place in the result."""
    if dataclasses.is_dataclass(right):
        if not isinstance(yours, type(right)):
            raise FormError(f"a {type(yours).__name__}{part}, and not a {type(right).__name__}")
        for name, value in vars(right).items():
            if isinstance(value, np.ndarray):
                yield from _pairs(getattr(yours, name), value, f" as `{name}`")
    elif isinstance(right, tuple):
        is_sequence = isinstance(yours, tuple | list) or np.ndim(yours) > 0
        if (count := len(yours) if is_sequence else 1) != len(right):
            values = "one value" if count == 1 else f"{count} values"
            raise FormError(f"{values}, and the function must return {len(right)}")
        for ordinal, one, other in zip(_ORDINALS, yours, right, strict=False):
            yield from _pairs(one, other, f" as the {ordinal} value")
    else:
        try:
            if yours is None or isinstance(yours, str):  # NumPy would convert these
                raise TypeError
            array = np.asarray(yours, complex)
        except (TypeError, ValueError):
            raise FormError(f"a {type(yours).__name__}{part}, and not numbers") from None
        yield part, array, np.asarray(right, complex)


def _entries_close(yours: np.ndarray, right: np.ndarray, within: float) -> np.ndarray:
    scale = np.abs(right[np.isfinite(right)]).max(initial=0)
    return np.isclose(yours, right, 0, within * scale + 1e-12, equal_nan=True)


def _close(yours: np.ndarray, right: np.ndarray, within: float) -> bool:
    return yours.shape == right.shape and bool(_entries_close(yours, right, within).all())


def agree(yours: Any, right: Any, within: float) -> bool:
    """Whether two results have the same form and the same values."""
    try:
        return all(_close(one, other, within) for _, one, other in _pairs(yours, right))
    except FormError:
        return False


def _relation(yours: np.ndarray, right: np.ndarray, within: float) -> str:
    """A sentence on how two arrays are related, if they are in a simple way."""
    if not np.isfinite(yours).all():
        return "Look for a division by zero, or for the root or logarithm of a negative number."
    for name, changed in [
        ("negative", -right),
        ("complex conjugate", right.conj()),
        ("transpose", right.T),
        ("conjugate transpose", right.conj().T),
    ]:
        if _close(yours, changed, within):
            return f"Yours is the {name} of the right result."
    if yours.shape == right.shape and np.count_nonzero(right) > 1 and yours.any():
        factor = np.vdot(right, yours) / np.vdot(right, right)
        if _close(yours, factor * right, within):
            return f"Yours is {written(factor)} times the right result."
    if _close(np.sort(yours.round(9), axis=None), np.sort(right.round(9), axis=None), within):
        return "Yours has the right values, but in another order or shape."
    if _close(right.real, right, within) and not _close(yours.real, yours, within):
        return "Yours is complex, but the right result is real. Is an abs() or a conjugate missing?"
    if yours.ndim == right.ndim == 1 and len(yours) != len(right):
        common = min(len(yours), len(right))
        for i in np.flatnonzero(~_entries_close(yours[:common], right[:common], within))[:1]:
            both = f"{written(yours[i])}, not {written(right[i])}"
            return f"Entry [{i}] is the first that differs: {both}."
    return ""


def difference(yours: Any, right: Any, within: float, authority: str) -> tuple[str, str]:
    """What differs, in words that follow "you return", and a sentence on how, if there is one."""
    try:
        wrong = [pair for pair in _pairs(yours, right) if not _close(*pair[1:], within)]
    except FormError as error:
        return str(error), ""
    part, one, other = min(wrong, key=lambda pair: pair[2].ndim)  # the easiest to read
    relation = _relation(one, other, within)
    if one.shape != other.shape:
        forms = [f"the shape {x.shape}" if x.ndim else "one number" for x in (one, other)]
        return f"{forms[0]}{part}, and {authority} gives {forms[1]}", relation
    if max(len(written(one)), len(written(other))) > _MAX_PRINTED:
        first = np.argwhere(~_entries_close(one, other, within))[0].tolist()
        one, other, part = one[*first], other[*first], f"{part} at entry {first}"
    digits = 4 if written(one) != written(other) else 9
    return f"{written(one, digits)}{part}, and {authority} gives {written(other, digits)}", relation
