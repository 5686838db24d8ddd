"""From runs to verdicts. Every table, figure and sentence that says "better" rests on these."""

from collections.abc import Collection, Iterable, Iterator, Mapping

import numpy as np
import pandas as pd
from scipy import stats

from ..plan.model import AUDIT_BASELINES, Analysis, Record
from . import statistics as st

Pair = tuple[str, str]


def judge(runs: pd.DataFrame, pairs: Iterable[Pair], analysis: Analysis) -> pd.DataFrame:
    """Test each pair of algorithms on each problem, with Holm's correction over all these tests.

    `runs` has each run's `problem`, `arm`, `loss` and `violation`. Each test stands in the result
    twice, with either algorithm as the `reference`.
    """
    samples = {
        key: (group.loss.to_numpy(), group.violation.to_numpy())
        for key, group in runs.groupby(["problem", "arm"], sort=False)
    }
    distinct = {frozenset(pair): pair for pair in pairs if pair[0] != pair[1]}.values()
    rows = []
    for problem in runs.problem.unique():
        for arm, other in distinct:
            if (one := samples.get((problem, arm))) and (two := samples.get((problem, other))):
                found = st.rank_sum(one[0], two[0], analysis.tolerance, np.append(one[1], two[1]))
                rows.append((problem, arm, other, *found))
    table = pd.DataFrame(rows, columns=["problem", "arm", "reference", "p", "a12"])
    table.insert(4, "p_holm", st.holm(table.p))
    turned = table.assign(arm=table.reference, reference=table.arm, a12=1 - table.a12)
    table = pd.concat((table, turned), ignore_index=True)
    side = np.where(table.a12 > 0.5, "better", "worse")
    return table.assign(verdict=np.where(table.p_holm < analysis.level, side, "same"))


def judge_overall(scores: pd.DataFrame, pairs: Iterable[Pair], level: float) -> pd.DataFrame:
    """Test each pair over all problems at once, by the paired t-test with Holm's correction.

    `scores` has a column for each algorithm, and a row for each run: its mean over the problems.
    """
    rows = [
        (arm, other, *mean_interval(gains := scores[arm] - scores[other], level), _t_test(gains))
        for arm, other in pairs
    ]
    columns = ["arm", "reference", "gain", "gain_low", "gain_high", "p"]
    table = pd.DataFrame(rows, columns=columns)
    table["p_holm"] = st.holm(table.p)
    side = np.where(table.gain > 0, "better", "worse")
    return table.assign(verdict=np.where(table.p_holm < level, side, "same"))


def _t_test(gains: pd.Series) -> float:
    return st.extra_test("paired-t", gains.round(12), 0 * gains)


def mean_interval(values: pd.Series, level: float) -> tuple[float, float, float]:
    """The mean, and the ends of Student's confidence interval."""
    mean, half = values.mean(), stats.t.isf(level / 2, values.size - 1) * values.sem()
    return mean, mean - half, mean + half


def family(
    arms: Mapping[str, Record], reference: str, main: Collection[str], random: str | None
) -> Iterator[Pair]:
    """The pairs that a study tests: each algorithm with the reference, each audited controller with
    its baselines, and each of the `main` algorithms with random search."""
    yield from ((name, reference) for name in arms)
    yield from audited_pairs(arms)
    if random is not None:
        yield from ((name, random) for name in main if not is_random_search(arms[name]))


def audited_pairs(arms: Mapping[str, Record]) -> Iterator[Pair]:
    """Each audited controller with each of its baselines."""
    for name, arm in arms.items():
        if "audit" in (role := arm.get("role", {})) and role["kind"] in AUDIT_BASELINES:
            yield role["audit"], name


def is_random_search(arm: Record) -> bool:
    settings = arm["settings"]
    return settings["kind"] in ("built-in", "variant") and settings["method"] == "random"
