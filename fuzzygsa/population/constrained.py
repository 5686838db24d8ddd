"""A swarm under constraints, which keeps the scores behind its fitness."""

import math

import numpy as np

from ..jit import Floats, Ints, lean_kernel
from . import kernels, ranking
from .protocol import Start
from .scores import Scores
from .swarm import Swarm


def new_swarm(start: Start) -> Swarm:
    return (Swarm if start.ranking is None else ConstrainedSwarm)(start)


class ConstrainedSwarm(Swarm):
    """All scores that the swarm holds are ranked together whenever new ones arrive. So its present,
    previous and remembered fitness always compare rightly, also as the tolerance shrinks."""

    STATE = (*Swarm.STATE, "scores", "previous_scores", "memory_scores", "earlier_score")  # type: ignore[assignment]

    def __init__(self, start: Start) -> None:
        assert start.ranking
        self.ranking, self.earlier_score = start.ranking, Scores.unknown(1)
        self._worst_feasible = math.inf  # every greater fitness is an infeasible point's
        super().__init__(start)

    def place(self, x: Floats) -> None:
        super().place(x)
        unknown = (Scores.unknown(self.agents) for _ in range(3))
        self.scores, self.previous_scores, self.memory_scores = unknown

    @property
    def objective(self) -> Floats:
        return self.scores.objective.copy()

    @property
    def violation(self) -> Floats:
        violation = self.ranking.violation(self.scores)
        return np.where(np.isnan(violation), np.inf, violation)

    def _scores_of(self, prefix: str) -> Scores:
        return getattr(self, f"{prefix}scores")

    def _order(self, scores: Scores) -> Ints:
        fitness = ranking.fitness(scores.objective, self.ranking.violation(scores))
        return fitness.argsort(kind="stable")

    def measurable(self, fitness: Floats) -> Floats:
        is_infeasible = fitness > self._worst_feasible
        places = is_infeasible * (np.sort(fitness).searchsorted(fitness) + 1.0)
        return ranking.fitness(fitness, np.where(fitness < np.inf, places, np.nan))

    def receive(self, scores: Scores) -> None:
        self.previous_scores, self.scores = self.scores, scores
        self.compare(self.x[:, :0], scores[:0])

    def compare(self, points: Floats, scores: Scores) -> Floats:
        n, held = self.agents, (self.memory_scores, scores, self.previous_scores)
        pool = self.scores.joined(*held, self.earlier_score)
        violation = self.ranking.violation(pool)
        numbers = ranking.fitness(pool.objective, violation)
        feasible = numbers[(violation == 0) & (numbers < np.inf)]
        self._worst_feasible = feasible.max(initial=-np.inf)
        self.fitness, self.memory_fitness = numbers[:n].copy(), numbers[n : 2 * n].copy()
        self.previous_fitness, self.earlier_best = numbers[-n - 1 : -1], numbers.item(-1)
        self._pool, self._places = pool, np.arange(2 * n)
        self._points = np.concatenate((self.x, self.memory, points), axis=1)
        self._numbers = numbers[: -n - 1]
        return numbers[2 * n : -n - 1].copy()

    def settle(self) -> None:
        """An operator moves points with their fitness, so each score follows its pair. A pair that
        it has made up, or kept from an earlier iteration, is scored by its fitness alone."""
        n, places, known = self.agents, self._places, (self._points, self._numbers)
        found = _trace(*known, places[:n], self.x, self.fitness)
        if not found + _trace(*known, places[n:], self.memory, self.memory_fitness):
            return
        for place in np.flatnonzero(places < 0):
            x, own = (self.x, self.fitness) if place < n else (self.memory, self.memory_fitness)
            old, fitness, size = ~places[place], own[place % n], self._numbers.size
            score = self._pool[[old]] if fitness == self._numbers[old] else self._score_for(fitness)
            self._pool, places[place] = self._pool[:size].joined(score), size
            self._points = np.column_stack((self._points, x[:, place % n]))
            self._numbers = np.append(self._numbers, fitness)
        self.scores, self.memory_scores = self._pool[places[:n]], self._pool[places[n:]]

    def _score_for(self, fitness: float) -> Scores:
        if fitness <= self._worst_feasible:
            return Scores(np.array([fitness]), np.zeros((2, 1)))
        numbers = self._numbers
        if not (worse := np.flatnonzero(numbers >= fitness)).size:
            return Scores.unknown(1)
        nearest = self._pool[[worse[numbers[worse].argmin()]]]
        return Scores(np.array([np.inf]), nearest.breaches)

    def take_stock(self) -> None:
        places = np.arange(self.agents) + self.agents * (self.fitness <= self.memory_fitness)
        self.memory_scores = self.memory_scores.joined(self.scores)[places]
        super().take_stock()

    def _survey(self) -> tuple[float, float, float, float, bool]:
        *_, improved, is_record = super()._survey()
        return *kernels.summary(self.measurable(self.fitness)), improved, is_record

    def _keep(self, kept: Ints, new: Floats) -> None:
        super()._keep(kept, new)
        self.scores, self.previous_scores, self.memory_scores = (
            own[kept].padded(self.agents)
            for own in (self.scores, self.previous_scores, self.memory_scores)
        )

    def restart(self, x: Floats) -> None:
        if self.memory_fitness.min() < self.earlier_best:
            self.earlier_score = self.memory_scores[[self.memory_fitness.argmin()]]
        super().restart(x)


@lean_kernel
def _trace(points: Floats, numbers: Floats, places: Ints, x: Floats, fitness: Floats) -> int:
    """Point each agent's place at its pair of point and fitness, and count those that change.
    Where there is no such pair, the old place's bits are inverted."""
    changes = 0
    for i in range(fitness.size):
        old, places[i] = places[i], ~places[i]
        for step in range(numbers.size):
            place = (old + step) % numbers.size
            is_same = numbers[place] == fitness[i]
            for d in range(len(x) if is_same else 0):
                is_same &= points[d, place] == x[d, i]
            if is_same:
                places[i] = place
                break
        changes += places[i] != old
    return changes
