"""One run of a comparison, and the little of it that is kept."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import gathering_warnings
from ..files.userfile import FileFunction
from ..fuzzy.rulebase import RuleBase
from ..jit import Floats
from ..methods import set_up
from ..optimize import minimize
from ..optimize.result import Result, moves_of
from ..problems import Problem
from .trial import Trial

POINTS = 60
BINS = 50

Watcher = Callable[[float], None]  # is told the share of the run that is done, and may raise


class OvertakenError(Exception):
    """The comparison was cancelled, or a newer one has been asked for."""


@dataclass(frozen=True)
class Job:
    rules: RuleBase | None
    trial: Trial
    seed: int
    method: str | FileFunction = ""  # in place of the trial's
    signals: tuple[FileFunction, ...] = ()  # a worker process does not have the registered ones


@dataclass(frozen=True)
class Digest:
    """`losses` are the best values so far, with the sign that is minimised, and infinite until
    one is valid and feasible. `solution` is the best point by variable name, and `value` its
    objective value. The rest is what the controller saw and did."""

    evaluations: list[int]
    losses: Floats
    violation: float
    warnings: list[str]
    histograms: dict[tuple[str, str], NDArray[np.intp]]
    fired: dict[str, float]
    means: dict[str, float]
    solution: dict[str, float | str]
    value: float


def perform(job: Job, problem: Problem, watch: Watcher) -> Digest:
    """Every arm has the same evaluations, also where rules or operators change their pace."""
    trial, count = job.trial, 0
    budget = trial.agents * trial.iterations

    def watched(x: Floats, *args: object) -> ArrayLike:
        nonlocal count
        watch(min(count / budget, 1))
        count += x.shape[-1] if problem.vectorized else 1
        return problem.function(x, *args)

    task = replace(problem, function=watched)
    setup = set_up(job.method or trial.method, job.rules, quiet=True, signals=job.signals)
    with gathering_warnings() as warnings:
        run = minimize(task, None, setup, rng=job.seed, agents=trial.agents, max_evals=budget)
    return _digest(run, job, problem.maximize, warnings)


def _digest(run: Result, job: Job, maximize: bool, warnings: list[str]) -> Digest:
    rules, trial = job.rules, job.trial
    evaluations = trial.agents * np.linspace(1, trial.iterations, POINTS).astype(int)
    rows = np.searchsorted(run.history.evaluations, evaluations, "right") - 1
    history = run.history.iloc[rows]
    losses = history.best.to_numpy() * (-1 if maximize else 1)
    counts = (rows >= 0) & np.isfinite(losses) & np.asarray(history.get("feasible", True))
    violation = 0.0 if counts[-1] else run.maxcv if run.maxcv > 0 else np.inf
    if run.invalid:
        warnings = [*warnings, "Some values were NaN or infinite. They count as the worst."]
    histograms, fired, means, run = {}, {}, {}, moves_of(run)
    if rules:
        for column, (side, name, own) in zip(rules.column_names(), rules.variables(), strict=True):
            histograms[side, name] = _histogram(run.control[column], own.low, own.high)
            if side == "outputs" and own.binding:
                means[name] = (run.totals if own.mode == "add" else run.control)[column].mean()
        fired = (run.firing > 0).mean().to_dict()
    losses = np.where(counts, losses, np.inf)
    control = histograms, fired, means
    return Digest(evaluations.tolist(), losses, violation, warnings, *control, _named(run), run.fun)


def _histogram(values: ArrayLike, low: float, high: float) -> NDArray[np.intp]:
    """A value on an edge counts in the lower bin, however it was rounded."""
    edges = np.linspace(low, high, BINS + 1)
    edges[1:-1] += 1e-9 * (high - low)
    return np.histogram(values, edges)[0]


def _named(run: Result) -> dict[str, float | str]:
    """A variable's choices may be any objects, so all but numbers travel as text."""
    named = run.params or {f"x[{n}]": value for n, value in enumerate(run.x.tolist())}
    return {k: v if isinstance(v, int | float) else str(v) for k, v in named.items()}
