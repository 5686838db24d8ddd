"""Choosing the epoch of a fit, on rows that neither train it nor test it."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..controller import FuzzyController
from ..fuzzy.rulebase import RuleBase
from ..jit import Ints
from .learning import Trained, Training
from .models import Rows, error_of

Start = Callable[[Rows], RuleBase]  # makes the first rule base from the training rows
Measures = Mapping[str, Callable[[FuzzyController], float]]  # by the history's column


class Course(NamedTuple):
    """One training, with its errors by epoch and the epoch that was chosen, counted from 1."""

    start: RuleBase
    history: pd.DataFrame
    epoch: int
    controller: FuzzyController
    trained: Trained

    @property
    def validation_error(self) -> float | None:
        errors = self.history.get("validation_error")
        return None if errors is None else float(errors[self.epoch])


class Record:
    """It keeps the errors of each epoch's candidate, and the candidate that is best so far. That is
    the one with the lowest validation error, which `crossed` may give by epoch, or else with the
    lowest training error."""

    def __init__(self, measures: Measures, crossed: Sequence[float] = ()) -> None:
        self._measures, self._crossed = measures, crossed
        self._table: dict[int, dict[str, float]] = {}
        self._latest: tuple[FuzzyController, dict[str, float]] | None = None
        self._best: tuple[float, int, FuzzyController] | None = None

    def __call__(self, epoch: int, controller: FuzzyController) -> None:
        if not self._latest or self._latest[0] is not controller:
            self._latest = controller, {k: f(controller) for k, f in self._measures.items()}
        errors = self._table[epoch] = {**self._latest[1]}
        if self._crossed:
            errors["validation_error"] = self._crossed[min(epoch, len(self._crossed)) - 1]
        score = errors.get("validation_error", errors.get("train_error", np.nan))
        if not self._best or score < self._best[0] or np.isnan(self._best[0]):
            self._best = score, epoch, controller

    def course(self, start: RuleBase, trained: Trained) -> Course:
        """A search knows its own errors, also of the iterations before it was resumed."""
        table, search = pd.DataFrame.from_dict(self._table, "index"), trained.search
        count = max(len(search.history) if search else 0, *self._table)
        table = table.reindex(pd.RangeIndex(1, count + 1, name="iteration" if search else "epoch"))
        assert self._best
        chosen = self._best[1:]
        if search:
            own = search.history[["best", "evaluations"]].set_axis(
                table.index[: len(search.history)]
            )
            table = table.assign(train_error=own.best, evaluations=own.evaluations)
            chosen = chosen if "validation_error" in table else (count, trained.last)
        order = ("train_error", "validation_error", "test_error", "evaluations")
        return Course(start, table[[name for name in order if name in table]], *chosen, trained)


def course_of(
    start: Start, training: Training, rows: Mapping[str, Rows], folds: Sequence[Ints] = ()
) -> Course:
    """`rows` has "train", and perhaps "validation" and "test"."""
    rules = start(rows["train"])
    measures = {
        f"{k}_error": functools.partial(error_of, rules=rules, rows=r) for k, r in rows.items()
    }
    record = Record(measures, _crossed(start, training, rows["train"], folds) if folds else ())
    return record.course(rules, training.train(rules, rows["train"], record))


def _crossed(start: Start, training: Training, rows: Rows, folds: Sequence[Ints]) -> list[float]:
    """By epoch, the error on all the rows, each predicted by the training that left it out."""
    squares = []
    for fold in folds:
        rest = np.setdiff1d(np.arange(len(rows.x)), fold)
        parts = {"train": rows.part(rest), "validation": rows.part(fold)}
        squares.append(course_of(start, training, parts).history.validation_error ** 2 * len(fold))
    return np.sqrt(pd.concat(squares, axis=1).ffill().sum(axis=1) / len(rows.x)).tolist()
