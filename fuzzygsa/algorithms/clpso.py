"""Comprehensive learning particle swarm optimisation (CLPSO)."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import fuzzygsa as fg

MAX_IDLE_MOVES = 100  # in a row, after each of which every particle is outside the box
VARIANT = 'Whose settings are used: those of the authors\' "code", or of their "paper".'
PULL = "The factor on the pull to the exemplar."
V_MAX = "The largest velocity, as a share of the width of the search box."


@dataclass(unsafe_hash=True)
class CLPSO(fg.Algorithm):
    """CLPSO (Liang et al. 2006), with all particles updated together."""

    name = "clpso"
    boundary = "skip"

    variant: str = field(
        default="code", metadata={"meaning": VARIANT, "choices": ("code", "paper")}
    )
    c: float = field(default=1.49445, metadata={"meaning": PULL, "range": (0.01, 100)})
    v_max: float = field(default=0.2, metadata={"meaning": V_MAX, "range": (1e-6, 100)})

    def validate(self, agents: int) -> None:
        if agents < 3:
            raise fg.InputError("clpso needs at least 3 agents")

    @property
    def gap(self) -> int:
        """The iterations without improvement after which a particle takes new exemplars."""
        return 7 if self.variant == "paper" else 5

    def learning_rates(self, agents: int) -> np.ndarray:
        """Pc: each particle's chance, per dimension, to learn from another."""
        s = np.linspace(0, 1, agents)
        if self.variant == "paper":
            return 0.05 + 0.45 * np.expm1(10 * s) / math.expm1(10)
        return 0.5 * np.expm1(5 * s) / math.expm1(5)

    def start(self, swarm: fg.parts.Swarm) -> None:
        self.exemplars = np.zeros((swarm.dimensions, swarm.agents), int)
        self.waited = np.full(swarm.agents, self.gap)
        self.inside: Any = np.zeros(swarm.agents, bool)  # the box, after the latest move

    def move(self, swarm: fg.parts.Swarm, parameters: Mapping[str, Any]) -> np.ndarray:
        x, box, is_paper = swarm.positions, swarm.box, self.variant == "paper"
        self.waited += self.inside & ~swarm.improved
        if is_paper and swarm.age > 1:
            self.waited[swarm.improved] = 0
        inertia = 0.9 + ((0.4 if is_paper else 0.2) - 0.9) * swarm.progress
        limit = self.v_max * box.width
        for _ in range(MAX_IDLE_MOVES):
            if (due := np.flatnonzero(self.waited >= self.gap)).size:
                self.choose_exemplars(swarm, due)
            targets = np.take_along_axis(swarm.best_positions.T, self.exemplars, axis=1).T
            pull = self.c * swarm.rng.random(x.T.shape).T * (targets - x)
            swarm.velocities = np.minimum(
                np.maximum(inertia * swarm.velocities + pull, -limit), limit
            )
            x = x + swarm.velocities
            self.inside = ((x >= box.low) & (x <= box.high)).all(axis=1)
            if self.inside.any():
                return x
        self.inside = ~self.inside
        return x.clip(box.low, box.high)

    def choose_exemplars(self, swarm: fg.parts.Swarm, due: np.ndarray) -> None:
        rng, shape = swarm.rng, (swarm.dimensions, due.size)
        one, other = (due + rng.integers(1, swarm.agents, (2, *shape))) % swarm.agents
        winners = np.where(swarm.best_fitness[one] < swarm.best_fitness[other], one, other)
        learns = rng.random(shape) < _rates(self, swarm.agents)[due]
        alone = np.flatnonzero(~learns.any(axis=0))
        learns[rng.integers(swarm.dimensions, size=alone.size), alone] = True
        self.exemplars[:, due] = np.where(learns, winners, due)
        self.waited[due] = 0


_rates = functools.lru_cache(16)(CLPSO.learning_rates)
