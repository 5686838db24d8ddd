"""A problem: a vectorized function with its box and, where known, its optimum."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .functions import Floats

Objective = Callable[..., ArrayLike]  # takes the point or points, then the user's own arguments


@dataclass(frozen=True, eq=False)
class Problem:
    """Call it with one point, or with shape (dimensions, candidates).

    `function` takes one point unless `vectorized`. `optimum` is the best value and `minimizer` a
    point that has it. `noise` is the width of a uniform number added to each value; within a run it
    follows the run's seed.
    """

    function: Objective
    bounds: Sequence[Sequence[float]] | Floats
    _: KW_ONLY
    name: str = ""
    optimum: float | None = None
    minimizer: Sequence[float] | Floats | None = None
    vectorized: bool = False
    maximize: bool = False
    noise: float = 0.0

    @property
    def dim(self) -> int:
        return len(self.bounds)

    def __call__(self, x: ArrayLike, *args: object) -> float | Floats:
        points = np.asarray(x, float)
        if points.ndim not in (1, 2) or len(points) != self.dim:
            raise InputError(
                f"{self.name or 'the problem'} takes shape ({self.dim},) or "
                f"({self.dim}, candidates), not {points.shape}"
            )
        evaluate = self.seeded(np.random.default_rng() if self.noise else None)
        values = np.asarray(evaluate(points.reshape(self.dim, -1), *args), float)
        return values if points.ndim == 2 else values.item()

    def seeded(self, rng: np.random.Generator | None) -> Objective:
        """The function on shape (dimensions, candidates), with its noise drawn from `rng`."""
        function = self.function if self.vectorized else self._one_by_one
        if rng is None or not self.noise:
            return function
        return lambda x, *args: np.add(function(x, *args), self.noise * rng.random(x.shape[1]))

    def _one_by_one(self, x: Floats, *args: object) -> list[Any]:
        return [self.function(point, *args) for point in x.T.copy()]
