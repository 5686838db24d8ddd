"""Which points attract, and how much each weighs."""

from collections.abc import Callable

from ...jit import Floats
from ...population.swarm import Swarm
from .. import kernels
from .axes import View


def positions(swarm: Swarm, view: View) -> tuple[Floats, Floats]:
    return view[0], swarm.fitness


def memories(swarm: Swarm, view: View) -> tuple[Floats, Floats]:
    return view[2], swarm.memory_fitness


def by_fitness(swarm: Swarm, fitness: Floats) -> None:
    kernels.weigh(swarm.measurable(fitness), swarm.order, swarm.masses)


def by_rank(swarm: Swarm, fitness: Floats) -> None:
    kernels.weigh_by_rank(fitness, swarm.order, swarm.kbest, swarm.masses)


def in_turn(swarm: Swarm, fitness: Floats) -> None:
    kernels.weigh_in_turn(swarm.measurable(fitness), swarm.order, swarm.masses)


ATTRACTORS: dict[str, Callable[[Swarm, View], tuple[Floats, Floats]]] = {
    "positions": positions,
    "memories": memories,
}
MASSES: dict[str, Callable[[Swarm, Floats], None]] = {
    "fitness": by_fitness,
    "rank": by_rank,
    "in-turn": in_turn,
}
