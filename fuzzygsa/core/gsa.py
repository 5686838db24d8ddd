"""The one GSA loop. Every variant is this loop with other parts and another controller."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from ..errors import InputError, check_choice
from ..jit import Floats
from . import kernels
from .box import BOUNDARIES
from .forces import Attraction, Motion
from .operators import Operator
from .parameters import MAX_GRAVITY
from .protocol import Report, Start
from .swarm import Swarm

Parameters = Mapping[str, float]

_HALF = 0.5 + 1e-9  # Kbest rounds half up, also where 24.5 has become 24.499999999999996


@dataclass(frozen=True, kw_only=True)
class Physics:
    """The parts of a GSA that stay the same through a run."""

    force: Attraction = Attraction()
    motion: Motion = Motion()
    operators: tuple[Operator, ...] = ()
    boundary: str = "redraw"

    def __post_init__(self) -> None:
        check_choice("boundary", self.boundary, BOUNDARIES)


class GravitySearch:
    def __init__(
        self, start: Start, physics: Physics, steer: Callable[[Swarm], Parameters], g0: float
    ) -> None:
        self.swarm, self.physics, self.steer = Swarm(start, g0), physics, steer
        self._walls = start.box.low, start.box.high, BOUNDARIES.index(physics.boundary)
        self._stage = 0  # 0 while the swarm is evaluated, then n for the n-th operator's points
        self._proposed, self._acceleration = start.x, np.empty_like(start.x)

    def ask(self) -> Floats:
        return self._proposed if self._stage else self.swarm.x

    def tell(self, fitness: Floats) -> Report | None:
        swarm, operators = self.swarm, self.physics.operators
        if self._stage:
            operators[self._stage - 1].accept(swarm, self._proposed.T, fitness)
        else:
            swarm.previous_fitness, swarm.fitness = swarm.fitness, fitness
        while self._stage < len(operators):
            self._stage += 1
            if self._propose(operators[self._stage - 1]):
                return None
        self._stage = 0
        swarm.take_stock()
        self.step(self.steer(swarm))
        return swarm.mean, swarm.gravity, swarm.kbest

    def step(self, parameters: Parameters) -> None:
        """Masses, G and Kbest, forces, motion, walls: lines 11 to 15 of FGSA's pseudocode."""
        swarm, physics, stream = self.swarm, self.physics, self.swarm.stream
        x, v, a = swarm.x, swarm.v, self._acceleration

        kernels.weigh(swarm.fitness, swarm.order, swarm.masses)
        swarm.gravity = gravity = _gravity(parameters, swarm)
        swarm.kbest = kbest = int(swarm.agents * parameters["kbest_share"] + _HALF) or 1

        radii = physics.force.radii(swarm)
        kernels.attract(x, x, swarm.masses, swarm.order, kbest, gravity, radii, stream, a)
        for operator in physics.operators:
            operator.redirect(swarm, a.T)
        if parameters["force_scale"] != 1:
            a *= parameters["force_scale"]
        if physics.motion.random_force:
            kernels.blend(a, 1.0, np.zeros_like(a), stream)
        if parameters["best_pull"]:
            a = _with_pull(a, swarm.best_position[:, None] - x, parameters["best_pull"], swarm)

        low, high, rule = self._walls
        kernels.move(x, v, a, float(parameters["inertia"]), low, high, rule, stream)

    def _propose(self, operator: Operator) -> bool:
        points = operator.propose(self.swarm)
        if points is None or not len(points):
            return False
        x = np.array(np.transpose(points), float, order="C")
        if x.ndim != 2 or len(x) != self.swarm.dimensions:
            raise InputError(f"{operator} must propose a row per point, not shape {x.T.shape}")
        kernels.confine(x, np.empty_like(x), *self._walls, self.swarm.stream)
        self._proposed = x
        return True


def _gravity(parameters: Parameters, swarm: Swarm) -> float:
    if "gravity_rate" in parameters:
        old = parameters.get("g0", swarm.gravity) if swarm.clock.iteration == 1 else swarm.gravity
        return min(max(old * math.exp(parameters["gravity_rate"]), 1e-300), MAX_GRAVITY)
    if "gravity" in parameters:
        return float(parameters["gravity"])
    decay = math.exp(-parameters["alpha"] * swarm.clock.progress)
    return parameters["g0"] * decay + parameters.get("gravity_offset", 0.0)


def _with_pull(acceleration: Floats, towards: Floats, factor: float, swarm: Swarm) -> Floats:
    kernels.blend(towards, float(factor), acceleration, swarm.stream)
    return towards
