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
        rng, parents, box = swarm.rng, swarm.best_positions.copy(), swarm.box
        base, plus, minus = parents.take(swarm.others(3), axis=0)
        mutants = base + parameters["mutation"] * (plus - minus)
        crosses = parameters["recombination"] > rng.random(parents.T.shape).T
        crosses[np.arange(swarm.agents), rng.integers(swarm.dimensions, size=swarm.agents)] = True
        np.putmask(trials := parents, crosses, mutants)
        if np.count_nonzero(is_outside := (trials < box.low) | (trials > box.high)):
            np.putmask(trials, is_outside, swarm.random_positions(swarm.agents))
        return trials
