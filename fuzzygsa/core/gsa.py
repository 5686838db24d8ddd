"""The one GSA step. Every variant is this step with other parts and another controller."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from ..errors import check_choice, check_number
from ..jit import Floats, Ints
from ..population.algorithm import Algorithm
from ..population.operator import Operator, hooks
from ..population.parameters import Parameters, mean_of
from ..population.protocol import Report
from ..population.swarm import Swarm
from ..population.units import UNITS
from . import kernels
from .parameters import PARAMETERS, set_gravity_and_kbest
from .parts.axes import Axes, BoxAxes, ScaledAxes
from .parts.covariance import CovarianceAxes
from .parts.forces import Attraction
from .parts.masses import ATTRACTORS, MASSES
from .parts.motion import Motion
from .parts.walls import BOUNDARIES, Flips, Walls
from .reach import short_steps


@dataclass(frozen=True, kw_only=True)
class Physics:
    """The parts of a GSA that stay the same through a run. `parts.GSA` describes each."""

    force: Attraction = Attraction()
    motion: Motion = Motion()
    operators: tuple[Operator, ...] = ()
    boundary: str = "redraw"
    attractors: str = "positions"
    masses: str = "fitness"
    softening: float = 0.0
    axes_rate: float = 0.0
    units: str = "problem"
    start_speed: float = 0.0
    axes_path: float = 0.0
    axes_contrast: float = 0.0
    axes_limit: int = 0

    def __post_init__(self) -> None:
        check_choice("boundary", self.boundary, BOUNDARIES)
        check_choice("kind of attractors", self.attractors, ATTRACTORS)
        check_choice("kind of masses", self.masses, MASSES)
        check_choice("units", self.units, UNITS)
        check_number("start_speed", self.start_speed, 0, 1e100)
        check_number("axes_limit", self.axes_limit, 0, whole=True)
        for name in ("softening", "axes_rate", "axes_path", "axes_contrast"):
            check_number(name, getattr(self, name), 0, 1e6)


class Gravitation(Algorithm):
    """The GSA as the loop drives it. `g0` is the first G."""

    STATE = ("axes",)
    parameters = PARAMETERS
    _moves_in_place = True

    def __init__(self, physics: Physics, g0: float) -> None:
        self.physics, self._g0 = physics, g0
        self.attractors, self.weigh = ATTRACTORS[physics.attractors], MASSES[physics.masses]
        self.walls = (Flips if physics.units == "bits" else Walls)(physics.boundary)
        self._redirects, self._deflects, self._after_moves = (
            hooks(physics.operators, name) for name in ("redirect", "deflect", "after_move")
        )

    def _join(self, swarm: Swarm) -> None:
        self.swarm = swarm
        self._forget()
        swarm.launch(self.physics.start_speed)

    def move(self, swarm: Swarm, parameters: Parameters) -> Floats:
        """Lines 11 to 15 of FGSA's pseudocode (Yu et al. 2020), with its equation numbers.

        Line 12, the controller, comes first, because masses by rank depend on Kbest.
        """
        physics, a = self.physics, np.empty(swarm.x.shape)

        own_gravity = set_gravity_and_kbest(parameters, swarm)  # 13

        view = self.axes.view(swarm)
        sources, fitness = self.attractors(swarm, view)
        self.weigh(swarm, fitness)  # 11: masses, Eqs. 14 to 17
        if parameters["sharpness"] != 1:
            kernels.sharpen(swarm.masses, float(parameters["sharpness"]))

        physics.force.pull(view[0], sources, physics.softening, swarm, a)  # 14: Eqs. 9 and 10
        for redirect in self._redirects:
            redirect(swarm, a.T)
        if own_gravity is not None:
            a *= own_gravity

        physics.motion.accelerate(view, a, parameters, swarm)  # 14: velocities, Eq. 11
        swarm.v = self.axes.velocities(view)
        for deflect in self._deflects:
            deflect(swarm, parameters)
        self.walls.move(swarm)  # 15: positions, Eq. 12
        for after_move in self._after_moves:
            after_move(swarm)
        return swarm.x.T

    def resize(self, swarm: Swarm, kept: Ints, before: int) -> None:
        swarm.order, swarm.masses = np.arange(swarm.agents), np.zeros(swarm.agents)

    def _confine(self, x: Floats, swarm: Swarm) -> None:
        self.walls.confine(x, swarm)

    def _forget(self) -> None:
        self.swarm.gravity, self.axes = self._g0, self._new_axes()

    def _reporter(self, columns: Sequence[str]) -> Callable[[Swarm], Report]:
        return attrgetter("mean", "gravity", "kbest")

    def _caution(self, swarm: Swarm) -> str | None:
        means = {name: mean_of(value) for name, value in swarm.parameters.items()}
        return short_steps(means, swarm, self._g0, getattr(self.physics.force, "STRENGTH", 1))

    def _new_axes(self) -> BoxAxes:
        dimensions, p = self.swarm.dimensions, self.physics
        if 0 < p.axes_limit < dimensions:
            return ScaledAxes(dimensions, p.axes_rate)
        if p.axes_path or p.axes_contrast:
            return CovarianceAxes(dimensions, p.axes_rate, p.axes_path, p.axes_contrast)
        return Axes(dimensions, p.axes_rate) if p.axes_rate else BoxAxes()
