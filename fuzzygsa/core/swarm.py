"""The state of a swarm, with the little history that signals are computed from."""

import math
from typing import Any

import numpy as np

from ..jit import Floats
from . import kernels
from .protocol import Start
from .stream import new_stream


class Swarm:
    """What signals and operators read. Lower fitness is better; +inf marks a bad value.

    `positions` and `velocities` have a row per agent. They are views of `x` and `v`, which have
    the kernels' layout. `best`, `mean` and `worst` sum up this iteration's finite values.
    """

    def __init__(self, start: Start, gravity: float = math.nan) -> None:
        self.box, self.clock, self.rng = start.box, start.clock, start.rng
        self.stream = new_stream(start.rng)
        self.dimensions, self.agents = start.x.shape
        self.x = start.x.copy()
        self.v = np.zeros_like(self.x)
        self.fitness = self.previous_fitness = np.full(self.agents, np.inf)
        self.memory, self.memory_fitness = self.x.copy(), self.fitness.copy()
        self.best = self.mean = self.worst = math.nan
        self.previous_best = self.previous_mean = math.nan
        self.mean_of_bests, self._bests = 0.0, 0
        self.stall = 0

        # Set by each step, before the forces are computed.
        self.gravity, self.kbest = gravity, self.agents
        self.order, self.masses = np.arange(self.agents), np.zeros(self.agents)

        self.notes: dict[Any, Any] = {}  # where frozen parts keep what belongs to one run

    @property
    def positions(self) -> Floats:
        return self.x.T

    @property
    def velocities(self) -> Floats:
        return self.v.T

    @property
    def progress(self) -> float:
        return self.clock.progress

    @property
    def best_position(self) -> Floats:
        """The best point that the swarm has found."""
        return self.memory[:, self.memory_fitness.argmin()]

    def take_stock(self) -> None:
        """Bring the memory and the summaries up to date, once this iteration's values are in."""
        self.previous_best, self.previous_mean = self.best, self.mean
        self.best, self.mean, self.worst, _, is_record = kernels.survey(
            self.x, self.fitness, self.memory, self.memory_fitness
        )
        self.stall = 0 if is_record else self.stall + 1
        if self.best < math.inf:
            self._bests += 1
            self.mean_of_bests += self.best / self._bests - self.mean_of_bests / self._bests
