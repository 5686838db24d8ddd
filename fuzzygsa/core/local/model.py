"""The operator that tries the minimum of a quadratic model."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...errors import check_number
from ...files.pickles import portable
from ...jit import Floats
from ...population.operator import Operator
from ...population.scores import Scores
from ...population.swarm import Swarm
from .quadratic import MAX_DIMENSIONS, coefficients_in, model_minimum

MAX_STEPS = 20  # in a row, while each is a new best point


@portable
class Archive:
    """The swarm's latest points, and how its model steps have fared."""

    def __init__(self, size: int, dimensions: int) -> None:
        self.x, self.f, self.count = np.zeros((size, dimensions)), np.full(size, np.inf), 0
        self.success, self.radius, self.length = 0.5, 2.0, 0.0
        self.steps = self.agent = 0  # in this iteration, and the agent that they move

    def add(self, x: Floats, f: Floats) -> None:
        places = np.arange(self.count, self.count + len(f)) % len(self.f)
        self.x[places], self.f[places], self.count = x, f, self.count + len(f)


@portable
@dataclass(frozen=True)
class ModelStep(Operator):
    """Local search by a quadratic model, which needs no slopes and averages out noise.

    A quadratic is fitted to the better of the latest points, with more weight on the best (Hansen
    2019). Its lowest point within a trust region is evaluated, and replaces the worst agent if it
    is better. This is repeated while it gives a new best point. The operator rests under
    constraints, and in more than 20 dimensions.

    Parameters
    ----------
    model : float, default 1
        The probability of such steps in an iteration, unless a controller sets the parameter of
        this name.

    Raises
    ------
    InputError
        If a parameter is outside its range.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> variant = fg.parts.GSA(operators=[fg.parts.ModelStep()])
    >>> fg.minimize(fg.get_problem("f1", 5), method=variant, max_evals=200, rng=1).fun < 1e-6
    True
    """

    SWITCH = "model"

    model: float = 1.0

    def __post_init__(self) -> None:
        check_number("model", self.model, 0, 1)

    def _take_turn(self, swarm: Swarm) -> Floats | None:
        chance = swarm.parameters.get("model", self.model)
        if not chance or swarm.dimensions > MAX_DIMENSIONS or swarm.is_constrained:
            return None
        if (archive := swarm.notes.get("archive")) is None:
            size = coefficients_in(swarm.dimensions) * (30 if swarm.is_noisy else 4)
            archive = swarm.notes["archive"] = Archive(size, swarm.dimensions)
        archive.add(swarm.positions, swarm.fitness)
        if chance < 1 and swarm.rng.random() >= chance:
            return None
        archive.steps, archive.agent = 0, swarm.fitness.argmax()
        return _step(archive, swarm)

    def _begins_step(self, swarm: Swarm) -> bool:
        return True

    def _take_scores(self, swarm: Swarm, points: Floats, scores: Scores) -> Floats | None:
        archive: Archive = swarm.notes["archive"]
        value, agent = scores.objective.item(), archive.agent
        has_won = bool(value < min(swarm.fitness.min(), swarm.memory_fitness.min()))
        archive.add(points.T, scores.objective)
        archive.success += 0.2 * (has_won - archive.success)
        wider = min(max(archive.radius, 2 * archive.length), 10)
        archive.radius = wider if has_won else max(archive.length / 2, 1)
        if value < swarm.fitness[agent]:
            swarm.x[:, agent], swarm.fitness[agent], swarm.v[:, agent] = points[:, 0], value, 0
        archive.steps += 1
        return _step(archive, swarm) if has_won and archive.steps < MAX_STEPS else None


def _step(archive: Archive, swarm: Swarm) -> Floats | None:
    """Under noise the best point is merely a lucky one, so the weighted mean is the centre."""
    order = archive.f.argsort()[: int(len(archive.f) * (0.85 if swarm.is_noisy else 0.6))]
    if not (order := order[archive.f[order] < np.inf]).size or swarm.clock.is_spent:
        return None
    x, weights = archive.x[order], 1 - 0.95 * np.arange(order.size) / order.size
    centre = weights @ x / weights.sum() if swarm.is_noisy else x[0]
    if (found := model_minimum(x, archive.f[order], weights, centre, archive.radius)) is None:
        return None
    point, archive.length = swarm.box.clip(found[0][:, None]).T, found[1]
    return None if (point == x[0]).all() else point
