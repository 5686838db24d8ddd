"""One descent by sequential quadratic programming (SQP), as a state that can be pickled.

The curvature comes from the damped BFGS update, and steps are judged by the penalty function of
Powell (1978). Without constraints it is a quasi-Newton method within bounds. SciPy's SLSQP does the
same, but keeps its own loop, and so could neither pause nor be saved.

It works in the unit cube. A point's *column* holds its value, and below that the levels of the
constraints, which hold at or below 0.
"""

import math

import numpy as np

from ...files.pickles import portable
from ...jit import Floats
from .differences import (
    EPSILON,
    WIDE_STEP,
    along_a_line,
    noise_in,
    offsets_for,
    on_both_sides,
    slopes_from,
)
from .quadratic_program import constrained_step

MAX_TRIALS = 8  # in one line search
MAX_FAILURES = 3  # line searches without a gain
DAMPING = 0.2

# The first guess of the curvature, as a share of that along the first step. A line search repairs
# too low a guess at once, while too high a one takes many steps.
FLAT_START, CONSTRAINED_START = 1e-6, 0.1


@portable
class Descent:
    """`points` are those to evaluate next, a column each, and none once the descent has ended.
    `noise` is the standard deviation of a value, or None to measure it first. `reach` is the length
    of the first step. It `is_rough` if there are both noise and equalities: then it takes wide
    differences, and holds to the constraints more firmly than the merit alone would."""

    has_equalities = is_rough = False

    def __init__(self, x: Floats, known: Floats | None, noise: float | None, reach: float) -> None:
        self.x, self.noise, self.reach = x, noise or 0.0, reach
        self.known = np.zeros(0) if known is None else known  # the column of x
        self.curvature: Floats | None = None
        self.root: Floats | None = None  # times its transpose, the inverse of the curvature
        self.slopes = np.zeros((1, 0))  # at x, a row for each entry of its column
        self.step = self.direction = self.multipliers = self.penalties = np.zeros(0)
        self.gains: list[float] = []
        self.steps = self.failures = 0
        self.trials: list[tuple[float, Floats, Floats]] = []  # change of merit, point and column
        self.line: list[float] = [] if known is None else [known[0]]
        self.phase, self.points = (
            "start",
            along_a_line(x, range(len(self.line), 1 + 2 * (noise is None))),
        )
        if not self.points.size:
            self._probe()

    @property
    def has_ended(self) -> bool:
        return not self.points.size

    def end(self) -> None:
        self.points = self.points[:, :0]

    def tell(self, columns: Floats) -> None:
        with np.errstate(all="ignore"):
            if self.phase == "trial":
                self._judge(columns[:, 0])
            elif not np.isfinite(columns).all():
                self.end()
            elif self.phase == "start":
                self._start(columns)
            else:
                try:
                    self._take_probes(columns)
                except np.linalg.LinAlgError:
                    self.end()

    def _start(self, columns: Floats) -> None:
        """Three values along a line show whether there is noise, and seven how much."""
        self.known = self.known if self.known.size else columns[:, 0].copy()
        self.line += columns[0].tolist()
        if len(self.line) > 1:
            self.noise = noise_in(np.array(self.line))
        if self.noise and len(self.line) == 3:
            self.points = along_a_line(self.x, range(3, 7))
            return
        if len(self.line) > 3:  # the first value was chosen for being low
            self.known[0] = np.mean(self.line[1:])
        self.is_rough |= self.has_equalities and self.noise > 0
        self._probe()

    def _probe(self) -> None:
        rounding = EPSILON * (abs(self.known[0]) + abs(self.slopes[0]).sum())
        self.error = max(self.noise, rounding, 1e-300)
        root = self.root if self.known.size == 1 else None  # it does not tell how constraints bend
        if self.is_rough:
            offsets = on_both_sides(self.x, np.eye(self.x.size) * WIDE_STEP)
        else:
            offsets = offsets_for(self.x, root, self.error, self.noise > 0, self.failures > 0)
        self.phase, self.points = "probe", self.x[:, None] + offsets

    def _take_probes(self, columns: Floats) -> None:
        slopes = slopes_from(self.points - self.x[:, None], columns - self.known[:, None])
        if self.curvature is None:
            size = math.hypot(*slopes[0]) or float(not self._is_feasible(self.known))
            if not 0 < size < math.inf:
                return self.end()
            self.curvature = np.eye(self.x.size) * (size / self.reach)
        elif self.step.size and not (self.is_rough and math.hypot(*self.step) < WIDE_STEP / 2):
            change = np.append(1, self.multipliers) @ (slopes - self.slopes)  # of the Lagrangian's
            self.curvature = self._updated(self.curvature, self.step, change)
        self.slopes, self.step = slopes, self.step[:0]
        values, vectors = np.linalg.eigh(self.curvature)
        self.root = vectors / np.sqrt(np.maximum(values, 1e-14 * values[-1]))
        return self._aim()

    def _updated(self, b: Floats, s: Floats, y: Floats) -> Floats:
        sy = s @ y
        if self.steps == 1 and sy > 0:
            share = FLAT_START if self.known.size == 1 else CONSTRAINED_START
            b = np.eye(s.size) * (share * sy / (s @ s))
        bs = b @ s
        if sy < DAMPING * (sbs := s @ bs):
            y, sy = bs + (1 - DAMPING) * sbs / (sbs - sy) * (y - bs), DAMPING * sbs
        new: Floats = b + y[:, None] * (y / sy) - bs[:, None] * (bs / sbs)
        return new if np.isfinite(new).all() else b

    def _solve(self, levels: Floats) -> tuple[Floats, Floats] | None:
        """Without constraints, only the bounds that x lies on count, and the line search follows
        the others."""
        assert self.root is not None
        x, slopes = self.x, self.slopes
        if not levels.size and x.min() > 1e-9 and x.max() < 1 - 1e-9:
            return -self.root @ (slopes[0] @ self.root), levels
        rows = np.vstack((slopes[1:], np.eye(x.size), -np.eye(x.size)))
        room = np.concatenate((levels, x - 1, -x))
        kept = (room > -1e-9) | bool(levels.size)
        found = constrained_step(self.root, slopes[0], rows[kept], room[kept], levels.size)
        return found and (found[0], found[1][: levels.size])

    def _aim(self) -> None:
        found = self._solve(self.known[1:])
        if found is None or not (length := math.hypot(*found[0])) < math.inf:
            return self._fail()
        self.direction, self.multipliers = found
        faded = (self.penalties + self.multipliers) / 2 if self.steps else 0
        self.penalties = np.maximum(1.5 * self.multipliers, faded)
        self.merit = self._merit(self.known)
        self.promise = self.merit - self._merit(self.known + self.slopes @ self.direction)
        is_flat = not self.noise and self.promise < 4 * self.error
        if length < 1e-14 or (is_flat and self._is_feasible(self.known)):
            return self.end()
        self.trials = []
        if not self.steps or self.known.size > 1:
            return self._try(1.0)
        # A flat guess of the curvature makes long steps, which a bound would bend off their line.
        first, x = min(1.0, 4 * self.reach / length), self.x
        room = np.where(self.direction > 0, 1 - x, x) / abs(self.direction)
        return self._try(max(room[room > 1e-9 / length].min(initial=first), first / 100))

    def _merit(self, column: Floats) -> float:
        if column.size == 1:
            return column.item()
        merit = float(column[0] + self.penalties @ np.maximum(column[1:], 0))
        return math.inf if math.isnan(merit) else merit

    @staticmethod
    def _is_feasible(column: Floats) -> bool:
        return column.size == 1 or bool(column[1:].max() <= 0)

    def _try(self, alpha: float) -> None:
        self.phase, self.alpha = "trial", alpha
        self.points = np.minimum(np.maximum(self.x + alpha * self.direction, 0), 1)[:, None]

    def _judge(self, column: Floats) -> None:
        """The line search, by the parabola through the merit at x, its slope there, and a trial."""
        alpha, point, promised = self.alpha, self.points[:, 0], self.alpha * self.promise
        change = self._merit(column) - self.merit
        self.trials.append((change, point, column))
        is_constrained, is_first = column.size > 1, len(self.trials) == 1
        if self.is_rough and self._restore(point, column):
            return None
        if is_constrained and change < math.inf:
            if self.promise <= 4 * self.error and column[1:].max() < self.known[1:].max():
                return self._move(0.0, point, column)  # only the violation is left to improve
            if is_first and change > -0.1 * promised and self._correct(point, column):
                return None
        bend = change + promised
        factor = promised / (2 * bend) if bend > 0 else math.inf  # on alpha, to the lowest point
        best = min(self.trials, key=lambda trial: trial[0])
        may_go_on = len(self.trials) < MAX_TRIALS
        if best[0] >= 0:
            if may_go_on and promised >= self.error:
                return self._try(alpha * min(max(factor, 0.1), 0.5))
            return self._fail()
        is_near = 0.7 < factor < 1.5 and (self.steps or not is_first)
        is_enough = is_constrained and (alpha >= 1 or change < -0.1 * promised)
        if may_go_on and change == best[0] and not (is_near or is_enough):
            self._try(alpha * min(factor, 10))
            if (self.points[:, 0] != point).any():
                return None
        return self._move(*best)

    def _restore(self, point: Floats, column: Floats) -> bool:
        """Noise hides a small violation from the merit, so the end of a short step is brought back
        to the constraints for as long as that helps."""
        levels = [trial[2][1:].max() for trial in self.trials[-2:]]
        is_helping = len(levels) == 1 or levels[1] < levels[0] / 2
        is_short = math.hypot(*(point - self.x)) < 2 * WIDE_STEP
        return is_short and is_helping and self._correct(point, column)

    def _correct(self, point: Floats, column: Floats) -> bool:
        """Where curved constraints have spoilt the step, aim again with their levels at its end."""
        if self._is_feasible(column):
            return False
        found = self._solve(column[1:] - self.slopes[1:] @ (point - self.x))
        if found is None or not np.isfinite(found[0]).all():
            return False
        self.points = np.clip(self.x + found[0], 0, 1)[:, None]
        return True

    def _move(self, change: float, point: Floats, column: Floats) -> None:
        self.step, self.x, self.known = point - self.x, point, column
        self.reach, self.steps = max(math.hypot(*self.step), self.reach / 2), self.steps + 1
        self.gains = [*self.gains[-4:], -change]
        is_stuck = len(self.gains) == 5 and sum(self.gains) < 50 * self.error
        if is_stuck and self._is_feasible(column):
            return self._fail()
        return self._probe()

    def _fail(self) -> None:
        """Go on with central differences, and under constraints with a fresh curvature."""
        self.failures += 1
        if self.failures > MAX_FAILURES:
            return self.end()
        if self.known.size > 1:
            self.curvature, self.steps = None, 0
        return self._probe()
