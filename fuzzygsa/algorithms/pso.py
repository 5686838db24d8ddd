"""Particle swarm optimisation (PSO) with a global best."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import fuzzygsa as fg

FACTOR = {"range": (0, 100)}
WALLS = {
    "meaning": "What happens to a coordinate that leaves the search box: it is put on the "
    "boundary (clip), or back from it by a random share of its velocity (rebound).",
    "choices": ("clip", "rebound"),
}
SIZING = "Above 0, a run that is given no number of agents has 10 + sizing·√D, in D dimensions."


@dataclass(frozen=True)
class PSO(fg.Algorithm):
    """Global-best PSO (Kennedy and Eberhart 1995) with falling inertia (Shi and Eberhart 1998)."""

    name = "pso"
    parameters = {
        "inertia": fg.Parameter(
            "inertia weight w, which is the factor on the previous velocity",
            *(0, 2),
            per_agent=True,
            span=(0, 1),
            options=("inertia_start", "inertia_end"),
        ),
        "memory_pull": fg.Parameter(
            "cognitive factor c1 on the pull towards the particle's own best point",
            *(0, 4),
            per_agent=True,
            options=("c1",),
        ),
        "best_pull": fg.Parameter(
            "social factor c2 on the pull towards the swarm's best point",
            *(0, 4),
            per_agent=True,
            options=("c2",),
        ),
        "min_speed": fg.Parameter(
            "least speed in each coordinate, as a share of the box's width",
            *(0, 1),
            per_agent=True,
            span=(0, 0.01),
        ),
        "max_speed": fg.Parameter(
            "greatest speed in each coordinate, as a share of the box's width",
            *(0, 1),
            per_agent=True,
            span=(0, 0.5),
            options=("v_max",),
        ),
    }

    c1: float = field(default=2.0, metadata=FACTOR)
    c2: float = field(default=2.0, metadata=FACTOR)
    inertia_start: float = field(
        default=0.9, metadata=FACTOR | {"meaning": "The inertia weight at the start of the run."}
    )
    inertia_end: float = field(
        default=0.2, metadata=FACTOR | {"meaning": "The inertia weight at the end of the run."}
    )
    v_max: float = field(default=0.2, metadata=FACTOR)
    walls: str = field(default="clip", metadata=WALLS)
    sizing: float = field(default=0.0, metadata=FACTOR | {"meaning": SIZING})
    rules: str | fg.RuleBase | None = None

    def default_agents(self, dimensions: int, evaluations: float) -> int | None:
        return int(10 + self.sizing * math.sqrt(dimensions)) if self.sizing else None

    def defaults(self, progress: float) -> dict[str, float]:
        inertia = self.inertia_start + (self.inertia_end - self.inertia_start) * progress
        pulls = {"memory_pull": self.c1, "best_pull": self.c2}
        return {"inertia": inertia, **pulls, "min_speed": 0.0, "max_speed": self.v_max}

    def move(self, swarm: fg.parts.Swarm, parameters: Mapping[str, Any]) -> np.ndarray:
        x, v, box = swarm.positions, swarm.velocities, swarm.box
        factors = np.empty((len(self.parameters), swarm.agents, 1))
        for n, name in enumerate(self.parameters):
            factors[n] = parameters[name]
        draws, leader = swarm.rng.random((2, *swarm.x.shape)), int(swarm.best_fitness.argmin())
        has_left = _fly(x, v, swarm.best_positions, leader, factors, draws, box.low, box.high)
        if has_left and self.walls == "rebound":
            inside = np.minimum(np.maximum(x, box.low), box.high)
            return inside - (inside != x) * swarm.rng.random(swarm.x.shape).T * v
        return x


@fg.kernel
def _fly(
    x: np.ndarray,
    v: np.ndarray,
    bests: np.ndarray,
    leader: int,
    factors: np.ndarray,
    draws: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
) -> bool:
    """Move the particles in place, and say whether any has left the box. `factors` has the
    parameters in the order of their declaration."""
    inertia, memory_pull, best_pull = factors[0, :, 0], factors[1, :, 0], factors[2, :, 0]
    min_speed, max_speed, has_left = factors[3, :, 0], factors[4, :, 0], False
    for d in range(low.size):
        width = high[d] - low[d]
        for i in range(len(x)):
            step = inertia[i] * v[i, d]
            step += memory_pull[i] * draws[0, d, i] * (bests[i, d] - x[i, d])
            step += best_pull[i] * draws[1, d, i] * (bests[leader, d] - x[i, d])
            speed = max(min(abs(step), max_speed[i] * width), min_speed[i] * width)
            v[i, d] = math.copysign(speed, step)
            x[i, d] += v[i, d]
            has_left |= (x[i, d] < low[d]) | (x[i, d] > high[d])
    return has_left
