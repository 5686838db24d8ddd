"""The discovery behind adaptive4, and the test of adaptive4 on the discovery's test problems.

    python experiments/adaptive4.py [FOLDER]

It needs the extras "tune" and "bbob". Training, validation and test have the same kinds of
problems, in other instances. None of them is a problem on which the manual judges the method.
"""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import large_problems
import numpy as np
import pandas as pd
from scipy.stats import ttest_rel

import fuzzygsa as fg
from fuzzygsa.study.analysis.statistics import holm, share_of_targets

SIZES = (5, 100), (10, 500), (10, 5000), (5, 10_000), (10, 20_000)  # dimensions and evaluations
ARITIES = np.repeat([2, 4, 8, 16], 2)  # of the whole numbers, as in bbob-mixint


def noisy(number: int, instance: int) -> fg.Problem:
    problem = fg.get_problem(f"bbob:{number}", 5, instance=instance)
    return replace(problem, noise=3e-3, name=f"noisy {number}.{instance}")


def mixed(number: int, instance: int) -> fg.Problem:
    """Eight of ten variables lie on grids that pass through the minimum."""
    problem = fg.get_problem(f"bbob:{number}", 10, instance=instance)
    best, steps = np.asarray(problem.minimizer)[:8], 8 / (ARITIES + 1)
    first = best - steps * np.clip(np.round((best + 4) / steps) - 1, 0, ARITIES - 1)
    function = problem.function

    def objective(x: np.ndarray) -> np.ndarray:
        return function(np.vstack((first[:, None] + steps[:, None] * x[:8], x[8:])))

    return fg.Problem(
        objective,
        [*((0, int(arity) - 1) for arity in ARITIES), (-5, 5), (-5, 5)],
        name=f"mixed {number}.{instance}",
        optimum=problem.optimum,
        integrality=np.arange(10) < 8,
        vectorized=True,
    )


def problems(instance: int, large: list[fg.Problem]) -> list[Any]:
    own = [
        *((noisy(number, instance), 300) for number in range(1, 25)),
        *((mixed(number, instance), 3000) for number in range(1, 25)),
        *((problem, 30_000) for problem in large),
    ]
    return [
        *({"name": "bbob", "dim": d, "max_evals": n, "instance": instance} for d, n in SIZES),
        *({"name": p.name, "objective": p, "max_evals": budget} for p, budget in own),
    ]


def discover(folder: Path) -> None:
    fg.discover(
        "gsa",
        folder,
        start="adaptive4-start",
        train=problems(101, large_problems.training),
        validation=problems(102, large_problems.validation),
        test=problems(103, large_problems.test),
        max_rules=16,
        generations=48,
        population=12,
        sample=7,
        runs=2,
    )


def judge(folder: Path) -> None:
    """Print what adaptive4 scores more than each other version, with a paired t-test."""
    rules = fg.load_rules("adaptive4")
    arms: dict[str, Any] = {"adaptive4": {"audit": True}}
    arms |= {
        f"tuned {name}": {"rules": folder / f"{name}.toml"} for name in ("constant", "schedule")
    }
    arms |= {f"without {label}": {"rules": rules.without(label)} for label in [*rules.rules][1:]}
    arms["without gravity"] = {"rules": rules.bind("force_scale", "force_scale", (0, 1e-12))}
    study = {"problems": problems(103, large_problems.test), "arms": arms, "runs": 1}
    runs = fg.run_study(study, folder / "adaptive4", report=False).runs
    errors = runs.pivot(index=["problem", "run"], columns="arm", values="error")
    scores = errors.map(share_of_targets).astype(float)
    ours = scores.pop("adaptive4")
    tests = [ttest_rel(ours, scores[arm]) for arm in scores]
    print(f"adaptive4 scores {ours.mean():.3f} in {len(ours)} runs")
    corrected = holm(pd.Series([test.pvalue for test in tests]))
    for arm, test, p in zip(scores, tests, corrected, strict=True):
        low, high = test.confidence_interval()
        print(f"{arm:20}{(low + high) / 2:7.3f} ({low:.3f} to {high:.3f}), corrected p = {p:.2g}")


if __name__ == "__main__":
    out = Path(sys.argv[1] if sys.argv[1:] else "discovery")
    if not (out / "schedule.toml").exists():
        discover(out)
    judge(out)
