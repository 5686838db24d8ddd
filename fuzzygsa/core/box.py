"""The search box: reading bounds, drawing the first swarm, and the rules at its walls."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..jit import Floats

BOUNDARIES = ("redraw", "clip", "reflect", "absorb")  # in the order of the kernel's constants
MAX_BOUND = 1e150  # squared distances must not overflow


@dataclass(frozen=True, eq=False)
class Box:
    low: Floats
    high: Floats

    @classmethod
    def parse(cls, bounds: object) -> "Box":
        """From (low, high) pairs or a `scipy.optimize.Bounds`."""
        if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
            bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
        try:
            pairs = np.array(bounds, float)
        except (TypeError, ValueError, OverflowError):
            pairs = np.empty(0)
        if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
            raise InputError(f"bounds must be a (low, high) pair per dimension, not {bounds!r:.80}")
        for d, (low, high) in enumerate(pairs):
            subject = f"the bounds of dimension {d} (counted from 0), ({low:g}, {high:g}),"
            if not (abs(low) <= MAX_BOUND and abs(high) <= MAX_BOUND):
                raise InputError(f"{subject} must be finite and within ±{MAX_BOUND:g}")
            if low > high:
                raise InputError(f"{subject} have the lower one above the upper one")
        return cls(pairs[:, 0].copy(), pairs[:, 1].copy())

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

    def check_point(self, point: ArrayLike) -> Floats:
        try:
            x = np.array(point, float)
        except (TypeError, ValueError, OverflowError):
            x = np.empty(0)
        if x.shape != self.low.shape:
            raise InputError(f"x0 must be {self.low.size} numbers, not {point!r:.80}")
        if (outside := np.flatnonzero(~((self.low <= x) & (x <= self.high)))).size:
            raise InputError(f"x0 lies outside the bounds in dimension {outside[0]}")
        return x
