"""A user's callback, in either of SciPy's forms."""

import inspect
from collections.abc import Callable

from ..errors import InputError
from .result import Result


class Callback:
    """SciPy's two forms: `callback(intermediate_result)` and `callback(x, convergence)`."""

    def __init__(self, function: Callable[..., object]) -> None:
        if not callable(function):
            raise InputError(f"the callback must be a function, not {function!r:.80}")
        self.function = function
        try:
            signature = inspect.signature(function)
            self.by_name = set(signature.parameters) == {"intermediate_result"}
            self.takes_two = len(signature.parameters) > 1 or "*args" in str(signature)
        except ValueError:
            self.by_name = self.takes_two = False

    def stops(self, state: Result, progress: float) -> bool:
        try:
            if self.by_name:
                return bool(self.function(intermediate_result=state))
            return bool(
                self.function(state.x, progress) if self.takes_two else self.function(state)
            )
        except StopIteration:
            return True
