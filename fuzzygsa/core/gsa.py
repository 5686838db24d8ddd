"""The one GSA loop. Every variant is this loop with other parts and another controller."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError, check_choice, check_number
from ..jit import Floats
from . import kernels
from .axes import Axes
from .box import BOUNDARIES, Box
from .forces import Attraction, Motion
from .operators import Operator
from .parameters import MAX_GRAVITY
from .protocol import Report, Start
from .swarm import Swarm

Parameters = Mapping[str, float]

_HALF = 0.5 + 1e-9  # Kbest rounds half up, also where 24.5 has become 24.499999999999996


@dataclass(frozen=True, kw_only=True)
class Physics:
    """The parts of a GSA that stay the same through a run. The defaults are the original's.

    attractors   "positions", or the agents' own best points: "memories"
    masses       by "fitness", or by "rank" among the Kbest
    softening    adds this many times G to every distance
    axes_rate    above 0, forces and random factors act in the swarm's principal axes
    units        "problem", or "box" to measure G and all distances in widths of the box
    """

    force: Attraction = Attraction()
    motion: Motion = Motion()
    operators: tuple[Operator, ...] = ()
    boundary: str = "redraw"
    attractors: str = "positions"
    masses: str = "fitness"
    softening: float = 0.0
    axes_rate: float = 0.0
    units: str = "problem"

    def __post_init__(self) -> None:
        check_choice("boundary", self.boundary, BOUNDARIES)
        check_choice("kind of attractors", self.attractors, ("positions", "memories"))
        check_choice("kind of masses", self.masses, ("fitness", "rank"))
        check_choice("units", self.units, ("problem", "box"))
        check_number("softening", self.softening, 0, 1e6)
        check_number("axes_rate", self.axes_rate, 0, 1e6)


class GravitySearch:
    def __init__(
        self, start: Start, physics: Physics, steer: Callable[[Swarm], Parameters], g0: float
    ) -> None:
        self._outer_box = start.box if physics.units == "box" else None
        if self._outer_box:
            unit = Box(np.zeros_like(start.box.low), np.sign(start.box.width))
            self._first, start = start.x, replace(start, box=unit, x=start.box.to_unit(start.x))
        self.swarm, self.physics, self.steer, self._g0 = Swarm(start, g0), physics, steer, g0
        self._walls = start.box.low, start.box.high, BOUNDARIES.index(physics.boundary)
        self._stage = 0  # 0 while the swarm is evaluated, then n for the n-th operator's points
        self._proposed, self._acceleration = start.x, np.empty_like(start.x)
        self._axes = self._new_axes()

    def ask(self) -> Floats:
        x = self._proposed if self._stage else self.swarm.x
        if self._outer_box is None:
            return x
        is_first = self.swarm.clock.iteration == 1 and not self._stage
        return self._first if is_first else self._outer_box.from_unit(x)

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
        parameters = self.steer(swarm)
        if parameters.get("restart", 0) > 0.5:
            self._restart()
        else:
            self.step(parameters)
        return swarm.mean, swarm.gravity, swarm.kbest

    def step(self, parameters: Parameters) -> None:
        """G and Kbest, masses, forces, motion, walls: lines 11 to 15 of FGSA's pseudocode."""
        swarm, physics, stream = self.swarm, self.physics, self.swarm.stream
        swarm.gravity = gravity = _gravity(parameters, swarm)
        swarm.kbest = kbest = int(swarm.agents * parameters["kbest_share"] + _HALF) or 1
        x, v, memory = self._in_axes() if self._axes else (swarm.x, swarm.v, swarm.memory)
        remembers = physics.attractors == "memories"
        self._weigh(swarm.memory_fitness if remembers else swarm.fitness, parameters["sharpness"])

        sources, a = memory if remembers else x, self._acceleration
        epsilon, radii = kernels.EPSILON + physics.softening * gravity, physics.force.radii(swarm)
        kernels.attract(
            x, sources, swarm.masses, swarm.order, kbest, gravity, epsilon, radii, stream, a
        )
        for operator in physics.operators:
            operator.redirect(swarm, a.T)
        if parameters["force_scale"] != 1:
            a *= parameters["force_scale"]
        if physics.motion.random_force:
            kernels.blend(a, 1.0, np.zeros_like(a), stream)
        if parameters["best_pull"]:
            best = memory[:, swarm.memory_fitness.argmin(), None]
            a = _with_pull(a, best - x, parameters["best_pull"], swarm)
        if parameters["memory_pull"]:
            a = _with_pull(a, memory - x, parameters["memory_pull"], swarm)

        kernels.blend(v, float(parameters["inertia"]), a, stream)  # Eq. 11
        if self._axes:
            swarm.v = self._axes.back @ v
        low, high, rule = self._walls
        kernels.move(swarm.x, swarm.v, low, high, rule, stream)

    def _weigh(self, fitness: Floats, sharpness: float) -> None:
        swarm = self.swarm
        kernels.weigh(fitness, swarm.order, swarm.masses)
        if self.physics.masses == "rank":
            kernels.weigh_by_rank(swarm.order, swarm.kbest, swarm.masses)
        if sharpness != 1:
            sharpened = np.where(swarm.masses > 0, swarm.masses**sharpness, 0)
            swarm.masses = sharpened / sharpened.sum()

    def _new_axes(self) -> Axes | None:
        swarm, rate = self.swarm, self.physics.axes_rate
        return Axes(swarm.dimensions, swarm.agents, rate) if rate else None

    def _in_axes(self) -> tuple[Floats, Floats, Floats]:
        """Positions, velocities and memories, seen from the best point along the swarm's axes."""
        swarm, axes = self.swarm, self._axes
        assert axes
        axes.learn(swarm.elite_offsets())
        into, origin = axes.into, swarm.best_position[:, None]
        return into @ (swarm.x - origin), into @ swarm.v, into @ (swarm.memory - origin)

    def _restart(self) -> None:
        swarm = self.swarm
        swarm.earlier_best = min(swarm.earlier_best, float(swarm.memory_fitness.min()))
        swarm.place(swarm.box.sample(swarm.agents, swarm.rng))
        swarm.gravity, self._axes = self._g0, self._new_axes()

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
        old = parameters.get("g0", swarm.gravity) if swarm.age == 1 else swarm.gravity
        return min(max(old * math.exp(parameters["gravity_rate"]), 1e-300), MAX_GRAVITY)
    if "gravity" in parameters:
        return float(parameters["gravity"])
    decay = math.exp(-parameters["alpha"] * swarm.clock.progress)
    return parameters["g0"] * decay + parameters.get("gravity_offset", 0.0)


def _with_pull(acceleration: Floats, towards: Floats, factor: float, swarm: Swarm) -> Floats:
    kernels.blend(towards, float(factor), acceleration, swarm.stream)
    return towards
