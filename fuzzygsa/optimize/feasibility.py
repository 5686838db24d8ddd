"""Under noise, the confirmation that a point meets constraints which may be noisy too."""

import math

import numpy as np
from numpy.typing import NDArray

from ..core.local.quadratic_program import constrained_step
from ..jit import Floats
from ..population.box import Box
from ..population.ranking import Ranking
from .confirmation import KEPT, Confirmation, Estimate, joined, mean_and_error, ranked

FIRST_DRAWS = 4  # at the best point, which show whether the constraints are noisy
MOVES = 4  # of the winner, each after fresh draws
MARGIN = 2.5  # standard errors by which the winner is moved inside an inequality
SLOPE_ERROR = 0.2  # the relative error that we expect of a fitted slope
EQUALITY_ERRORS = 4  # standard errors within which a noisy equality cannot be told from holding


class FeasibleConfirmation(Confirmation):
    """Where the constraints are noisy, the search's best points are infeasible ones that had luck.
    So the race forgives what noise can explain. Its winner is then moved to the safe side, along
    slopes that are fitted to the search's points, and judged by the mean of each constraint."""

    STATE = (*Confirmation.STATE, "sample", "stride", "stage", "noise", "levels", "doubt", "moves")

    def __init__(self, box: Box, ranking: Ranking, can_move: Floats) -> None:
        """`can_move` is 1 for each continuous variable, and 0 for the others."""
        super().__init__(box)
        self._ranking, self._widths = ranking, box.width * can_move
        self.sample, self.stride = self.recent, (1, 0)  # of the whole run: each n-th, points seen
        self.stage, self.moves = "", 0
        self.noise = self.levels = self.doubt = np.zeros(0)  # each constraint's; doubt: a variance

    def _keep(self, table: Floats) -> None:
        super()._keep(table)
        step, seen = self.stride
        self.sample = joined(self.sample, table[-seen % step :: step])
        if len(self.sample) > len(self.recent):
            self.sample, step = self.sample[::2], 2 * step
        self.stride = step, seen + len(table)

    def begin(self, evaluations: int, final: int) -> None:
        super().begin(evaluations, final)
        self.stage = "first" if self.left >= self.final + FIRST_DRAWS else ""
        if self.stage:
            self.candidates, self.draws = self.best[:1, self._coordinates], [[]]

    def _draws_each(self) -> int:
        if self.stage == "move" and len(self.candidates) == 1:
            return max((self.left - self._last_draws()) // self.moves, 1)
        return FIRST_DRAWS if self.stage == "first" else super()._draws_each()

    def _last_draws(self) -> int:
        """Of those that the race leaves, the rest go to the moves."""
        return math.ceil(self.final / 2)

    def tell(self, draws: Floats) -> None:
        is_race = len(self.candidates) > 1
        super().tell(draws)
        if self.stage == "first":
            self._begin_race()
        elif self.stage == "move" and not is_race:
            if self.draws[0]:
                self._move(np.array(self.draws[0])[:, 2:])
            self.moves, self.draws = self.moves - 1, [[]]
            self.stage = "move" if self.moves and self.left > self._last_draws() else ""

    def _begin_race(self) -> None:
        levels, self.stage = np.array([draw[2:] for draw in self.draws[0]]), ""
        if len(levels) < 2 or (levels == levels[0]).all():
            return self._line_up(self.best, self.recent)
        self.noise = (levels - levels[0]).std(axis=0, ddof=1)
        self.levels, self.doubt = levels[0], np.full(self.noise.size, np.inf)
        self.stage, self.moves, self.final = "move", MOVES, min(2 * self.final, self.left)
        recent, known = self.recent.copy(), np.unique(self._known(), axis=0)
        for table in (recent, known):
            table[:, 0] = self._violation(table[:, self._coordinates.stop :], 3 * self.noise)
        return self._line_up(ranked(known)[:KEPT], recent)

    def _known(self) -> Floats:
        return np.concatenate((self.best, self.recent, self.sample))

    def _excesses(self, levels: Floats) -> Floats:
        return np.where(self._are_equalities(levels), abs(levels), levels)

    def _are_equalities(self, levels: Floats) -> NDArray[np.bool_]:
        return np.arange(levels.shape[-1])[::-1] < self._ranking.tolerance.size

    def _violation(self, levels: Floats, slack: Floats) -> Floats:
        slack = slack + self._ranking.final * self._are_equalities(levels)
        return np.maximum(self._excesses(levels) - slack, 0).sum(axis=-1)

    def _standing(self, draws: list[list[float]]) -> Estimate:
        standing = super()._standing(draws)
        if not draws or self.stage != "move":
            return standing
        levels = np.mean(draws, axis=0)[2:]
        return standing._replace(violation=float(self._violation(levels, 4 * self.noise)))

    def _move(self, levels: Floats) -> None:
        """Weigh these draws against what the last move promised, as Kalman's filter does. Then take
        the shortest step after which every constraint holds with a margin."""
        if len(levels) > 1:
            variance = (levels - levels[0]).var(axis=0, ddof=1)
            self.noise = np.sqrt((self.noise**2 + variance) / 2)
        mean, doubt = levels[0] + (levels - levels[0]).mean(axis=0), self.noise**2 / len(levels)
        trust = np.divide(doubt, doubt + self.doubt, out=0 * doubt, where=doubt > 0)
        self.levels, self.doubt = mean + trust * (self.levels - mean), (1 - trust) * doubt
        (x,), is_equality = self.candidates, self._are_equalities(mean)
        slopes, step = self._slopes(x), 0 * x
        for _ in range(2):  # the margin grows with the step, whose effect is uncertain
            doubt = self.doubt + (SLOPE_ERROR * slopes @ step) ** 2
            margin = MARGIN * np.sqrt(doubt + self.noise**2 / self._last_draws()) * ~is_equality
            rows = np.vstack(
                (slopes, -slopes[is_equality], np.diag(self._widths), -np.diag(self._widths))
            )
            room = (
                self.levels + margin,
                -self.levels[is_equality],
                x - self._box.high,
                self._box.low - x,
            )
            found = constrained_step(np.eye(x.size), 0 * x, rows, np.concatenate(room))
            step = step if found is None else found[0]
        self.levels = self.levels + slopes @ step
        self.doubt = self.doubt + (SLOPE_ERROR * slopes @ step) ** 2
        self.candidates = self._box.clip((x + self._widths * step)[:, None]).T

    def _slopes(self, x: Floats) -> Floats:
        """A row for each constraint, in widths of the box. Near points leave a fit to the noise and
        far ones to the curvature, so each takes the number of nearest points that suits it best."""
        table = np.unique(self._known(), axis=0)
        can_move = self._widths > 0
        offsets = (table[:, self._coordinates] - x) / np.where(
            self._box.width > 0, self._box.width, 1
        )
        order = np.linalg.norm(offsets, axis=1).argsort()
        terms = np.column_stack((offsets, np.ones(len(table))))[order]
        levels = (table[:, self._coordinates.stop :] - self.levels)[order]
        slopes, errors = np.zeros((self.levels.size, x.size)), np.ones(self.levels.size)
        counts = np.geomspace(min(3 * x.size + 3, len(table)), len(table), 8).astype(int)
        for count in np.unique(counts[counts > x.size + 1]):
            near = terms[:count]
            inverse = np.linalg.pinv(near, 1e-10)
            fit = inverse @ levels[:count]
            misfit = np.linalg.norm(near @ fit - levels[:count], axis=0) / math.sqrt(
                count - len(fit)
            )
            spread = np.linalg.norm(inverse[:-1]) * np.maximum(misfit, self.noise)
            spread += np.maximum(misfit - 2 * self.noise, 0) / (near[:, :-1].std(axis=0).max() or 1)
            size = np.linalg.norm(fit[:-1], axis=0)
            is_better = spread < errors * size
            errors[is_better] = spread[is_better] / size[is_better]
            slopes[is_better] = fit[:-1].T[is_better]
        return slopes * can_move

    def estimate(self) -> Estimate:
        estimate = super().estimate()
        levels = np.array(self.draws[0])[:, 2:] if estimate.value < math.inf else np.zeros((1, 0))
        if (levels == levels[0]).all():
            return estimate
        means, errors = np.transpose([mean_and_error(column) for column in levels.T])
        violation = self._violation(means, EQUALITY_ERRORS * errors * self._are_equalities(means))
        tightest = (excesses := self._excesses(means)).argmax()
        maxcv, error = max(excesses.item(tightest), 0.0), errors.item(tightest)
        return Estimate(float(violation), estimate.value, estimate.stderr, maxcv, error)
