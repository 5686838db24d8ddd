"""Uniform random search, the baseline that every algorithm should beat."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

import fuzzygsa as fg


@dataclass(frozen=True)
class RandomSearch(fg.Algorithm):
    """Draw every agent anew from the whole box."""

    name = "random"

    def move(self, swarm: fg.parts.Swarm, parameters: Mapping[str, Any]) -> np.ndarray:
        return swarm.random_positions(swarm.agents)
