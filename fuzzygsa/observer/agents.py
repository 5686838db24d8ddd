"""Signals with a value for each agent."""

import math

import numpy as np

from ..jit import Floats, lean_kernel
from ..population import kernels
from ..population.swarm import Swarm


def agent_rank(swarm: Swarm) -> Floats:
    r"""For each agent, its place in this iteration, from 0 (the best) to 1 (the worst).

    $$\frac{r_i - 1}{N - 1}$$

    $r_i$ is its rank by fitness. Of agents with equal fitness, the first ranks higher.
    """
    kernels.places(swarm.fitness, places := np.empty(swarm.agents))
    return places


def agent_fitness(swarm: Swarm) -> Floats:
    r"""For each agent, where its fitness lies between the best (0) and the worst (1).

    $$\frac{f_i(t) - b(t)}{w(t) - b(t)}$$

    An agent without a valid value has 1.
    """
    fitness, best, worst = swarm.measurable(swarm.fitness), swarm.best / 2, swarm.worst / 2
    if not best < worst:
        return np.where(fitness < np.inf, 0.0, 1.0)
    return np.minimum((fitness / 2 - best) / (worst - best), 1.0)


def _distances(swarm: Swarm, points: Floats) -> Floats:
    """Of each agent from a point, or from a point of its own, as a share of the box's diagonal."""
    _lengths(swarm.x, points, swarm.box.diagonal or 1.0, distances := np.empty(swarm.agents))
    return distances


@lean_kernel
def _lengths(x: Floats, points: Floats, unit: float, out: Floats) -> None:
    for i in range(out.size):
        squares, own = 0.0, min(i, points.shape[1] - 1)
        for d in range(len(x)):
            squares += ((x[d, i] - points[d, own]) / unit) ** 2
        out[i] = math.sqrt(squares)


def agent_distance(swarm: Swarm) -> Floats:
    r"""For each agent, its distance from the best point found, as a share of the box's diagonal.

    $$\frac{\|x_i(t) - g(t)\|}{L}$$
    """
    return _distances(swarm, swarm.best_position[:, None])


def agent_stall(swarm: Swarm) -> Floats:
    """For each agent, the number of iterations since it beat its own best value.

    $$t - t_i$$

    $t_i$ is the latest iteration in which $p_i$ improved.
    """
    return swarm.stalls.astype(float)


def agent_delta(swarm: Swarm) -> Floats:
    r"""For each agent, its distance from the previous best point. FST-PSO calls it delta.

    $$\frac{\|x_i(t) - g(t-1)\|}{L}$$

    It is 1 in the first iteration, as in the code of Nobile et al. (2018).
    """
    leader = swarm.recall().get("leader")
    return np.ones(swarm.agents) if leader is None else _distances(swarm, leader[:, None])


def agent_phi(swarm: Swarm) -> Floats:
    r"""For each agent, its change of fitness times the length of its move. FST-PSO calls it phi.

    $$\frac{\|x_i(t) - x_i(t-1)\|}{L} \cdot
    \frac{\min(f_i(t), w(1)) - \min(f_i(t-1), w(1))}{|w(1) - f(g(t-1))|}$$

    It is negative if the agent has improved (Nobile et al. 2018).
    """
    past = swarm.recall()
    worst = past["first_worst"]
    if not 0 < (span := abs(worst / 2 - past.get("leader_fitness", math.nan) / 2)) < math.inf:
        return np.zeros(swarm.agents)
    phi = _distances(swarm, past["x"])
    _times_changes(phi, swarm.fitness, swarm.previous_fitness, worst, span)
    return phi


@lean_kernel
def _times_changes(lengths: Floats, new: Floats, old: Floats, worst: float, span: float) -> None:
    for i in range(lengths.size):
        change = (min(new[i], worst) / 2 - min(old[i], worst) / 2) / span
        lengths[i] *= min(max(change, -1e100), 1e100)
