"""The axes along which forces and random factors act: the box's, or the swarm's own."""

import numpy as np

from ..jit import Floats
from .swarm import Swarm

View = tuple[Floats, Floats, Floats]  # positions, velocities and the agents' own best points

MIN_VARIANCE = 1e-16  # of the mean variance; an axis never shrinks to nothing


class BoxAxes:
    STATE: tuple[str, ...] = ()

    def view(self, swarm: Swarm) -> View:
        return swarm.x, swarm.v, swarm.memory

    def velocities(self, view: View) -> Floats:
        """The view's velocities, back in the box's axes."""
        return view[1]


class Axes(BoxAxes):
    """The swarm's principal axes, in which a tilted valley looks like a round bowl.

    `into` turns offsets onto the axes and evens out their spreads; `back` undoes it.

    The shape is a running mean of the points' covariance. Its size is taken out, so that G keeps
    its meaning as the length of a step.
    """

    STATE = ("shape", "into", "back", "change")

    def __init__(self, dimensions: int, agents: int, rate: float) -> None:
        self.rate = min(rate * agents / dimensions**2, 1.0)  # the shape has D² unknowns
        self.shape = self.into = self.back = np.eye(dimensions)
        self.change = 0.0

    def view(self, swarm: Swarm) -> View:
        """Seen from the best point, after learning from this iteration."""
        self.learn(swarm.elite_offsets())
        into, origin = self.into, swarm.best_position[:, None]
        return into @ (swarm.x - origin), into @ swarm.v, into @ (swarm.memory - origin)

    def velocities(self, view: View) -> Floats:
        return self.back @ view[1]

    def learn(self, offsets: Floats) -> None:
        """Take in points, given as offsets from their centre."""
        size = abs(offsets).max()
        if size == 0:
            return
        covariance = (offsets / size) @ (offsets.T / size)
        covariance *= len(covariance) / covariance.trace()
        self.shape = self.shape + self.rate * (covariance - self.shape)
        self.change += self.rate
        if self.change >= 0.05:  # the decomposition costs D³, so it waits for a real change
            variances, directions = np.linalg.eigh(self.shape)
            spreads = np.sqrt(np.maximum(variances, MIN_VARIANCE))
            self.into, self.back = (directions / spreads).T, directions * spreads
            self.change = 0.0
