"""SciPy's SLSQP with restarts, the baseline for small budgets."""

import contextlib
import itertools
import math
import warnings
from dataclasses import dataclass, replace

import numpy as np

from ..errors import check_number
from ..files.pickles import portable
from ..jit import Floats
from ..population.protocol import Report, Start
from ..population.scores import Scores
from .control import AnyController, RunningController
from .driven import Evaluate, ForeignLoop, SelfDriven
from .options import Options
from .protocol import Method
from .rescaled import DeadEndError, Rescaled

MAX_CALLS = 10  # of SLSQP in one descent


class _WithLevels(SelfDriven):
    """Also keeps each point's value, inequalities and equalities, which are None if unknown."""

    STATE = (*SelfDriven.STATE, "answers")  # type: ignore[assignment]

    def __init__(self, start: Start, loop: ForeignLoop) -> None:
        super().__init__(start, loop)
        self.answers: list[tuple[float, Floats, Floats] | None] = []

    def tell(self, scores: Scores) -> Report | None:
        levels = np.zeros((0, len(scores))) if scores.breaches is None else scores.levels
        if levels is None or np.isnan(levels).any() or scores.objective[0] == np.inf:
            self.answers.append(None)
        else:
            equalities = 0 if scores.breaches is None else len(scores.breaches) - 2
            unequal, equal = np.split(levels[:, 0].clip(-1e100, 1e100), [len(levels) - equalities])
            self.answers.append((scores.objective.item(), unequal, equal))
        return super().tell(scores)


class _Answers:
    """SciPy asks for a point's value and its constraints apart, and the point is evaluated once."""

    def __init__(self, evaluate: Evaluate, search: _WithLevels) -> None:
        self.evaluate, self.search, self.numbers = evaluate, search, itertools.count()
        self.seen: dict[bytes, int] = {}
        self.best = math.inf  # of the run; an infeasible point's number is above every value

    def __call__(self, x: Floats) -> tuple[float, Floats, Floats]:
        if not np.isfinite(x).all():
            raise DeadEndError
        if (key := x.tobytes()) not in self.seen:
            if len(self.seen) > 2 * len(x) + 20:
                del self.seen[next(iter(self.seen))]
            self.best = min(self.best, self.evaluate(x[:, None].copy()).item())
            self.seen[key] = next(self.numbers)
        if (found := self.search.answers[self.seen[key]]) is None:
            raise DeadEndError
        return found

    def column(self, x: Floats) -> Floats:
        value, unequal, equal = self(x)
        return np.concatenate(([value], unequal, equal))


@portable
@dataclass(frozen=True)
class SLSQP(Method):
    """It starts from each point of the first swarm in turn, and then from random points. It
    sees each constraint by itself."""

    OWN_POPULATION = True
    FIRST_POINTS = 1

    ftol: float = 1e-14
    rescale: bool = False

    @property
    def former(self) -> "SLSQP":
        """What its name meant in release 0.3.0, whose checkpoints go on as they began."""
        return replace(self, rescale=False)

    def check(self, controller: AnyController | None, options: Options, agents: int) -> None:
        check_number("ftol", self.ftol, 0)

    def needs_levels(self) -> bool:
        return True

    def numbers_held(self, agents: int, dimensions: int) -> int:
        return super().numbers_held(agents, dimensions) + 12 * dimensions**2

    def start(self, start: Start, controller: RunningController | None = None) -> SelfDriven:
        return _WithLevels(start, self._loop)

    def _loop(self, evaluate: Evaluate, search: SelfDriven) -> None:
        assert isinstance(search, _WithLevels)
        box, answers = search.start.box, _Answers(evaluate, search)
        descend = self._rescaled_descent if self.rescale else self._plain_descent
        drawn = (box.sample(1, search.start.rng)[:, 0] for _ in itertools.count())
        for x0 in itertools.chain(search.first.T, drawn):
            answers.seen.clear()
            with (
                contextlib.suppress(DeadEndError),
                np.errstate(all="ignore"),
                warnings.catch_warnings(),
            ):
                warnings.filterwarnings("ignore", module="scipy")  # of steps that it clips
                descend(answers, search.start, x0)

    def _rescaled_descent(self, answers: _Answers, start: Start, x: Floats) -> None:
        """Slopes and errors change on the way down. So while a descent may hold the run's best
        point, SLSQP is called again from where it ended."""
        rival = answers.best
        for call in range(MAX_CALLS):
            problem = Rescaled(answers.column, answers(x)[2].size, start, x, call > 0)
            if not problem.descend(self.ftol) or problem.last[0] > rival:
                return
            x = problem.end

    def _plain_descent(self, answers: _Answers, start: Start, x0: Floats) -> None:
        from scipy.optimize import minimize

        _, unequal, equal = answers(x0)
        kinds = [{"type": "ineq", "fun": lambda x: -answers(x)[1]}] * bool(unequal.size)
        kinds += [{"type": "eq", "fun": lambda x: answers(x)[2]}] * bool(equal.size)
        minimize(
            lambda x: answers(x)[0],
            x0,
            method="SLSQP",
            bounds=[*zip(start.box.low, start.box.high, strict=True)],
            constraints=kinds,
            options={"ftol": self.ftol, "maxiter": 1000},
        )
