"""The box that a method searches."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from ..jit import Floats, lean_kernel


@dataclass(frozen=True, eq=False)
class Box:
    low: Floats
    high: Floats

    @functools.cached_property
    def width(self) -> Floats:
        (width := self.high - self.low).flags.writeable = False
        return width

    @functools.cached_property
    def diagonal(self) -> float:
        return math.hypot(*self.width.tolist())

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        return self.from_unit(rng.random((count, self.low.size)).T)

    def clip(self, x: Floats) -> Floats:
        _map(np.ascontiguousarray(x), self.low, self.high, False, points := np.empty(x.shape))
        return points

    def from_unit(self, shares: Floats) -> Floats:
        _map(np.ascontiguousarray(shares), self.low, self.high, True, x := np.empty(shares.shape))
        return x

    def to_unit(self, x: Floats) -> Floats:
        """Each coordinate as a share of its side; 0 on a side of no length."""
        width = self.width
        return np.ascontiguousarray(((x.T - self.low) / np.where(width > 0, width, 1)).T)


@lean_kernel
def _map(x: Floats, low: Floats, high: Floats, are_shares: bool, points: Floats) -> None:
    """Points, or shares of the sides, as points within the box."""
    for d in range(len(x)):
        lower, upper = low[d], high[d]
        origin, width = (lower, upper - lower) if are_shares else (0.0, 1.0)
        for i in range(x.shape[1]):
            points[d, i] = min(max(origin + x[d, i] * width, lower), upper)
