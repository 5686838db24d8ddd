"""A slice through the input space: one or two inputs vary, and the others are held."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError, check_choice, check_number
from .rulebase import Variable
from .shapes import Floats


@dataclass(frozen=True)
class Slice:
    axes: dict[str, Floats]
    held: dict[str, float]

    @classmethod
    def through(
        cls,
        inputs: Mapping[str, Variable],
        varied: Sequence[str | None] = (),
        at: Mapping[str, float] | None = None,
        size: int = 81,
    ) -> "Slice":
        """By default the first two inputs that `at` does not hold vary; the rest sit mid-range."""
        at, names = at or {}, [name for name in varied if name is not None]
        for name in (*names, *at):
            check_choice("input", name, inputs)
        for name, value in at.items():
            check_number(name, value)
        if len(set(names)) < len(names):
            raise InputError("a surface needs two different inputs")
        free = [name for name in inputs if name not in at] or list(inputs)
        names = list(dict.fromkeys(names + free))[:2]
        size = size if len(names) == 2 else 401
        return cls(
            {name: np.linspace(inputs[name].low, inputs[name].high, size) for name in names},
            {name: at.get(name, v.middle) for name, v in inputs.items() if name not in names},
        )

    def points(self) -> dict[str, Floats | float]:
        """With two inputs, the first runs along the columns."""
        return {**dict(zip(self.axes, np.meshgrid(*self.axes.values()), strict=True)), **self.held}
