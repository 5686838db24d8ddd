"""Differential evolution (DE) that rules can steer."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

import fuzzygsa as fg


@dataclass(frozen=True)
class ClassicDE(fg.Algorithm):
    """DE/rand/1/bin (Storn and Price 1997). The population is the agents' own best points."""

    name = "classic-de"
    greedy = True
    parameters = {
        "mutation": fg.Parameter("factor F on the difference vector", 0, 2, per_agent=True),
        "recombination": fg.Parameter("crossover probability CR", 0, 1, per_agent=True),
    }

    mutation: float = 0.5
    recombination: float = 0.9

    def validate(self, agents: int) -> None:
        if agents < 4:
            raise fg.InputError("classic-de needs at least 4 agents")

    def move(self, swarm: fg.parts.Swarm, parameters: Mapping[str, Any]) -> np.ndarray:
        rng, box, agents = swarm.rng, swarm.box, swarm.agents
        others, draws = swarm.others(3), rng.random(swarm.x.shape)
        sure: Any = rng.integers(swarm.dimensions, size=agents)  # a coordinate that must cross
        factors, trials = np.empty((2, agents, 1)), np.empty(swarm.positions.shape)
        factors[0], factors[1] = parameters["mutation"], parameters["recombination"]
        if _cross(swarm.best_positions, others, draws, sure, factors, box.low, box.high, trials):
            is_outside = (trials < box.low) | (trials > box.high)
            np.putmask(trials, is_outside, swarm.random_positions(agents))
        return trials


@fg.kernel
def _cross(
    parents: np.ndarray,
    others: np.ndarray,
    draws: np.ndarray,
    sure: np.ndarray,
    factors: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    trials: np.ndarray,
) -> bool:
    """Fill in the trial points, and say whether any lies outside the box."""
    has_left = False
    for i in range(len(parents)):
        base, plus, minus = others[0, i], others[1, i], others[2, i]
        mutation, recombination = factors[0, i, 0], factors[1, i, 0]
        for d in range(low.size):
            mutant = parents[base, d] + mutation * (parents[plus, d] - parents[minus, d])
            crosses = (recombination > draws[d, i]) | (d == sure[i])
            trials[i, d] = mutant if crosses else parents[i, d]
            has_left |= (trials[i, d] < low[d]) | (trials[i, d] > high[d])
    return has_left
