"""Kernels as plain Python, under NUMBA_DISABLE_JIT=1, which debuggers and coverage tools need."""

import functools
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

import numpy as np

_is_inside: ContextVar[bool] = ContextVar("is_inside", default=False)


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """As in compiled code, a division by 0 or an overflow neither raises nor warns, and a caller in
    Python receives Python's numbers."""

    @functools.wraps(function)
    def call(*args: object, **named: object) -> Any:
        numbers = [np.float64(arg) if type(arg) is float else arg for arg in args]
        if _is_inside.get():
            return function(*numbers, **named)
        token = _is_inside.set(True)
        try:
            with np.errstate(all="ignore"):
                return _unboxed(function(*numbers, **named))
        finally:
            _is_inside.reset(token)

    return call


def _unboxed(value: object) -> object:
    if type(value) is tuple:
        return tuple(map(_unboxed, value))
    return value.item() if isinstance(value, np.generic) else value
