"""Force laws and the law of motion."""

import math
from dataclasses import dataclass

from ..errors import check_number
from ..jit import Floats
from .parameters import PARAMETERS
from .swarm import Swarm


@dataclass(frozen=True)
class Attraction:
    """GSA's force: the Kbest heaviest agents pull on all."""

    def radii(self, swarm: Swarm) -> Floats | None:
        """Per dimension, the distance from which the force repels."""
        return None


@dataclass(frozen=True)
class Repulsion(Attraction):
    """EKRGSA's force (He et al. 2019): a coordinate beyond a growing radius is pushed away.

    `radius` is the final radius in box widths.
    """

    radius: float = 1.0

    def __post_init__(self) -> None:
        check_number("radius", self.radius, 0)

    def radii(self, swarm: Swarm) -> Floats:
        t, length = swarm.clock.iteration, swarm.clock.length
        growth = math.log(t) / math.log(length) if length > 1 else 1.0  # Eq. 17
        return swarm.box.width * (self.radius * growth)


@dataclass(frozen=True)
class Motion:
    """The numbers of the law of motion, and of the masses that it rests on.

    v ← U·inertia·v + force_scale·a + U·best_pull·(best − x) + U·memory_pull·(own best − x).

    The numbers hold wherever no controller sets the parameter of the same name. With
    `random_force` the acceleration has a random factor too.
    """

    inertia: float = 1.0
    force_scale: float = 1.0
    best_pull: float = 0.0
    memory_pull: float = 0.0
    sharpness: float = 1.0
    random_force: bool = False

    def __post_init__(self) -> None:
        for name, value in self.parameters().items():
            check_number(name, value, PARAMETERS[name].low, PARAMETERS[name].high)

    def parameters(self) -> dict[str, float]:
        return {name: value for name, value in vars(self).items() if name in PARAMETERS}
