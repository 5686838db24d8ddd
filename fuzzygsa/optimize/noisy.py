"""A run on a noisy objective: the search, and then the confirmation of its best point."""

import math
from typing import Any

import numpy as np

from ..files.text import counted
from ..jit import Floats
from ..population.box import Box
from ..population.scores import Scores
from .budget import MAX_RESERVE, check_budget
from .confirmation import Confirmation
from .evaluation.batch import Batch
from .feasibility import FeasibleConfirmation
from .record import ConstrainedRecord
from .run import Run
from .settings import Settings
from .state import State, converted

LEAST_DRAWS = 30  # at x, where the run has reached its target and so has budget to spare


class NoisyRun(Run):
    """Its clock has the limits of the search, which leave room for the confirmation. The
    confirmation has no row in the history, and is counted to the last iteration."""

    STATE = (*Run.STATE, "confirmation", "search_ending", "stderr", "maxcv_stderr")  # type: ignore[assignment]

    def __init__(
        self, settings: Settings, rng: np.random.Generator, first: Floats | None = None
    ) -> None:
        super().__init__(settings, rng, first)
        box, record = Box(self.space.low, self.space.high), self.record
        self.confirmation = Confirmation(box)
        self.search_ending, self.stderr = "", math.nan
        if isinstance(record, ConstrainedRecord) and not settings.is_from_0_3:
            can_move = np.ones(box.low.size) * np.logical_not(self.space.is_stepped)
            self.confirmation = FeasibleConfirmation(box, record.ranking, can_move)

    @property
    def is_confirming(self) -> bool:
        return self.confirmation.left > 0

    def ask(self) -> Batch:
        if self.is_confirming and self.batch is None:
            self.batch = self._batch_of(self._decode(self.confirmation.ask()), math.inf)
        return super().ask()

    def is_out_of_time(self) -> bool:
        return not self.is_confirming and super().is_out_of_time()

    def _book(self, batch: Batch, noise: float) -> Scores:
        """The confirmation sees the scores before the search does, which may overwrite them."""
        scores = super()._book(batch, noise)
        if not self.is_confirming:
            self.confirmation.watch(self.search.ask()[:, : len(scores)], self._draws(scores))
        return scores

    def _draws(self, scores: Scores) -> Floats:
        """The scores as the confirmation takes them."""
        violation = np.zeros(len(scores))
        if isinstance(self.record, ConstrainedRecord):
            violation = self.record.ranking.violation(scores, is_final=True)
        has_levels = scores.levels is not None and not self.settings.is_from_0_3
        levels = np.clip(scores.levels, -1e100, 1e100) if has_levels else ()  # type: ignore[arg-type]
        return np.column_stack((violation, scores.objective, *levels))

    def tell(self, noise: float = 0.0, seconds: float | None = None) -> None:
        if not self.is_confirming:
            return super().tell(noise, seconds)
        is_last = self._confirm(batch := self.ask(), noise)
        for listener in self.listeners:
            listener(self, batch, noise, is_last)
        return None

    def _room(self, least: int = 2) -> int:
        """The evaluations that the user's limits leave. Where they leave many, it is a tenth of
        those so far, at least `least` and at most `MAX_RESERVE`."""
        clock, settings = self.clock, self.settings
        whole = check_budget(
            settings.agents, settings.iterations, settings.max_evals, settings.max_seconds
        )
        room = min(
            whole.max_evals - clock.evaluations,
            (whole.iterations - clock.iteration + 1) * settings.agents,
        )
        if clock.seconds:
            room = min(room, max(clock.evaluations * (whole.max_seconds / clock.seconds - 1), 2))
        if clock.progress < 1 or settings.max_seconds:
            room = min(room, max(clock.evaluations / 10, least), MAX_RESERVE)
        return int(room)

    def _end(self, why: str) -> None:
        """The end of the search begins the confirmation."""
        super()._end(why)
        least, room = 2, self._room()
        if self._has_reached_target():
            least, room = (
                LEAST_DRAWS,
                self._room(LEAST_DRAWS * (1 + 2 * self.settings.is_constrained)),
            )
        self.confirmation.begin(room, max(room // 3, least))
        if self.is_confirming:
            self.search_ending = self.ending.replace(
                "reached the target", "stopped by a single draw at the target"
            )
            self.ending, self.is_whole = "", False

    def _confirm(self, batch: Batch, noise: float) -> bool:
        confirmation, record, population = self.confirmation, self.record, self.recent.copy()
        scores = self._book(batch, noise)
        self.batch, self.recent = None, population
        confirmation.tell(self._draws(scores))
        row = len(self.rows) - 1 - len(record.columns)
        self.rows[row] = self.clock.evaluations
        if self.is_confirming:
            return False
        found = confirmation.estimate()
        self.stderr = found.stderr
        if found.value < math.inf:
            record.best = self.rows[row + 1] = found.value
            record.x = self.space.decode(confirmation.candidates.T)[:, 0]
            if isinstance(record, ConstrainedRecord) and scores.breaches is not None:
                record.violation, record.is_feasible = found.violation, found.violation == 0
                exact = float(np.nanmax(scores.breaches[1:], initial=0))
                record.maxcv = exact if found.maxcv is None else found.maxcv
                self.rows[-2:] = record.maxcv, record.is_feasible
                self.maxcv_stderr = found.maxcv_stderr
        self.ending, self.is_whole = self.search_ending, True
        return True

    def extend(self, settings: Settings) -> None:
        """With much more budget the search goes on, and is confirmed anew. With less than the
        confirmation has taken, that goes on."""
        before, ending, was_confirming = self.settings, self.ending, self.is_confirming
        room = self._room()
        super().extend(settings)
        if self.settings is before:
            return
        confirmation = self.confirmation
        if not self.ending:
            confirmation.left, self.stderr, self.maxcv_stderr = 0, math.nan, None
            self.batch = None if was_confirming else self.batch
            return
        if confirmation.draws:
            confirmation.left += max(self._room() - room, 0)
        self.ending, self.is_whole = ("", False) if self.is_confirming else (ending, True)

    def remark(self) -> str:
        from scipy.special import stdtrit

        record, draws = self.record, self.confirmation.draws
        if record.best == math.inf:
            return ""
        if not (count := len(draws[0]) if self.ending and draws else 0):
            return "fun is the luckiest single draw, since no fresh value confirmed it"
        words = f"fun is the mean of {counted(count, 'fresh evaluation')} at x"
        if self.stderr and count > 1:
            words += (
                f", and good to ±{stdtrit(count - 1, 0.975) * self.stderr:.2g} at 95% confidence"
            )
        if self.maxcv_stderr:
            words += (
                "; the constraints are noisy, so their means decide, and the tightest has a "
                f"standard error of {self.maxcv_stderr:.2g}"
            )
        return words


def new_run(settings: Settings, rng: np.random.Generator, first: Floats | None = None) -> Run:
    return (NoisyRun if settings.noisy else Run)(settings, rng, first)


def restored_run(saved: State, **changes: Any) -> Run:
    return (NoisyRun if converted(saved)["terms"].get("noisy") else Run).restored(saved, **changes)
