"""A study's results as the page shows them. Every number and verdict is the study's."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..jit import Floats
from ..study.analysis.verdicts import in_words
from ..study.results import Results
from .views import Data

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Curves = Mapping[str, pd.DataFrame]

_HUGE = 1e300  # stands for infinity, between which and a number no quantile lies
_TURNED = {"better": "edited is worse", "worse": "edited is better"}


def feasible_curves(results: Results) -> dict[str, pd.DataFrame]:
    """For each algorithm with a finished run, the convergence of the runs that end feasible."""
    [problem], runs = results.problems, results.solutions
    feasible = runs[runs.violation == 0]
    return {
        arm: results.convergence(arm, problem)[[*feasible.run[feasible.arm == arm]]]
        for arm in results.finished_arms
    }


def summary(results: Results, curves: Curves, is_whole: bool) -> Data | None:
    """None before the edited rules have a run. The verdicts wait for all runs, since an early one
    would invite stopping at a lucky moment."""
    if "edited" not in curves:
        return None
    [(name, problem)] = results.problems.items()
    [optimum], sign = problem["optima"], -1 if problem["maximize"] else 1
    last = max(runs.index[-1] for runs in curves.values())
    evaluations = curves["edited"].index.union([last])
    statistics = {row.arm: row for row in results.summary.itertuples()}
    tests = {row.arm: row for row in results.comparison.itertuples()} if is_whole else {}
    best = results.solutions.assign(loss=sign * results.solutions.best)
    best = best.sort_values(["violation", "loss"], kind="stable").drop_duplicates("arm")
    solutions = {row.arm: row for row in best.itertuples()}
    arms = []
    for arm, runs in curves.items():
        bands = _quartiles(runs.reindex(evaluations, method="ffill").to_numpy(float))
        test, run = tests.get(arm), solutions[arm]
        words = _TURNED.get(test.verdict, in_words(test.verdict)) if test else ""
        is_identical = test and test.identical and runs.equals(curves["edited"])
        point = run.x.items() if isinstance(run.x, dict) else _numbered(run.x)
        arms.append(
            {
                "name": arm,
                "bands": bands.tolist(),
                "values": (bands if optimum is None else optimum + sign * bands).tolist(),
                "value": float(statistics[arm].median),
                "error": float(statistics[arm].median_error),
                "runs": statistics[arm].runs,
                "infeasible": statistics[arm].runs - runs.shape[1],
                "verdict": "identical runs" if is_identical else words,
                "test": test and {"verdict": test.verdict, "p_holm": test.p_holm},
                "best": {"solution": [*point], "value": run.best, "violation": run.violation},
            }
        )
    details = [*results.details("edited", name).values()]
    answer, cautions, _ = results._conclusion() if is_whole else ("", [], [])
    has_invalid = any(run["invalid"] for run in details)
    return {
        "problem": name,
        "evaluations": evaluations.tolist(),
        "arms": arms,
        "hasOptimum": optimum is not None,
        "isMaximised": bool(problem["maximize"]),
        "isConstrained": results.is_constrained,
        "tolerance": results.analysis.tolerance,
        "answer": answer,
        "conclusion": cautions,
        "caution": (
            f"With {results.planned_runs} runs on one problem, small effects are missed, "
            "and among many edits some look good by chance."
        ),
        "warnings": ["Some values were NaN or infinite. They count as the worst."] * has_invalid,
        "histograms": [
            (side, variable, np.sum([run["histograms"][n][2] for run in details], axis=0).tolist())
            for n, (side, variable, _) in enumerate(details[0]["histograms"])
        ],
        "fired": [
            (label, float(np.mean([run["fired"][label] / run["iterations"] for run in details])))
            for label in details[0]["fired"]
        ],
    }


def _numbered(point: list[float]) -> list[tuple[str, float]]:
    return [(f"x{n}", value) for n, value in enumerate(point, 1)]


def _quartiles(runs: Floats) -> Floats:
    """From a column for each run. NaN where a quartile rests on a run that is not yet feasible."""
    if not runs.size:
        return np.full((3, len(runs)), np.nan)
    found = np.quantile(runs.clip(-_HUGE, _HUGE), [0.25, 0.5, 0.75], axis=1)
    return np.where(abs(found) < _HUGE / 10, found, np.nan)


def convergence_figure(shown: Data, curves: Curves) -> "Axes":
    """The page's chart, for a paper. `shown` is the summary."""
    from ..plots.runs import bands

    is_mixed, labelled = any(arm["infeasible"] for arm in shown["arms"]), {}
    for arm in shown["arms"]:
        name, runs = arm["name"], curves[arm["name"]]
        label = f"{name} ({runs.shape[1]} of {arm['runs']} feasible)" if is_mixed else name
        labelled[label] = runs.clip(lower=shown["tolerance"]) if shown["hasOptimum"] else runs
    quantity = "error" if shown["hasOptimum"] else "value"
    side = "higher" if shown["isMaximised"] and not shown["hasOptimum"] else "lower"
    ax = bands(labelled)
    ax.set(title=shown["problem"], ylabel=f"median {quantity} of feasible runs\n({side} is better)")
    return ax
