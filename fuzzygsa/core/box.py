"""The box that a method searches."""

from dataclasses import dataclass

import numpy as np

from ..jit import Floats


@dataclass(frozen=True, eq=False)
class Box:
    low: Floats
    high: Floats

    @property
    def width(self) -> Floats:
        return self.high - self.low

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        return self.from_unit(rng.random((count, self.low.size)).T)

    def clip(self, x: Floats) -> Floats:
        return np.ascontiguousarray(np.minimum(np.maximum(x.T, self.low), self.high).T)

    def from_unit(self, shares: Floats) -> Floats:
        return self.clip((self.low + shares.T * self.width).T)

    def to_unit(self, x: Floats) -> Floats:
        """Each coordinate as a share of its side; 0 on a side of no length."""
        width = self.width
        return np.ascontiguousarray(((x.T - self.low) / np.where(width > 0, width, 1)).T)
