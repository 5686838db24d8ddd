"""A problem: a vectorized function with its box and, where known, its optimum."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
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


@dataclass(frozen=True, eq=False)
class Moved:
    """A function whose optimum has gone from `old` to `new`, and has been turned about it.

    With `walls`, a point that maps outside the original box is valued at the nearest wall plus a
    penalty, because some functions fall below their optimum out there.
    """

    function: Objective
    old: Floats
    new: Floats
    rotation: Floats | None
    walls: Floats | None

    def __call__(self, x: Floats) -> ArrayLike:
        offsets = x - self.new[:, None]
        z = self.old[:, None] + (offsets if self.rotation is None else self.rotation @ offsets)
        if self.walls is None:
            return self.function(z)
        inside = np.clip(z, self.walls[:, :1], self.walls[:, 1:])
        return self.function(inside) + ((z - inside) ** 2).sum(axis=0) / 100


def moved(problem: Problem, shift: float, rotate: bool, *, walled: bool) -> Problem:
    """The problem with its optimum elsewhere in the same box. The move is the same every time."""
    if problem.minimizer is None or problem.maximize:
        raise InputError(f"{problem.name} cannot be shifted or rotated: it has no known minimizer")
    box, old = np.array(problem.bounds, float), np.array(problem.minimizer, float)
    # RandomState, unlike Generator, promises the same numbers in every NumPy version.
    numbers = np.random.RandomState([problem.dim, 2020])
    step = numbers.uniform(-1, 1, problem.dim) * shift * (box[:, 1] - box[:, 0]) / 2
    leaves = (old + step < box[:, 0]) | (old + step > box[:, 1])
    new = np.clip(old + np.where(leaves, -step, step), box[:, 0], box[:, 1])
    rotation = None
    if rotate:
        q, r = np.linalg.qr(numbers.standard_normal((problem.dim, problem.dim)))
        rotation = q * np.sign(np.diag(r))
    function = Moved(problem.seeded(None), old, new, rotation, box if walled else None)
    return replace(problem, function=function, minimizer=new, vectorized=True)
