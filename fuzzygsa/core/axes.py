"""The swarm's own principal axes, in which a tilted valley looks like a round bowl."""

import numpy as np

from ..jit import Floats

MIN_VARIANCE = 1e-16  # of the mean variance; an axis never shrinks to nothing


class Axes:
    """`into` turns offsets onto the axes and evens out their spreads; `back` undoes it.

    The shape is a running mean of the points' covariance. Its size is taken out, so that G keeps
    its meaning as the length of a step.
    """

    def __init__(self, dimensions: int, agents: int, rate: float) -> None:
        self.rate = min(rate * agents / dimensions**2, 1.0)  # the shape has D² unknowns
        self.shape = self.into = self.back = np.eye(dimensions)
        self._change = 0.0

    def learn(self, offsets: Floats) -> None:
        """Take in points, given as offsets from their centre."""
        size = abs(offsets).max()
        if size == 0:
            return
        covariance = (offsets / size) @ (offsets.T / size)
        covariance *= len(covariance) / covariance.trace()
        self.shape = self.shape + self.rate * (covariance - self.shape)
        self._change += self.rate
        if self._change >= 0.05:  # the decomposition costs D³, so it waits for a real change
            variances, directions = np.linalg.eigh(self.shape)
            spreads = np.sqrt(np.maximum(variances, MIN_VARIANCE))
            self.into, self.back = (directions / spreads).T, directions * spreads
            self._change = 0.0
