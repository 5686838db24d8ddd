"""All that is asked of the user's functions at a point, as one callable that can go to a worker."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from . import answers
from .constraints import Constraint, breaches
from .functions import Floats
from .space import Params

Answer = float | Floats


@dataclass(frozen=True)
class Call:
    """Gives the objective's value; with constraints, that value followed by their `breaches`.
    A vectorized call takes a column a point, and gives a value or a row for each."""

    function: Callable[..., object]
    args: tuple[object, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    vectorized: bool = False

    def __call__(self, x: Floats | Params) -> Answer:
        answer = self.function(x.copy() if self.constraints else x, *self.args)
        if self.vectorized and isinstance(x, np.ndarray):
            found = answers.values(answer, x.shape[1])
            if not self.constraints:
                return found
            return np.column_stack((found, breaches(self.constraints, x, self.args).T))
        value = answers.number(answer)
        return (
            np.append(value, breaches(self.constraints, x, self.args))
            if self.constraints
            else value
        )
