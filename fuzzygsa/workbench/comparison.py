"""The small experiment that answers each edit: the edited rules against three rivals."""

import functools
import threading
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..errors import check_number
from ..fuzzy.rulebase import RuleBase
from ..jit import Floats
from ..methods import set_up
from ..optimize import minimize
from ..optimize.result import Result
from ..problems.catalogue import fixed_dim, get_problem
from ..study.analysis import statistics as st
from ..study.controls import constant, steering_columns
from ..study.plan.model import run_seed

LEVEL = 0.05
PILOT_RUNS = 1
POINTS = 60
BINS = 40


class OvertakenError(Exception):
    """A newer comparison has been asked for."""


@dataclass(frozen=True)
class Trial:
    problem: str
    dim: int = 30
    shift: float = 0.0
    runs: int = 10
    iterations: int = 1000

    def __post_init__(self) -> None:
        check_number("dimensions", self.dim, 1, 200, whole=True)
        check_number("runs", self.runs, 2, 100, whole=True)
        check_number("iterations", self.iterations, 1, 10_000, whole=True)


@dataclass(frozen=True)
class Digest:
    """Of one arm: its errors by evaluations and run, and what its controller saw and did."""

    errors: pd.DataFrame
    histograms: list[tuple[str, str, list[int]]]
    fired: dict[str, float]
    means: pd.Series


class Comparer:
    def __init__(self) -> None:
        self._latest = self._ticket = 0
        self._one_at_a_time = threading.Lock()
        self._digest = functools.lru_cache(maxsize=48)(self._run)

    def cancel(self) -> int:
        """Stop the work in hand at its next iteration, and return a ticket for new work."""
        self._latest += 1
        return self._latest

    def arms(
        self, edited: RuleBase, saved: RuleBase, trial: Trial, ticket: int
    ) -> dict[str, Digest]:
        with self._one_at_a_time:
            self._ticket = ticket
            means = self._digest(edited, trial, "pilot").means
            rivals = {
                "edited": edited,
                "saved": saved,
                "GSA": None,
                "constant": constant(edited, means),
            }
            if not can_steer(saved):
                del rivals["saved"]
            return {name: self._digest(rules, trial, "1") for name, rules in rivals.items()}

    def _run(self, rules: RuleBase | None, trial: Trial, seed: str) -> Digest:
        shift = 0 if trial.problem.startswith("bbob") else trial.shift
        problem = get_problem(trial.problem, fixed_dim(trial.problem) or trial.dim, shift=shift)
        setup, ticket, runs = set_up("gsa", rules), self._ticket, []
        function = problem.function

        def watched(x: Floats) -> ArrayLike:
            if ticket != self._latest:
                raise OvertakenError
            return function(x)

        task = replace(problem, function=watched)
        for run in range(1, 1 + (PILOT_RUNS if seed == "pilot" else trial.runs)):
            own = run_seed(seed, problem.name, run)
            runs.append(minimize(task, method=setup, iterations=trial.iterations, rng=own))
        return _digest(runs, rules, problem.optimum or 0.0)


def can_steer(rules: RuleBase) -> bool:
    return all(own.binding for own in rules.inputs.values()) and bool(steering_columns(rules))


def _digest(runs: list[Result], rules: RuleBase | None, optimum: float) -> Digest:
    kept = np.unique(np.linspace(0, runs[0].nit - 1, POINTS).astype(int))
    best = np.array([run.history.best.to_numpy()[kept] for run in runs]).T
    errors = pd.DataFrame(
        np.maximum(best - optimum, 0), runs[0].history.evaluations.to_numpy()[kept]
    )
    if rules is None:
        return Digest(errors, [], {}, pd.Series())
    control, firing = (pd.concat([run[part] for run in runs]) for part in ("control", "firing"))
    histograms = [
        (side, name, np.histogram(control[column], BINS, (own.low, own.high))[0].tolist())
        for column, (side, name, own) in zip(rules.column_names(), rules.variables(), strict=True)
    ]
    columns = steering_columns(rules)
    means = control[[*columns]].mean().rename(columns)
    return Digest(errors, histograms, (firing > 0).mean().to_dict(), means)


def summary(arms: dict[str, Digest]) -> dict[str, object]:
    """Bands for the page to draw, and a verdict on the edited rules against each rival."""
    own, finals = (
        arms["edited"],
        {name: arm.errors.iloc[-1].to_numpy() for name, arm in arms.items()},
    )
    runs, rivals = finals["edited"].size, [name for name in arms if name != "edited"]
    tests = [st.rank_sum(finals["edited"], finals[name]) for name in rivals]
    verdicts = {"edited": ""}
    for name, (_, a12), p in zip(
        rivals, tests, st.holm(pd.Series([p for p, _ in tests])), strict=True
    ):
        if np.array_equal(finals[name], finals["edited"]):
            verdicts[name] = "identical runs"
        elif p >= LEVEL:
            verdicts[name] = "no difference found"
        else:
            is_tiny = max(finals[name].max(), finals["edited"].max()) < st.TARGETS[-1]
            verdicts[name] = (
                f"edited is {'better' if a12 > 0.5 else 'worse'}{', below 1e-8' * bool(is_tiny)}"
            )
    if st.smallest_p(runs) * len(rivals) >= LEVEL:
        caution = f"{runs} runs are too few for any verdict."
    else:
        caution = (
            f"Only {runs} runs on one problem: small effects go unseen, and among many edits "
            "some look good by luck."
        )
    return {
        "evaluations": own.errors.index.tolist(),
        "arms": [
            {
                "name": name,
                "bands": np.quantile(arm.errors, [0.25, 0.5, 0.75], axis=1).tolist(),
                "verdict": verdicts[name],
            }
            for name, arm in arms.items()
        ],
        "caution": f"{caution} Confirm with fuzzygsa ablate.",
        "histograms": own.histograms,
        "fired": [*own.fired.items()],
    }
