"""Turning the answers to a batch into scores, and keeping the best point of the run."""

import math
from typing import ClassVar

import numpy as np

from ..jit import Floats
from ..population.kernels import tally
from ..population.protocol import Clock, Report
from ..population.ranking import Ranking, best_of, is_better
from ..population.scores import Scores


class Record:
    """The record of a run without constraints. `best` is the value at `x`, with the sign that is
    minimised. `columns` names the entries of a row of the history."""

    STATE: ClassVar[tuple[str, ...]] = ("best", "x", "invalid")

    def __init__(self, sign: float, x: Floats, columns: tuple[str, ...]) -> None:
        self.columns = "best", "mean", *columns
        self.sign, self.best, self.x, self.invalid = sign, math.inf, x, 0
        self.maxcv, self.is_feasible = 0.0, True
        self.first: float | None = None  # this process's first value; NaN if that was infeasible

    def score(self, points: Floats, table: Floats, evaluated: list[int] | None) -> Scores:
        """`evaluated` lists the answers that did not come from the cache; None means all."""
        objective = np.empty(len(table))
        best, value, invalid = tally(table, self.sign, objective)
        if self.first is None and len(table):
            self.first = table.item(0)
        if value < self.best:
            self.best, self.x = value, points[:, best]
        if invalid:
            is_new = slice(None) if evaluated is None else evaluated
            self.invalid += int(np.isinf(objective[is_new]).sum())
        return Scores(objective)

    def row(self, clock: Clock, report: Report) -> tuple[float, ...]:
        """The next row of the history."""
        return (clock.evaluations, self.best) + report  # noqa: RUF005 (unpacking makes a list)

    last_row = row  # of an iteration


class ConstrainedRecord(Record):
    """The record of a run under constraints, where an answer is a value followed by the rows of
    `constraints.breaches`. The best point is always judged
    under the final tolerance of the equalities."""

    STATE = (*Record.STATE, "ranking", "violation", "maxcv", "is_feasible", "seen", "undefined")

    def __init__(
        self, sign: float, x: Floats, columns: tuple[str, ...], ranking: Ranking, has_levels: bool
    ) -> None:
        super().__init__(sign, x, (*columns, "maxcv", "feasible"))
        self.has_levels = has_levels
        self.ranking, self.violation = ranking, math.nan
        self.maxcv, self.is_feasible = math.nan, False
        self.seen: list[float] = []  # this iteration's feasible values
        self.undefined = 0  # of the invalid points, those with a value but NaN for a constraint

    def score(self, points: Floats, table: Floats, evaluated: list[int] | None) -> Scores:
        new = slice(None) if evaluated is None else evaluated
        if table.ndim == 1:  # every evaluation failed
            self.invalid += len(table[new])
            self.first = math.nan if self.first is None else self.first
            return Scores.unknown(len(table))
        objective = np.where(np.isfinite(table[:, 0]), self.sign * table[:, 0], np.inf)
        scores = Scores(objective, table[:, 1:].T.copy())
        if self.has_levels:
            _split_off_levels(scores, table[:, 1:].T.copy())
        self.ranking.admit(scores)
        violation = self.ranking.violation(scores, is_final=True)
        is_valid = (objective < np.inf) & (violation >= 0)
        if self.first is None and len(table):
            self.first = table.item(0, 0) if violation[0] == 0 else math.nan
        if not is_valid.all():
            self.invalid += int(np.count_nonzero(~is_valid[new]))
            self.undefined += int(np.count_nonzero((~is_valid & (objective < np.inf))[new]))
        self.seen += objective[is_valid & (violation == 0)].tolist()
        if is_valid.any():
            n = best_of(objective, violation)
            if self.best == math.inf or is_better(
                objective[n], violation[n], self.best, self.violation
            ):
                self._keep(points[:, n], table[n], violation.item(n))
                self.best, self.is_feasible = objective.item(n), self.violation == 0
        elif self.best == math.inf:  # without any value, the least violation is what there is
            n = int(np.lexsort((objective, violation))[0])
            if violation[n] < self.violation or math.isnan(self.violation):
                self._keep(points[:, n], table[n], violation.item(n))
        return scores

    def _keep(self, x: Floats, row: Floats, violation: float) -> None:
        self.x, self.violation, self.maxcv = x, violation, max(row[2:].max().item(), 0.0)

    def last_row(self, clock: Clock, report: Report) -> tuple[float, ...]:
        self.ranking.shrink(clock.progress)
        return self.row(clock, report)

    def row(self, clock: Clock, report: Report) -> tuple[float, ...]:
        seen, self.seen = np.array(self.seen), []
        mean = (seen / seen.size).sum() if seen.size else math.nan
        return clock.evaluations, self.best, mean, *report[1:], self.maxcv, self.is_feasible


def _split_off_levels(scores: Scores, rows: Floats) -> None:
    """The last row counts the levels, which stand before it; it is NaN where a point failed."""
    if math.isnan(count := -np.fmin.reduce(rows[-1])):
        scores.breaches = rows[:2]
    else:
        scores.breaches, scores.levels = np.split(rows[:-1], [len(rows) - 1 - int(count)])
