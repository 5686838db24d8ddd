"""The state of a swarm, with the little history that signals are computed from."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..compat.names import ReleasedSwarm
from ..jit import Floats, Ints
from . import kernels
from .box import Box
from .parameters import Parameters
from .protocol import Start
from .scores import Scores
from .stream import new_stream

SMOOTHING = 5  # iterations
ELITE = 0.75


class Swarm(ReleasedSwarm):
    """The state of the agents, which algorithms, signals and operators read.

    A run makes its own swarm and hands it to your function. You need not make one.

    Parameters
    ----------
    start : Start
        The first points, the bounds, the clock and the random generator.
    gravity : float, optional
        The first value of the gravitational constant G.

    Attributes
    ----------
    agents, dimensions : int
        The present number of agents, and the number of free variables.
    x, v : ndarray of shape (dimensions, agents)
        The arrays of which `positions` and `velocities` are transposed views.
    fitness : ndarray
        Each agent's fitness. Lower is better, and +inf marks an invalid value.
    best, mean, worst : float
        Summaries of this iteration's finite fitness values.
    previous_fitness : ndarray
        Each agent's fitness in the previous iteration, in numbers that compare with `fitness`.
    memory, memory_fitness : ndarray
        The arrays behind `best_positions`, with a column for each agent, and `best_fitness`.
    gravity : float
        In a GSA, the gravitational constant G of the latest step.
    kbest : int
        The number of agents that attracted in that step.
    masses, order : ndarray
        The masses in that step, and the agents' indices from the heaviest to the lightest.
    box : Box
        The bounds, as the arrays ``low``, ``high`` and ``width``.
    rng : numpy.random.Generator
        The run's generator. Draw from it, so that a seed repeats the run.
    notes : dict
        Where parts keep their state. A restart empties it.

    Notes
    -----
    Without constraints, `fitness` is the objective's value. Under constraints it follows Deb's
    (2000) rules: a feasible agent keeps its value, and the infeasible follow in the order of their
    violations. Their numbers are given anew whenever points are evaluated. To compare across
    iterations, read `objective` and `violation`.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> shapes = []
    >>> class Watch(fg.parts.Operator):
    ...     def after_evaluation(self, swarm):
    ...         shapes.append(swarm.positions.shape)
    >>> variant = fg.parts.GSA(operators=[Watch()])
    >>> result = fg.minimize(fg.get_problem("f1"), method=variant, iterations=2, rng=1)
    >>> shapes[0]
    (50, 30)
    """

    STATE = (
        *("x", "v", "fitness", "previous_fitness", "memory", "memory_fitness", "stream", "notes"),
        *("best", "mean", "worst", "previous_best", "previous_mean", "earlier_best", "restarts"),
        *("mean_of_bests", "_bests", "age", "stall", "stalls", "memory_success", "_first_worst"),
        *(
            "agents",
            "parameters",
            "tracks",
            "past",
            "records",
            "has_velocities",
            *ReleasedSwarm._OF_THE_GSA,
        ),
    )

    # With so many attributes, Python is slow to find those that have no slot.
    __slots__ = (
        *STATE,
        *("box", "clock", "rng", "is_constrained", "dimensions", "first_agents", "_elite"),
        *("algorithm", "__dict__"),
    )

    def __init__(self, start: Start, gravity: float = math.nan) -> None:
        self.box, self.clock, self.rng = start.box, start.clock, start.rng
        self.is_constrained = start.ranking is not None
        self.is_stepped, self.is_noisy = (
            np.broadcast_to(start.is_stepped, len(start.x)),
            start.is_noisy,
        )
        self.stream = new_stream(start.rng)
        self.dimensions, self.agents = start.x.shape
        self.first_agents = self.agents
        self.earlier_best = math.inf  # the best value from before the latest restart
        self.restarts = 0
        self.best = self.mean = self.worst = math.nan
        self.previous_best = self.previous_mean = math.nan
        self.mean_of_bests, self._bests = 0.0, 0
        self._before_any_step(gravity)
        self.algorithm: Any = None  # if it has signals of its own
        self.parameters: Parameters = {}
        self.past: dict[str, Any] | None = None  # kept only once a signal has asked for it
        self.records: dict[str, Any] = {}  # where parts keep what outlasts a restart

        self.place(start.x.copy())

    def place(self, x: Floats) -> None:
        """Put the agents at new points, at rest and with nothing remembered.

        Parameters
        ----------
        x : ndarray of shape (dimensions, agents)
            The points.
        """
        self.x, self.v = x, np.zeros_like(x)
        self.fitness = self.previous_fitness = np.full(self.agents, np.inf)
        self.memory, self.memory_fitness = x.copy(), self.fitness.copy()
        self.age = self.stall = 0
        self.has_velocities = False  # whether they were used before the first move had ended
        self.stalls = np.zeros(self.agents, np.int64)  # iterations since each beat its own best
        self.memory_success = 0.0
        self._first_worst = math.nan  # in the first iteration that had a finite value
        self._elite: tuple[Floats, float] | None = None
        self.notes: dict[Any, Any] = {}  # where frozen parts keep what belongs to one swarm
        self.tracks: dict[str, Floats] = {}  # the same, for arrays with an entry for each agent

    def resize(self, agents: int, sample: Callable[[Box, int], Floats] | None = None) -> Ints:
        """Drop the agents with the worst own bests (Tanabe and Fukunaga 2014), or add some.

        Parameters
        ----------
        agents : int
            The new number of agents. New ones start at rest, in the swarm's bounding box.
        sample : callable, optional
            Draws the new points from a box and their number. By default they are uniform.

        Returns
        -------
        ndarray
            The earlier indices of the agents that stay.
        """
        kept = np.sort(self.memory_fitness.argsort(kind="stable")[:agents])
        box, count = Box(self.x.min(axis=1), self.x.max(axis=1)), agents - kept.size
        self._keep(kept, sample(box, count) if sample else box.sample(count, self.rng))
        return kept

    def _keep(self, kept: Ints, new: Floats) -> None:
        count, agents = new.shape[1], kept.size + new.shape[1]
        self.x, self.v, self.memory = (
            np.ascontiguousarray(np.hstack((old[:, kept], added)))
            for old, added in ((self.x, new), (self.v, 0 * new), (self.memory, new))
        )
        self.fitness, self.previous_fitness, self.memory_fitness = (
            np.append(old[kept], np.full(count, np.inf))
            for old in (self.fitness, self.previous_fitness, self.memory_fitness)
        )
        self.stalls = np.append(self.stalls[kept], np.zeros(count, np.int64))
        self.parameters, self.tracks = (
            {
                k: of_agents(v, kept, agents) if isinstance(v, np.ndarray) else v
                for k, v in old.items()
            }
            for old in (self.parameters, self.tracks)
        )
        self.agents, self._elite = agents, None

    def restart(self, x: Floats) -> None:
        """Begin again from new points. Only the best value so far is remembered.

        Parameters
        ----------
        x : ndarray of shape (dimensions, agents)
            The points.
        """
        self.earlier_best = min(self.earlier_best, float(self.memory_fitness.min()))
        self.restarts += 1
        self.place(x)

    def launch(self, speed: float) -> None:
        """Give the agents normally distributed velocities.

        Parameters
        ----------
        speed : float
            The standard deviation. With 0, nothing changes.
        """
        if speed:
            self.v = speed * self.rng.standard_normal(self.v.shape)

    @property
    def positions(self) -> Floats:
        """The positions, a row for each agent. Writing to this array moves the agents."""
        return self.x.T

    @property
    def velocities(self) -> Floats:
        """The velocities, a row for each agent. Writing to this array changes them.

        For an `Algorithm` whose first move does not use them, they are the agents' latest steps.
        """
        if not self.has_velocities and "before" in self.tracks:
            return self.positions - self.previous_positions
        self.has_velocities = True
        return self.v.T

    @velocities.setter
    def velocities(self, rows: Floats) -> None:
        self.v.T[:], self.has_velocities = rows, True

    @property
    def previous_positions(self) -> Floats:
        """Where the agents were before an `Algorithm`'s latest move, a row each."""
        return self.tracks.get("before", self.x).T

    @property
    def best_positions(self) -> Floats:
        """Each agent's own best point, a row each. They change in place, so copy what you keep."""
        return self.memory.T

    @property
    def best_fitness(self) -> Floats:
        """The fitness of each agent's own best point, in numbers that compare with `fitness`."""
        return self.memory_fitness

    @property
    def improved(self) -> NDArray[np.bool_]:
        """For each agent, whether it has just beaten its own best point."""
        return self.stalls == 0

    def random_positions(self, count: int) -> Floats:
        """Draw points uniformly within the bounds.

        Parameters
        ----------
        count : int
            How many to draw.

        Returns
        -------
        ndarray
            The points, a row each.
        """
        return self.box.sample(count, self.rng).T

    def others(self, count: int) -> Ints:
        """Draw other agents for each agent, as differential evolution does.

        Parameters
        ----------
        count : int
            How many each agent gets. They differ from one another, unless the swarm is too small.

        Returns
        -------
        ndarray of shape (count, agents)
            Their indices.
        """
        shares = self.rng.random((count, self.agents))
        kernels.others(shares, drawn := np.empty(shares.shape, np.int64))
        return drawn

    def leaders(self, count: int) -> Floats:
        """Give the best points at which any agent has been, since the latest restart.

        They are kept from the first call on, which begins with the agents' own best points.

        Parameters
        ----------
        count : int
            How many to give. If there are fewer distinct ones, the last is repeated.

        Returns
        -------
        ndarray
            The points, a row each, with the best first.
        """
        if self.notes.get("leaders", (0,))[0] < count:
            self._rank_leaders(count, self.memory, self._scores_of("memory_"))
        points = self.notes["leaders"][1]
        return points.T[np.minimum(np.arange(count), points.shape[1] - 1)]

    def _rank_leaders(self, count: int, x: Floats, scores: Scores) -> None:
        if "leaders" in self.notes:
            _, points, *held = self.notes["leaders"]
            x, scores = np.concatenate((points, x), axis=1), Scores(*held).joined(scores)
        places: dict[bytes, int] = {}
        for place in self._order(scores).tolist():
            places.setdefault(x[:, place].tobytes(), place)
            if len(places) == count:
                break
        best = scores[kept := np.array([*places.values()])]
        self.notes["leaders"] = count, x[:, kept], best.objective, best.breaches

    def _scores_of(self, prefix: str) -> Scores:
        return Scores(getattr(self, f"{prefix}fitness"))

    def _order(self, scores: Scores) -> Ints:
        return scores.objective.argsort(kind="stable")

    @property
    def objective(self) -> Floats:
        """Each agent's value: negated in a maximisation, and +inf where it is unknown."""
        return self.fitness.copy()

    @property
    def violation(self) -> Floats:
        """Each agent's total violation of the constraints: 0 if feasible, +inf if unknown."""
        return np.zeros(self.agents)

    @property
    def progress(self) -> float:
        """The share of the run that has passed, from 0 to 1."""
        return self.clock.progress

    @property
    def best_position(self) -> Floats:
        """The best point that the swarm has found."""
        return self.memory[:, self.memory_fitness.argmin()].copy()

    def elite_offsets(self) -> Floats:
        """Give the better three quarters of the own best points, as offsets from their centre.

        Returns
        -------
        ndarray
            A copy of the offsets.
        """
        return self.elite()[0].copy()

    def elite(self) -> tuple[Floats, float]:
        """Give what `elite_offsets` copies, which is computed once an iteration.

        Returns
        -------
        offsets : ndarray
            The offsets, which must not be changed.
        radius : float
            Their radius.
        """
        if self._elite is None:
            count = math.ceil(ELITE * self.agents)
            self._elite = kernels.elite(self.memory, self.memory_fitness, count)
        return self._elite

    def measurable(self, fitness: Floats) -> Floats:
        """Give the fitness from which masses and the signals' summaries are computed.

        Parameters
        ----------
        fitness : ndarray
            The fitness of one set of agents.

        Returns
        -------
        ndarray
            The same, with the infeasible spaced anew behind the worst feasible one of that set.
        """
        return fitness

    def receive(self, scores: Scores) -> None:
        """Take the scores of the agents' new positions.

        Parameters
        ----------
        scores : Scores
            Their objective values and violations.
        """
        self.previous_fitness, self.fitness = self.fitness, scores.objective

    def stay(self) -> None:
        """Begin an iteration in which the agents keep their positions and their values."""
        self.receive(self._scores_of("")[np.arange(self.agents)])

    def compare(self, points: Floats, scores: Scores) -> Floats:
        """Give the fitness of further points, in numbers that compare with the swarm's own.

        Parameters
        ----------
        points : ndarray
            The points.
        scores : Scores
            Their objective values and violations.

        Returns
        -------
        ndarray
            Their fitness.
        """
        return scores.objective

    def settle(self) -> None:
        """Take note of what an operator has changed."""

    def _survey(self) -> tuple[float, float, float, float, bool]:
        return kernels.survey(self.x, self.fitness, self.memory, self.memory_fitness, self.stalls)

    def take_stock(self) -> None:
        """Bring the memory and the summaries up to date, once this iteration's values are in."""
        self.previous_best, self.previous_mean = self.best, self.mean
        self._elite, age = None, self.age
        if self.past is not None:
            self._extend_past()
        self.best, self.mean, self.worst, improved, is_record = self._survey()
        if "leaders" in self.notes:
            self._rank_leaders(self.notes["leaders"][0], self.x, self._scores_of(""))
        self.stall = 0 if is_record else self.stall + 1
        if age:  # a first value is no success
            span = age if age < SMOOTHING else SMOOTHING
            self.memory_success += (improved - self.memory_success) / span
        self.age = age + 1
        if self.best < math.inf:
            count = self._bests = self._bests + 1
            self.mean_of_bests += self.best / count - self.mean_of_bests / count
            if self._first_worst != self._first_worst:
                self._first_worst = self.worst

    def recall(self) -> dict[str, Any]:
        """Give what the swarm was like before this iteration's evaluations.

        It is kept from the first call on, so that other runs do not pay for it.

        Returns
        -------
        dict
            The agents' previous positions `x`, the best point until then as `leader` with its
            `leader_fitness`, and the `first_worst` fitness. Where there is no past yet, it has
            only the last.
        """
        if self.past is None:
            self.past, self.tracks["x"] = {}, self.x.copy()
        self.past["first_worst"] = self._first_worst
        return self.past

    def _extend_past(self) -> None:
        earlier, self.past = self.past or {}, {}
        if self.age:
            self._first_worst = earlier.get("first_worst", self._first_worst)  # 0.3.0 saved it here
            best = self.memory_fitness.argmin()
            self.past["x"], self.past["leader"] = self.tracks["x"], self.memory[:, best].copy()
            self.past["leader_fitness"] = self.memory_fitness.item(best)
        self.tracks["x"] = self.x.copy()


def of_agents(columns: Floats, kept: Ints, agents: int) -> Floats:
    """The columns of the agents that stay, and the mean for each new one."""
    added = np.repeat(columns.mean(axis=-1, keepdims=True), agents - kept.size, axis=-1)
    return np.concatenate((columns[..., kept], added), axis=-1)
