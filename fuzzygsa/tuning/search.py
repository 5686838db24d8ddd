"""The search of tuning and discovery: candidates scored by the workers, and CMA-ES over them."""

import math
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from ..errors import InputError, check_number, gathering_warnings
from ..files.text import csv_text
from ..fuzzy.rulebase import RuleBase
from ..jit import Floats
from ..limits import MAX_GENERATIONS, MAX_POPULATION
from ..methods.libraries import import_cma, new_strategy
from ..optimize import minimize
from ..optimize.budget import check_budget
from ..optimize.fingerprint import fingerprint
from ..processes.pool import Lost
from ..study.analysis.statistics import TARGETS
from ..study.plan.model import RANKING, Arm, Case, Study, run_seed
from ..study.running.job import Job, arguments, failure_text, job_for, loss_text
from ..study.running.workers import Workers
from ..study.store import Store
from .genes import Genes

HISTORY = "training.csv"
SPEED_BONUS = 0.1  # for reaching the last target with none of the budget spent
EVEN = 0.1  # the spread of merits, one decade, up to which differences count at about face value

Trial = Sequence[float]  # the best value, its share of the budget, the evaluations and the seconds
FAILED = math.nan, 1.0, 0, 0.0


class Task(NamedTuple):
    """A run that every candidate makes: on the same instance, and from the same swarm."""

    case: Case
    instance: int
    seed: int


def check_effort(generations: int, population: int, sample: int | None) -> None:
    import_cma()
    check_number("generations", generations, 1, MAX_GENERATIONS, whole=True)
    check_number("population", population, 4, MAX_POPULATION, whole=True)
    if sample is not None:
        check_number("sample", sample, 1, whole=True)


def trial(job: Job) -> Trial | str:
    """A run that ends as soon as it has reached the last target; or why it failed."""
    try:
        call, start = arguments(job), time.perf_counter()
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
        spent = 1.0  # a run that found nothing new to evaluate gets no bonus for ending early
    best = result.fun if result.success else math.nan  # infeasible is worst
    return best, spent, result.nfev, time.perf_counter() - start


@dataclass(frozen=True)
class Search:
    """`arm` makes a rule base runnable. A generation meets each training problem `repeats` times,
    or the next `sample` of them once. Every answer is stored, so a second start retraces the first
    without a run. `spent` has the runs, evaluations and seconds of each batch of trials."""

    training: Study
    arm: Callable[[RuleBase], Arm]
    population: int
    workers: Workers
    store: Store
    sample: int | None = None
    repeats: int = 1
    spent: dict[str, tuple[int, float, float]] = field(default_factory=dict)

    def run(
        self, coding: Genes, generations: int, advance: Callable[[], None], first: int = 1
    ) -> tuple[RuleBase, list[float]]:
        """The centre of the final distribution, and each generation's mean score."""
        rng = np.random.default_rng(run_seed(self.training.seed, "tuning", first - 1))
        endless = {"bounds": None, "popsize": self.population, "CMA_diagonal": True}
        strategy = new_strategy(np.zeros(max(coding.size, 2)), 1.0, rng, **endless)
        course, centres = [], [np.zeros(max(coding.size, 2))]
        for generation in range(first, first + generations):
            with warnings.catch_warnings(action="ignore"):
                genes = strategy.ask()
                scores, mean = self.scores([*map(coding.decode, genes)], generation)
                strategy.tell(genes, (-scores).tolist())
            course.append(mean)
            centres.append(strategy.mean.copy())
            advance()
        # Scores are noisy, so the centre wanders; its mean over the last fifth is steadier.
        centre = coding.decode(np.mean(centres[-max(math.ceil(generations / 5), 1) :], axis=0))
        return centre if self._candidate(centre) else coding.rules, course

    def scores(self, candidates: Sequence[RuleBase], generation: int) -> tuple[Floats, float]:
        """Each candidate's mean lead in the runs of this generation, and the mean merit of all."""
        tasks = self._tasks(generation)
        table = merits(self.trials(candidates, tasks), tasks)
        return leads(table).mean(axis=1), float(table.mean())

    def gains(self, one: RuleBase, other: RuleBase, tasks: Sequence[Task]) -> Floats:
        """The lead of the one over the other in each task."""
        trials = np.concatenate([self.trials([rules], tasks) for rules in (one, other)])
        return np.subtract(*leads(merits(trials, tasks)))

    def trials(self, candidates: Sequence[RuleBase], tasks: Sequence[Task]) -> Floats:
        """A `Trial` for each candidate and each task."""
        name, answers = self.answers(trial, [*map(self._candidate, candidates)], tasks)
        table = np.array([[FAILED if isinstance(a, str) else a for a in row] for row in answers])
        evaluations, seconds = table[..., 2:].sum(axis=(0, 1))
        self.spent[name] = len(candidates) * len(tasks), evaluations, seconds
        return table

    def answers(
        self, work: Callable[[Job], Any], arms: Sequence[Arm | None], tasks: Sequence[Task]
    ) -> tuple[str, list[list[Any]]]:
        """The batch's name, and what the work gives for each arm and task. A text is a failure."""
        runs = [(case.key(n, RANKING), seed) for case, n, seed in tasks]
        optima = [case.instances[n].optimum for case, n, _ in tasks]
        name = f"batch {fingerprint(work, [arm and arm.key for arm in arms], runs, optima)}"
        if (table := self.store.get(name)) is not None:
            return name, table
        jobs = (
            job_for(arm, case, n, *run)
            for arm in {arm.key: arm for arm in arms if arm}.values()
            for (case, n, _), run in zip(tasks, runs, strict=True)
        )
        timeout, invalid = self.training.timeout, "no candidate was valid"
        done = {
            job[:3]: loss_text(answer, timeout) if isinstance(answer, Lost) else answer
            for job, answer in self.workers.map(work, jobs, timeout)
        }
        table = [[done[arm.key, *run] if arm else invalid for run in runs] for arm in arms]
        for task, column in zip(tasks, zip(*table, strict=True), strict=True):
            if arms[1:] and all(isinstance(answer, str) for answer in column):
                cause = min(column, key=invalid.__eq__)
                raise InputError(f"every training run on {task.case.family} failed: {cause}")
        self.store.put(name, table)
        return name, table

    def _candidate(self, rules: RuleBase) -> Arm | None:
        try:
            return self.arm(rules)
        except InputError:  # an option has left its range
            return None

    def _tasks(self, generation: int) -> list[Task]:
        """Samples go through the problems in a shuffled order, so each has its turn."""
        cases = [*self.training.problems.values()]
        if self.sample is not None and self.sample < len(cases):
            rng = np.random.default_rng(run_seed(self.training.seed, "sample", 0))
            turns = np.arange((generation - 1) * self.sample, generation * self.sample)
            cases = [cases[n] for n in rng.permutation(len(cases)).take(turns, mode="wrap")]
        runs = range((generation - 1) * self.repeats, generation * self.repeats)
        return tasks_on(cases, runs, f"training {self.training.seed}")


def tasks_on(cases: Sequence[Case], runs: range, seed: str) -> list[Task]:
    return [
        Task(case, run % len(case.instances), run_seed(seed, case.family, run + 1))
        for case in cases
        for run in runs
    ]


def at_least(count: int, study: Study, seed: str) -> list[Task]:
    """So many tasks or a few more, with equally many on each of the study's problems."""
    cases = [*study.problems.values()]
    return tasks_on(cases, range(math.ceil(count / len(cases))), seed)


def history_text(courses: Mapping[str, Sequence[float]], generations: int) -> str:
    table = pd.DataFrame(courses, pd.RangeIndex(1, generations + 1, name="generation"))
    return csv_text(table, index=True)


def leads(merits: Floats) -> Floats:
    """How far each candidate is above the mean of a task. Where the merits spread widely, they are
    scaled down, or a problem on which a few runs are lucky would drown all the others."""
    found: Floats = (merits - merits.mean(axis=0)) / np.hypot(merits.std(axis=0) / EVEN, 1)
    return found


def merits(trials: Floats, tasks: Sequence[Task]) -> Floats:
    """With an optimum, a smooth share of the targets; without, the rank among the candidates."""
    top, bottom = np.log10(TARGETS[[0, -1]])
    table = np.empty(trials.shape[:2])
    for n, (case, instance, _) in enumerate(tasks):
        problem, (best, spent) = case.instances[instance], trials[:, n, :2].T
        errors = (-1 if problem.maximize else 1) * (best - (problem.optimum or 0))
        errors = np.nan_to_num(errors, nan=np.inf)
        if problem.optimum is None:
            table[:, n] = rankdata(-errors) / errors.size
            continue
        shares = (top - np.log10(np.maximum(errors, TARGETS[-1]))) / (top - bottom)
        # Above the first target an error still counts a little, or there would be nothing to climb.
        table[:, n] = np.where(shares < 0, np.maximum(shares, -30) / 10, shares)
        table[:, n] += SPEED_BONUS * (1 - spent)
    return table
