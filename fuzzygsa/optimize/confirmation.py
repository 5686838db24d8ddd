"""Under noise, the choice of the point to return, and its value from fresh evaluations."""

import math
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.local.quadratic import MAX_DIMENSIONS, model_minimum
from ..jit import Floats
from ..population.box import Box

KEPT = 64  # of the best points
RECENT_NUMBERS = 20_000  # of the latest points' coordinates


class Estimate(NamedTuple):
    """What repeated draws say of a point. `maxcv` is None if single draws tell it exactly."""

    violation: float
    value: float
    stderr: float
    maxcv: float | None = None
    maxcv_stderr: float = 0.0


class Confirmation:
    """The lowest draw is mostly luck. So the best points and some means of good points are raced by
    successive halving, and the winner is then evaluated afresh.

    A *draw* is a row: a violation, a value and perhaps each constraint's level. A *table* has a row
    for each point: the same, with the point's coordinates after the value.
    """

    STATE: ClassVar[tuple[str, ...]] = (
        *("best", "recent", "candidates", "draws", "left", "final", "singles"),
    )

    def __init__(self, box: Box) -> None:
        self._box, self._coordinates = box, slice(2, 2 + box.low.size)
        self.best = self.recent = np.zeros((0, 2 + box.low.size))
        self.candidates = np.zeros((0, box.low.size))
        self.draws: list[list[list[float]]] = []  # of each candidate
        self.singles: list[bool] = []  # whether each is a point that was drawn, and no mean
        self.left = self.final = 0  # evaluations, and how many of them are for the winner alone

    def watch(self, x: Floats, draws: Floats) -> None:
        """Take note of points of the search, a column each."""
        table = np.column_stack((draws[:, :2], x.T, draws[:, 2:]))[_are_valid(draws)]
        if len(table):
            self._keep(table)

    def _keep(self, table: Floats) -> None:
        self.best = ranked(joined(self.best, table))[:KEPT]
        count = min(max(RECENT_NUMBERS // self._box.low.size, KEPT), 1000)
        self.recent = joined(self.recent, table)[-count:]

    def begin(self, evaluations: int, final: int) -> None:
        """At least `final` of the evaluations go to the winner."""
        self.left, self.final = evaluations * bool(len(self.best)), final
        if self.left:
            self._line_up(self.best, self.recent)

    def _line_up(self, best: Floats, recent: Floats) -> None:
        means, singles = self._means(best, recent), [*best[:6, self._coordinates]]
        order = [means[0], singles[0], *means[1:], *singles[1:]]
        count = min(max((self.left - self.final) // 6, 1), len(order))
        order = singles if count == 1 else order
        self.candidates = self._box.clip(np.transpose(order[:count])).T
        self.singles = [any(point is single for single in singles) for point in order[:count]]
        self.draws = [[] for _ in range(count)]

    def _means(self, best: Floats, recent: Floats) -> list[Floats]:
        """Noise averages out in them, where the good points lie around one minimum."""
        groups = [best[:16], ranked(recent[-KEPT:])[: KEPT // 2], best, best[:4]]
        groups.append(ranked(recent[-4 * KEPT :])[: 2 * KEPT])
        means = [group[:, self._coordinates].mean(axis=0) for group in groups]
        for table in (recent, recent[-4 * KEPT :]) if len(self._box.low) <= MAX_DIMENSIONS else ():
            table = ranked(table)[: math.ceil(0.9 * len(table))]
            x, weights = table[:, self._coordinates], np.ones(len(table))
            if found := model_minimum(x, table[:, 1], weights, x.mean(axis=0), 2.0):
                means.append(found[0])
        return means

    def ask(self) -> Floats:
        return np.ascontiguousarray(np.tile(self.candidates, (self._draws_each(), 1)).T)

    def _draws_each(self) -> int:
        if (count := len(self.candidates)) == 1:
            return self.left
        return max((self.left - self.final) // (math.ceil(math.log2(count)) * count), 1)

    def tell(self, draws: Floats) -> None:
        self.left, count = max(self.left - len(draws), 0), len(self.candidates)
        for n in np.flatnonzero(_are_valid(draws)):
            self.draws[n % count].append(draws[n].tolist())
        if count > 1:
            self._halve()

    def _halve(self) -> None:
        count = len(self.candidates)
        standings = [self._standing(draws) for draws in self.draws]
        deviation = np.median([one.stderr for one in standings if one.stderr >= 0] or [0.0])
        handicaps = deviation * np.array(self.singles)
        kept = sorted(range(count), key=lambda n: (standings[n][0], standings[n][1] + handicaps[n]))
        kept = kept[: math.ceil(count / 2)]
        self.candidates, self.singles = self.candidates[kept], [self.singles[n] for n in kept]
        self.draws = [[]] if len(kept) == 1 else [self.draws[n] for n in kept]

    def _standing(self, draws: list[list[float]]) -> Estimate:
        if not draws:
            return Estimate(math.inf, math.inf, math.nan)
        violations, values = np.transpose(draws)[:2]
        return Estimate(float(violations.mean()), *mean_and_error(values))

    def estimate(self) -> Estimate:
        """Of the winner."""
        return self._standing(self.draws[0] if self.draws else [])


def mean_and_error(values: Floats) -> tuple[float, float]:
    size = abs(values).max() or 1.0  # or the sums might overflow
    shares, count = values / size - values[0] / size, len(values)
    error = size * shares.std(ddof=1) / math.sqrt(count) if count > 1 else math.nan
    return float(values[0] + size * shares.mean()), float(error)


def ranked(table: Floats) -> Floats:
    return table[np.lexsort((table[:, 1], table[:, 0]))]


def _are_valid(draws: Floats) -> NDArray[np.bool_]:
    return (draws[:, 0] >= 0) & (draws[:, 0] < np.inf) & (draws[:, 1] < np.inf)


def joined(earlier: Floats, table: Floats) -> Floats:
    """Only the first points show how many columns a table has."""
    return np.concatenate((earlier, table)) if len(earlier) else table
