"""Harmony search (Geem, Kim and Loganathan 2001), which evaluates one new point an iteration."""

import numpy as np

import fuzzygsa as fg


class HarmonySearch(fg.Algorithm):
    """The agents are the harmony memory. A new point replaces the worst one if it is better."""

    name = "harmony search"
    agents = 5
    parameters = {
        "hmcr": fg.Parameter("chance that a coordinate comes from the memory", 0, 1, default=0.9),
        "par": fg.Parameter("chance that such a coordinate is then adjusted", 0, 1, default=0.3),
        "bw": fg.Parameter("largest adjustment of a coordinate", 1e-6, 10, default=0.01, log=True),
    }

    def move(self, swarm, parameters):
        rng, box, n = swarm.rng, swarm.box, swarm.dimensions
        remembered = swarm.positions[rng.integers(swarm.agents, size=n), np.arange(n)]
        recall, adjust, step, place = rng.random((4, n))
        adjusted = remembered + (adjust < parameters["par"]) * parameters["bw"] * (2 * step - 1)
        return [np.where(recall < parameters["hmcr"], adjusted, box.low + place * box.width)]

    def accept(self, swarm, points, fitness):
        worst = swarm.fitness.argmax()
        if fitness[0] < swarm.fitness[worst]:
            swarm.positions[worst], swarm.fitness[worst] = points[0], fitness[0]
