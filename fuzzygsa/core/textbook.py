"""The step of a GSA that has no further parts, as one compiled call of the usual kernels."""

from operator import itemgetter

import numpy as np
from numpy import ndarray

from ..jit import Floats, Ints, inlined, kernel
from ..population.parameters import Parameters
from ..population.stream import Stream
from ..population.swarm import Swarm
from . import attraction, kernels
from .gsa import Gravitation, Physics
from .parameters import set_gravity_and_kbest

_PLAIN = Physics()
_IN_THE_STEP = vars(_PLAIN).keys() - {"boundary", "units", "start_speed"}
_factors = itemgetter(*_PLAIN.motion.parameters())
_NEUTRAL = _factors(_PLAIN.motion.parameters())

_weigh, _attract = inlined(kernels.weigh), inlined(attraction.attract)
_blend, _move = inlined(kernels.blend), inlined(kernels.move)


def gravitation(physics: Physics, g0: float) -> Gravitation:
    """The quickest algorithm for these parts."""
    is_plain = all(getattr(physics, name) == getattr(_PLAIN, name) for name in _IN_THE_STEP)
    return (Textbook if is_plain and physics.units != "bits" else Gravitation)(physics, g0)


class Textbook(Gravitation):
    """It gives the digits of the general step, which it takes whenever a controller has set a
    factor of the motion, or a value for each agent."""

    def move(self, swarm: Swarm, parameters: Parameters) -> Floats:
        is_per_agent = ndarray in map(type, parameters.values()) or "G" in swarm.tracks
        if is_per_agent or _factors(parameters) != _NEUTRAL:
            return super().move(swarm, parameters)
        set_gravity_and_kbest(parameters, swarm)
        step(
            swarm.x,
            swarm.v,
            swarm.measurable(swarm.fitness),
            swarm.order,
            swarm.masses,
            swarm.kbest,
            swarm.gravity,
            swarm.box.low,
            swarm.box.high,
            self.walls.rule,
            swarm.stream,
        )
        return swarm.x.T


@kernel
def step(
    x: Floats,
    v: Floats,
    fitness: Floats,
    order: Ints,
    masses: Floats,
    kbest: int,
    gravity: float,
    low: Floats,
    high: Floats,
    rule: int,
    stream: Stream,
) -> None:
    """Masses, accelerations, velocities and positions, as in `Gravitation.move`."""
    a = np.empty(x.shape)
    _weigh(fitness, order, masses)
    _attract(x, x, masses, order, kbest, gravity, kernels.EPSILON, None, stream, a)
    _blend(v, 1.0, a, stream)
    _move(x, v, low, high, rule, stream)
