"""The operator that gives a share of the budget to descents."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from ...errors import check_number
from ...files.pickles import portable
from ...jit import Floats, Ints
from ...population.constrained import ConstrainedSwarm
from ...population.operator import Operator
from ...population.scores import Scores
from ...population.swarm import Swarm
from .descent import Descent

MAX_VARIABLES = 200  # of one descent; in more dimensions, each descent draws its own
LEAST_BATCH = 64  # probes that are asked for at once, if the swarm is smaller
SMOOTHING = 0.4  # the weight of the latest descent in their share of successes
FIRST_STEP = 0.15  # in each variable, as a share of its range
LATE = 0.8  # the share of the run after which the swarm's best point is always worth a descent
WINDOW = 10  # evaluations for each variable, over which a pace is averaged

Standing = tuple[float, float]  # a violation and then a value, so that the lower one is better
UNKNOWN = math.inf, math.inf


@portable
@dataclass(frozen=True)
class Pace:
    """Fading sums of what a search has gained, and of the evaluations that this took."""

    gain: float = 0.0
    cost: float = 0.0

    def after(self, old: float, new: float, evaluations: int, swarm: Swarm) -> Pace:
        kept = math.exp(-evaluations / (WINDOW * swarm.dimensions))
        gain = min(old - new, 1e300) if new < old < math.inf else 0.0
        return Pace(kept * self.gain + gain, kept * self.cost + evaluations)

    def gain_in(self, evaluations: float) -> float:
        return evaluations * self.gain / (self.cost or 1)


@portable
@dataclass
class Descents:
    """What a run remembers of its descents. The signals that begin with `local_` read it."""

    continuous: float  # the share of the variables that descents can move
    present: Descent | None = None
    noise: float | None = None
    success: float = 1.0
    credit: float = 0.0  # evaluations that it may still spend
    best: Standing = UNKNOWN  # of the whole run
    own_best: Standing = UNKNOWN  # of the present descent
    before: Standing = UNKNOWN  # of the whole run, when the present descent began
    is_random: bool = False  # whether the present descent began at a random point
    origin: Floats = field(default_factory=lambda: np.zeros(0))  # the latest start in the swarm
    base: Floats = field(default_factory=lambda: np.zeros(0))  # the present start, in the cube
    free: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # the variables that move
    record: tuple[Standing, Floats] | None = None  # the best point of all descents
    answers: list[Floats] = field(default_factory=list)  # to the descent's points, so far
    spent: int = 0  # evaluations
    swarm_best: float = math.inf  # since the latest restart
    pace: Pace = Pace()  # of the best value of the run, as far as descents lower it
    swarm_pace: Pace = Pace()


@portable
@dataclass(frozen=True)
class QuasiNewton(Operator):
    """Local search by a quasi-Newton method, and under constraints by SQP (Powell 1978).

    A descent starts at the swarm's best point or at a random one, and measures slopes by finite
    differences. It moves only the continuous variables, and at most 200 of them. It pauses when its
    share of an iteration is spent, and ends when it has converged or cannot catch up with the best
    value of the run. The swarm is left as it is, so that a local minimum does not trap it. With
    ``noisy=True`` the operator works only under constraints.

    Parameters
    ----------
    local : float, default 0.5
        The share of the evaluations that descents may use, from 0 to 0.99. It holds in the first
        iteration, and later unless a controller sets the parameter of this name.

    Raises
    ------
    InputError
        If a parameter is outside its range.

    Examples
    --------
    >>> import fuzzygsa as fg
    >>> variant = fg.parts.GSA(operators=[fg.parts.QuasiNewton()])
    >>> fg.minimize(fg.get_problem("f1"), method=variant, max_evals=500, rng=1).fun < 1e-6
    True
    """

    SWITCH = "local"
    NEEDS_LEVELS = True

    local: float = 0.5

    def __post_init__(self) -> None:
        check_number("local", self.local, 0, 0.99)

    def _take_turn(self, swarm: Swarm) -> Floats | None:
        if (own := swarm.records.get("descents")) is None:
            own = swarm.records["descents"] = Descents(1 - swarm.is_stepped.mean())
        standing = _standing(swarm, swarm.fitness.argmin())
        if standing < own.best:  # a record that the swarm beats by itself was not worth a descent
            own.success *= 0.5 if own.best == own.own_best != UNKNOWN else 1
            own.best = standing
        best = standing[1] if not swarm.age else min(standing[1], own.swarm_best)
        own.swarm_pace = own.swarm_pace.after(own.swarm_best, best, swarm.agents, swarm)
        own.swarm_best = best
        share = swarm.parameters.get("local", self.local) * own.continuous
        own.credit = min(own.credit, 0) + swarm.agents * share / (1 - share)
        is_idle = swarm.is_noisy and not swarm.is_constrained  # constraints still give good slopes
        if own.credit <= 0 or is_idle or swarm.clock.is_spent:
            return None
        is_overtaken = not swarm.is_constrained and standing == own.best < own.own_best
        if own.present is None or is_overtaken:
            _begin(own, swarm)
        return _points(own, swarm) if own.present else None

    def _begins_step(self, swarm: Swarm) -> bool:
        descents: Descents = swarm.records["descents"]
        return bool(descents.present and descents.present.phase != "trial" and not descents.answers)

    def _take_scores(self, swarm: Swarm, points: Floats, scores: Scores) -> Floats | None:
        swarm.compare(points[:, :0], scores[:0])  # a run that was saved here ranks its swarm anew
        own: Descents = swarm.records["descents"]
        descent, own.credit = own.present, own.credit - len(scores)
        if descent is None or (columns := _columns(scores, swarm)) is None or swarm.clock.is_spent:
            own.present = None
            return None
        before = own.best[1]
        _note_best(own, points, columns)
        own.pace = own.pace.after(before, own.best[1], len(scores), swarm)
        own.spent += len(scores)
        own.answers.append(columns)
        if sum(part.shape[1] for part in own.answers) < descent.points.shape[1]:
            return _points(own, swarm)
        descent.tell(np.concatenate(own.answers, axis=1) if own.answers[1:] else columns)
        own.answers = []
        if own.noise is None and descent.phase != "start":
            own.noise = descent.noise
            own.credit *= not own.noise  # then the controller should think again
        if descent.has_ended or _is_hopeless(own, descent):
            margin = 1e-9 * abs(own.own_best[1]) + 3 * descent.noise
            has_won = (own.own_best[0], own.own_best[1] + margin) < own.before
            own.success += SMOOTHING * (has_won - own.success)
            own.present = None
            return None
        # A noisy swarm hardly meets an equality, so such a descent goes on, into debt.
        goes_on = own.credit > 0 or descent.phase == "trial" or descent.is_rough
        return _points(own, swarm) if goes_on else None


def _standing(swarm: Swarm, agent: np.intp) -> Standing:
    if not isinstance(swarm, ConstrainedSwarm):
        return (0.0, value) if (value := swarm.fitness.item(agent)) < math.inf else UNKNOWN
    violation = swarm.ranking.violation(swarm.scores[[agent]], is_final=True).item()
    return (violation, swarm.objective.item(agent)) if violation >= 0 else UNKNOWN


def _note_best(own: Descents, points: Floats, columns: Floats) -> None:
    pairs = zip(np.maximum(columns[1:], 0).sum(axis=0).tolist(), columns[0].tolist(), strict=True)
    standings = [pair if sum(pair) < math.inf else UNKNOWN for pair in pairs]
    own.own_best = min(own.own_best, best := min(standings))
    if best < own.best:
        own.best, own.record = best, (best, points[:, standings.index(best)].copy())


def _begin(own: Descents, swarm: Swarm) -> None:
    """From the swarm's best point if that is new and promising, and otherwise from a random one.
    With more variables than one descent can move, each goes on from the best of those before."""
    free, rng = np.flatnonzero(~swarm.is_stepped & (swarm.box.width > 0)), swarm.rng
    if is_partial := free.size > MAX_VARIABLES:
        free = np.sort(rng.choice(free, MAX_VARIABLES, replace=False))
    if not 0 < 1.5 * free.size < swarm.clock.evaluations_left(swarm.agents):
        return
    x, value = _leader(swarm)
    if is_partial and own.record and own.record[0] == own.best:
        (_, value), x = own.record
    is_promising = swarm.is_constrained or value <= own.best[1] or swarm.progress > LATE
    is_new = is_partial or not np.array_equal(x, own.origin)
    own.is_random = not (is_new and value < math.inf and (is_promising or rng.random() < 0.5))
    own.base, known = swarm.box.to_unit(x[:, None])[:, 0], None
    reach = FIRST_STEP * math.sqrt(free.size)
    if own.is_random:
        own.base[free] = rng.random(free.size)
    else:
        radius = float(np.linalg.norm(swarm.box.to_unit(swarm.memory).std(axis=1)))
        reach = min(reach, max(radius, 1e-6)) if own.origin.size else reach
        own.origin, known = x.copy(), None if swarm.is_constrained else np.array([value])
    own.present = Descent(own.base[free], known, own.noise, reach)
    if isinstance(swarm, ConstrainedSwarm) and swarm.ranking.tolerance.size:
        own.present.has_equalities, own.present.is_rough = True, swarm.is_noisy
    own.free, own.answers = free, []
    own.before, own.own_best = own.best, UNKNOWN if known is None else (0.0, value)


def _leader(swarm: Swarm) -> tuple[Floats, float]:
    """The swarm's best point and its fitness. This iteration's are not in its memory yet."""
    i, j = swarm.fitness.argmin(), swarm.memory_fitness.argmin()
    if swarm.fitness[i] < swarm.memory_fitness[j]:
        return swarm.x[:, i], swarm.fitness.item(i)
    return swarm.memory[:, j], swarm.memory_fitness.item(j)


def _points(own: Descents, swarm: Swarm) -> Floats:
    """The next of the descent's points, a row each."""
    assert own.present
    done = sum(part.shape[1] for part in own.answers)
    points = own.present.points[:, done : done + max(swarm.agents, LEAST_BATCH)]
    if own.free.size < swarm.dimensions:
        moved, points = points, np.repeat(own.base[:, None], points.shape[1], axis=1)
        points[own.free] = moved
    return swarm.box.from_unit(points).T


def _columns(scores: Scores, swarm: Swarm) -> Floats | None:
    """An equality becomes two inequalities, a hair within its tolerance."""
    if scores.breaches is None or not isinstance(swarm, ConstrainedSwarm):
        return scores.objective[None]
    if scores.levels is None:  # every evaluation failed
        return None
    count = len(scores.levels) - (len(scores.breaches) - 2)
    unequal, equal = np.maximum(scores.levels[:count], -1e100), scores.levels[count:]
    band = swarm.ranking.final * (1 - 1e-7)
    return np.vstack((scores.objective, unequal, equal - band, -equal - band))


def _is_hopeless(own: Descents, descent: Descent) -> bool:
    """Whether a descent that is behind would need a hundred steps, at its pace, to catch up. One
    that moves only some of the variables makes way for the next after a few steps."""
    if own.free.size == MAX_VARIABLES < own.base.size * own.continuous:
        return descent.steps >= 3
    if descent.steps < 4 or descent.known.size > 1 or not own.is_random:
        return False
    return bool(sum(descent.gains[-3:]) < 0.03 * (descent.known[0] - own.best[1]))
