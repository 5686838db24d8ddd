"""The tuner's inner loop: CMA-ES over a rule space, with candidates scored by the workers."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.stats import rankdata

from ..errors import InputError, gathering_warnings
from ..fuzzy.rulebase import RuleBase
from ..jit import Floats
from ..methods.libraries import new_strategy
from ..optimize import minimize
from ..optimize.budget import check_budget
from ..optimize.fingerprint import fingerprint
from ..problems.cec import confusable
from ..processes.pool import Lost
from ..study.analysis.statistics import TARGETS
from ..study.plan.model import RANKING, Arm, Case, Study, run_seed
from ..study.running.job import Job, arguments, failure_text, job_for, loss_text
from ..study.running.workers import Workers
from ..study.store import Store
from .genes import Genes

SPEED_BONUS = 0.1  # for reaching the last target with none of the budget spent

Trial = tuple[float, float]  # the best value, and the share of the budget that it took


def trial(job: Job) -> Trial | str:
    """A run that ends as soon as it has reached the last target; or why it failed."""
    try:
        call = arguments(job)
        problem = call["func"]
        margin = -TARGETS[-1] if problem.maximize else TARGETS[-1]
        target = None if problem.optimum is None else problem.optimum + margin
        with gathering_warnings():
            result = minimize(**call, target=target)
    except (Exception, SystemExit) as error:
        return failure_text(error)
    if math.isnan(result.fun):
        return result.message
    clock = check_budget(2, call["iterations"], call["max_evals"])
    spent = max(result.nit / clock.iterations, result.nfev / clock.max_evals)
    if target is None or (result.fun < target if problem.maximize else result.fun > target):
        spent = 1.0  # a run that found nothing new to evaluate earns no bonus for ending early
    return result.fun if result.success else math.nan, spent  # infeasible is worst


@dataclass(frozen=True)
class Search:
    """`arm` makes a rule base runnable. A generation meets each training problem once, or the next
    `sample` of them. All its candidates meet the same instance from the same swarm."""

    training: Study
    arm: Callable[[RuleBase], Arm]
    population: int
    workers: Workers
    store: Store
    sample: int | None = None

    def run(
        self, coding: Genes, generations: int, advance: Callable[[], None]
    ) -> tuple[RuleBase, list[float]]:
        """The centre of the final distribution, and each generation's mean score.

        A generation's scores are stored under a fingerprint of its candidates, so a second start
        retraces the first without a run.
        """
        rng = np.random.default_rng(run_seed(self.training.seed, "tuning", 0))
        endless = {"bounds": None, "popsize": self.population, "CMA_diagonal": True}
        strategy = new_strategy(np.zeros(max(coding.size, 2)), 1.0, rng, **endless)
        course, centres = [], [np.zeros(max(coding.size, 2))]
        for generation in range(1, generations + 1):
            with warnings.catch_warnings(action="ignore"):
                genes = strategy.ask()
                scores = self._scores([self._candidate(coding, own) for own in genes], generation)
                strategy.tell(genes, (-scores).tolist())
            course.append(float(scores.mean()))
            centres.append(strategy.mean.copy())
            advance()
        # Scores are noisy, so the centre wanders; its mean over the last fifth is steadier.
        centre = np.mean(centres[-math.ceil(generations / 5) :], axis=0)
        return coding.decode(centre) if self._candidate(coding, centre) else coding.rules, course

    def _candidate(self, coding: Genes, genes: Floats) -> Arm | None:
        try:
            return self.arm(coding.decode(genes))
        except InputError:  # an option has left its range
            return None

    def _cases(self, generation: int) -> list[Case]:
        """Samples go through the problems in a shuffled order, so each has its turn."""
        cases = [*self.training.problems.values()]
        if self.sample is None or self.sample >= len(cases):
            return cases
        rng = np.random.default_rng(run_seed(self.training.seed, "sample", 0))
        turns = np.arange((generation - 1) * self.sample, generation * self.sample)
        return [cases[n] for n in rng.permutation(len(cases)).take(turns, mode="wrap")]

    def _scores(self, arms: list[Arm | None], generation: int) -> Floats:
        tasks = []
        for case in self._cases(generation):
            n = (generation - 1) % len(case.instances)
            seed = run_seed(f"training {self.training.seed}", case.family, generation)
            key = case.key(n, RANKING)
            tasks.append((key, seed, (case, n), case.instances[n]))
        keys = (
            [arm and arm.key for arm in arms],
            [(key, seed, p.optimum) for key, seed, _, p in tasks],
        )
        trained_on = ((c.family, c.instances[0].dim) for c in self.training.problems.values())
        corrected = ["CEC years are apart"] if confusable(trained_on) else []  # since release 0.3.0
        name = f"generation {fingerprint(keys, *corrected)}"
        if (known := self.store.get(name)) is None:
            distinct = {arm.key: arm for arm in arms if arm}
            timeout = self.training.timeout
            jobs = (
                job_for(arm, case, n, key, seed)
                for arm in distinct.values()
                for key, seed, (case, n), _ in tasks
            )
            answers = {
                job[:3]: loss_text(answer, timeout) if isinstance(answer, Lost) else answer
                for job, answer in self.workers.map(trial, jobs, timeout)
            }
            columns = []
            for key, seed, _, problem in tasks:
                trials = [answers[arm.key, key, seed] if arm else None for arm in arms]
                if not any(isinstance(own, tuple) for own in trials):
                    cause = next(filter(None, trials), "no candidate was valid")
                    raise InputError(f"every training run on {problem.name} failed: {cause}")
                columns.append(_merits(trials, problem.optimum, problem.maximize))
            self.store.put(name, known := np.mean(columns, axis=0).tolist())
        return np.array(known)


def _merits(trials: list[Trial | str | None], optimum: float | None, maximize: bool) -> Floats:
    """With an optimum, a smooth share of the targets; without, the rank among the candidates."""
    table = np.array([own if isinstance(own, tuple) else (np.nan, 1.0) for own in trials])
    losses = np.nan_to_num((-1 if maximize else 1) * (table[:, 0] - (optimum or 0)), nan=np.inf)
    if optimum is None:
        return rankdata(-losses) / losses.size
    top, bottom = np.log10(TARGETS[[0, -1]])
    shares = (top - np.log10(np.maximum(losses, TARGETS[-1]))) / (top - bottom)
    # Above the first target an error still counts a little, or there would be nothing to climb.
    return np.where(shares < 0, np.maximum(shares, -30) / 10, shares) + SPEED_BONUS * (
        1 - table[:, 1]
    )
