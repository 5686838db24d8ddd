"""The one place that turns what a user's function returns into numbers that we own."""

import numpy as np
from numpy import ndarray

from ..errors import InputError
from .functions import Floats

_FLOAT = np.dtype(float)
_VECTORIZED = " (a vectorized objective receives shape (dimensions, candidates))"


class FormError(InputError):
    """A function's answers have the wrong form. That is no failure at one point, to be skipped."""


def numbers(answer: object, subject: str = "the objective") -> Floats:
    """A new array, so that a function may reuse its own. What is masked or missing is NaN."""
    if type(answer) is np.ndarray and answer.dtype == _FLOAT:
        return answer.copy()
    if isinstance(answer, list | tuple):  # NumPy would drop the masks, and refuse mixed shapes
        if all(isinstance(own, float) for own in answer):
            return np.array(answer, float)
        parts = [numbers(own, subject) for own in answer]
        if all(part.size == 1 for part in parts):
            return np.array([part.item() for part in parts])
        if len({part.shape for part in parts}) == 1:
            return np.array(parts)
        return np.concatenate([part.ravel() for part in parts])
    if isinstance(answer, np.ma.MaskedArray):
        if np.ma.is_masked(answer) and answer.mask.all():
            return np.full(answer.shape, np.nan)
        return np.where(np.ma.getmaskarray(answer), np.nan, numbers(answer.filled(0), subject))
    try:
        array = np.asarray(answer.detach() if hasattr(answer, "detach") else answer)  # a tensor
        if array.dtype.kind in "biuf":
            with np.errstate(over="ignore"):  # a long double beyond our range is infinite
                return array.astype(float)
        if array.dtype.kind == "O":
            return np.reshape([_plain(own) for own in array.flat], array.shape)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{subject} must give real numbers, not {answer!r:.80}")


def _plain(value: object) -> float:
    if value is np.ma.masked or type(value).__name__ == "NAType":  # the latter is pandas'
        return np.nan
    if isinstance(value, str | bytes | complex):
        raise TypeError
    try:
        return float(value.item() if isinstance(value, np.ndarray) else value)  # type: ignore[arg-type]
    except OverflowError:
        return np.inf


def number(answer: object) -> float:
    """The objective's value at one point."""
    if isinstance(answer, float) or (type(answer) is int and abs(answer) < 1e308):
        return float(answer)
    array = numbers(answer)
    if array.size != 1:
        raise FormError(f"the objective must give one real number a point, not {answer!r:.80}")
    return array.item()


def values(answer: object, count: int, hint: str = _VECTORIZED) -> Floats:
    """The objective's values at `count` points."""
    if type(answer) is ndarray and answer.dtype is _FLOAT and answer.shape == (count,):
        return answer.copy()
    array = numbers(answer)
    if array.size != count or max(array.shape, default=1) != count:
        got = f"got shape {array.shape}{hint}"
        raise FormError(f"expected {count} values, one for each point, but {got}")
    return array.ravel()
