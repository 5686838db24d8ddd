"""Operators that replace agents: by their opposites, their own bests or their mutants."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...compat.names import ReleasedPropose
from ...errors import check_number
from ...files.pickles import portable
from ...jit import Floats, Ints, kernel
from ...population.kernels import retreat
from ...population.operator import Operator
from ...population.parameters import is_active
from ...population.stream import Stream, draw
from ...population.swarm import Swarm
from ..kernels import EPSILON


@portable
@dataclass(frozen=True)
class Opposition(Operator):
    """OGSA's operator: mirror the swarm, and keep the better half of both.

    The first swarm is mirrored in the bounds, and later ones in the smallest box that holds them.
    Each mirror image costs an evaluation. It is our reconstruction of Shaw et al. (2012).

    Parameters
    ----------
    jump_rate : float, default 0.3
        The probability of mirroring in each iteration after the first.

    Raises
    ------
    InputError
        If a parameter is outside its range.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> variant = fg.parts.GSA(operators=[fg.parts.Opposition(jump_rate=0.1)])
    >>> fg.minimize(fg.get_problem("f1"), method=variant, iterations=10, rng=1).nit
    10
    """

    jump_rate: float = 0.3

    def __post_init__(self) -> None:
        check_number("jump_rate", self.jump_rate, 0, 1)

    def propose(self, swarm: Swarm) -> Floats | None:
        """Mirror the swarm, in the first iteration and then by chance.

        Parameters
        ----------
        swarm : Swarm
            The swarm.

        Returns
        -------
        ndarray or None
            The mirror images, a row each, if there are any.
        """
        if swarm.clock.iteration == 1:
            return swarm.box.low + swarm.box.high - swarm.positions
        if draw(swarm.stream) < self.jump_rate:
            return swarm.x.min(axis=1) + swarm.x.max(axis=1) - swarm.positions
        return None

    def accept(self, swarm: Swarm, points: Floats, fitness: Floats) -> None:
        """Keep the better half of the agents and their mirror images.

        Parameters
        ----------
        swarm, points, fitness : object
            As in `Operator.accept`.
        """
        # Survivors keep their places; an opposite takes the place and velocity of a dropped agent.
        order = np.concatenate((swarm.fitness, fitness)).argsort(kind="stable")
        kept, dropped = order[: swarm.agents], order[swarm.agents :]
        arrivals, places = (
            kept[kept >= swarm.agents] - swarm.agents,
            dropped[dropped < swarm.agents],
        )
        swarm.positions[places], swarm.fitness[places] = points[arrivals], fitness[arrivals]


@portable
@dataclass(frozen=True)
class Retreat(ReleasedPropose, Operator):
    """Greedy selection: an agent that has become worse returns to its own best point.

    From Rashedi et al. (2010). A controller can set the probability of the return through the
    parameter ``retreat``, which is otherwise 1.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> variant = fg.parts.GSA(operators=[fg.parts.Retreat()])
    >>> fg.minimize(fg.get_problem("f1"), method=variant, iterations=10, rng=1).nit
    10
    """

    SWITCH = "retreat"

    def after_evaluation(self, swarm: Swarm) -> None:
        """Return the agents that have become worse to their own best points.

        Parameters
        ----------
        swarm : Swarm
            The swarm.
        """
        if not is_active(chance := swarm.parameters.get("retreat", 1)):
            return
        limits = swarm.memory_fitness
        if isinstance(chance, np.ndarray) or chance < 1:  # no value is worse than infinity
            limits = np.where(swarm.rng.random(swarm.agents) < chance, limits, np.inf)
        retreat(swarm.x, swarm.fitness, swarm.memory, limits)


@portable
@dataclass(frozen=True)
class Revolving(Operator):
    """RGSA's operator: agents just outside the Kbest heaviest capture their nearest neighbours.

    From Wang, Su, Hao and Li. A captive is attracted by its captor alone. If it lands somewhere
    worse than its captor was, it is mutated by Eq. 15, which costs an evaluation.

    Parameters
    ----------
    captives : int, default 3
        How many neighbours each captor takes.
    mutation : float, default 2
        The factor on the random term of Eq. 15.
    per_coordinate : bool, default False
        Whether that term's random numbers are drawn for each coordinate, or once for each agent.

    Raises
    ------
    InputError
        If a parameter is outside its range.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> variant = fg.parts.GSA(operators=[fg.parts.Revolving(captives=2)])
    >>> fg.minimize(fg.get_problem("f1"), method=variant, iterations=10, rng=1).nit
    10
    """

    captives: int = 3
    mutation: float = 2.0
    per_coordinate: bool = False

    def __post_init__(self) -> None:
        check_number("captives", self.captives, 1, whole=True)
        check_number("mutation", self.mutation, 0)

    def redirect(self, swarm: Swarm, acceleration: Floats) -> None:
        """Choose the captives, and let each feel its captor alone.

        Parameters
        ----------
        swarm, acceleration : various
            As in `Operator.redirect`.
        """
        fitness = swarm.measurable(swarm.fitness)
        captors = capture(swarm.x, fitness, swarm.order, swarm.kbest, self.captives)
        pull_captives(acceleration.T, swarm.x, captors, swarm.masses, swarm.gravity, swarm.stream)
        swarm.notes[self] = captors, swarm.x.copy(), swarm.progress

    def propose(self, swarm: Swarm) -> Floats | None:
        """Mutate the captives that have landed somewhere worse than their captors were.

        Parameters
        ----------
        swarm : Swarm
            The swarm.

        Returns
        -------
        ndarray or None
            The mutated points, a row each, or None before the first move.
        """
        if self not in swarm.notes:
            return None
        captors, old_x, progress = swarm.notes.pop(self)
        misled = ((captors >= 0) & (swarm.fitness > swarm.previous_fitness[captors])).nonzero()[0]
        swarm.notes[self, "misled"] = misled
        best, settings = swarm.best_position.copy(), (float(self.mutation), self.per_coordinate)
        return mutate(old_x, misled, best, progress, *settings, swarm.stream).T

    def accept(self, swarm: Swarm, points: Floats, fitness: Floats) -> None:
        """Move those captives to their mutated points.

        Parameters
        ----------
        swarm, points, fitness : object
            As in `Operator.accept`.
        """
        misled = swarm.notes.pop((self, "misled"))
        swarm.positions[misled], swarm.fitness[misled] = points, fitness


@kernel
def capture(x: Floats, fitness: Floats, order: Ints, kbest: int, captives: int) -> Ints:
    """Each agent's captor, or -1. Group M is that of Eqs. 11 to 13."""
    agents = fitness.size
    edge = fitness[order[kbest - 1]]
    limit = edge * 10 if edge > 0 else edge * 0.1
    first = kbest
    while first < agents and fitness[order[first]] == edge:
        first += 1
    last = first
    while last < min(agents, first + (agents - kbest) // 10) and fitness[order[last]] <= limit:
        last += 1
    captors, distance = np.empty(agents, np.int64), np.empty(agents)
    captors.fill(-1)
    for place in range(first, last):
        j = order[place]
        distance.fill(0.0)
        for d in range(len(x)):
            centre = x[d, j]
            for i in range(agents):
                distance[i] += (x[d, i] - centre) ** 2
        for _ in range(captives):
            nearest = -1
            for other in range(kbest, agents):
                i = order[other]
                is_free = captors[i] < 0 and not first <= other < last
                if is_free and (nearest < 0 or distance[i] < distance[nearest]):
                    nearest = i
            if nearest < 0:
                break
            captors[nearest] = j
    return captors


@kernel
def pull_captives(
    acceleration: Floats, x: Floats, captors: Ints, masses: Floats, gravity: float, stream: Stream
) -> None:
    """Eq. 14: a captive feels its captor and nothing else."""
    for i, j in enumerate(captors):
        if j >= 0:
            squared = 0.0
            for d in range(len(x)):
                squared += (x[d, j] - x[d, i]) ** 2
            pull = gravity * masses[j] / (np.sqrt(squared) + EPSILON)
            for d in range(len(x)):
                acceleration[d, i] = draw(stream) * pull * (x[d, j] - x[d, i])


@kernel
def mutate(
    x: Floats,
    agents: Ints,
    best: Floats,
    progress: float,
    c: float,
    per_coordinate: bool,
    stream: Stream,
) -> Floats:
    """Eq. 15 for the given agents."""
    points = np.empty((len(x), agents.size))
    rand1 = rand2 = 0.0
    for n, i in enumerate(agents):
        for d in range(len(x)):
            if d == 0 or per_coordinate:
                rand1 = draw(stream) - 0.5
                rand2 = draw(stream)
            between = (1 - progress) * x[d, i] + progress * best[d]
            points[d, n] = between + c * rand1 * (rand2 * best[d] - x[d, i])
    return points
