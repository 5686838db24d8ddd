"""Tests and effect sizes. Every sample here is one of losses: lower is better."""

import math
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, stats

from ...errors import import_quietly
from ...jit import Floats, Ints

TARGETS = np.logspace(2, -8, 51)  # errors, as in the COCO platform

MAX_EXACT = 40  # values with ties, up to which all their arrangements are counted


def deviation(values: pd.Series) -> float:
    """The sample standard deviation of the values that are not missing."""
    values = values.dropna()
    size = values.abs().max() or 1.0  # the squares of 1e-200 would vanish
    return float((values / size - (values / size).median()).std()) * float(size)


def centre(values: pd.Series, statistic: str) -> float:
    """The "mean" or the "median", also of values whose sum would overflow."""
    unit = 2.0**64 if values.abs().max() > 1e280 else 1.0
    scaled = values / unit
    with np.errstate(invalid="ignore"):
        found = float(scaled.agg(statistic))
    return min(max(found, float(scaled.min())), float(scaled.max())) * unit  # a sum is rounded


def standings(losses: ArrayLike, violations: ArrayLike = 0.0, tolerance: float = 0.0) -> Ints:
    """For each run, the number of runs that beat it, less the number that it beats.

    This is the one rule for ties: feasible runs tie if they differ by no more than the tolerance.
    Infeasible runs follow them, in the order of their violations. Without a tolerance, a standing
    is twice the distance from the middle rank.
    """
    losses, violations = np.broadcast_arrays(np.asarray(losses, float), violations)
    is_feasible = violations == 0
    found = np.empty(losses.size, np.int64)
    for values, members, slack in ((losses, is_feasible, tolerance), (violations, ~is_feasible, 0)):
        group, order = values[members], np.sort(values[members])
        beaten = order.size - order.searchsorted(group + slack, "right")
        found[members] = order.searchsorted(group - slack, "left") - beaten
    return found + np.where(is_feasible, -np.sum(~is_feasible), np.sum(is_feasible))


def rank_sum(
    arm: Floats, reference: Floats, tolerance: float = 0.0, violations: ArrayLike = 0.0
) -> tuple[float, float]:
    """The two-sided p, and A12: the chance that a run of the arm beats one of the reference.
    `violations` are those of the arm's runs and then of the reference's."""
    scores, m, n = (
        standings(np.append(arm, reference), violations, tolerance),
        arm.size,
        reference.size,
    )
    total = int(scores[:m].sum())
    if not scores.any():
        p = 1.0
    elif np.array_equal(np.sort(scores), np.arange(1 - m - n, m + n, 2)):  # no ties
        p = float(stats.mannwhitneyu(scores[:m], scores[m:]).pvalue)
    elif m + n <= MAX_EXACT:
        p = _two_sided(_subset_sums(scores + m + n, m)[m], total + m * (m + n))
    else:
        spread = math.sqrt(m * n * np.square(scores, dtype=float).mean() / (m + n - 1))
        p = min(2 * float(stats.norm.sf((abs(total) - 1) / spread)), 1.0)
    return p, 0.5 - total / (2 * m * n)


def _subset_sums(numbers: Ints, most: int) -> Floats:
    """At [k, s], how many ways there are to choose k of these numbers so that they add up to s."""
    counts = np.zeros((most + 1, np.sort(numbers)[-most:].sum() + 1))
    counts[0, 0] = 1
    for number in numbers:
        counts[1:, number:] += counts[:-1, :-number].copy()
    return counts


def _two_sided(counts: Floats, observed: int) -> float:
    return min(2 * min(counts[: observed + 1].sum(), counts[observed:].sum()) / counts.sum(), 1.0)


def _signed_rank(a: Floats, b: Floats) -> float:
    """With ties, SciPy would try every choice of signs, which takes seconds."""
    gains = (a - b)[a != b]
    if gains.size > MAX_EXACT:
        return float(stats.wilcoxon(gains).pvalue)
    ranks = (2 * stats.rankdata(abs(gains))).astype(np.int64)
    return _two_sided(_subset_sums(ranks, ranks.size).sum(axis=0), ranks[gains > 0].sum())


# Each test, and whether it pairs the runs that began from the same swarm.
EXTRA_TESTS: dict[str, tuple[Callable[[Floats, Floats], float], bool]] = {
    "signed-rank": (_signed_rank, True),
    "t": (lambda a, b: stats.ttest_ind(a, b, equal_var=False).pvalue, False),
    "paired-t": (lambda a, b: stats.ttest_rel(a, b).pvalue, True),
}


def smallest_p(runs: int, test: str = "rank-sum") -> float:
    """The p of two samples that lie as far apart as can be."""
    low = np.arange(float(runs))
    high = 2 * low + 1e12
    return (
        rank_sum(low, high)[0]
        if test == "rank-sum"
        else extra_test(test, pd.Series(low), pd.Series(high))
    )


def extra_test(name: str, arm: pd.Series, reference: pd.Series, tolerance: float = 0.0) -> float:
    """The two-sided p for two samples that are indexed by run."""
    test, is_paired = EXTRA_TESTS[name]
    if is_paired:
        arm, reference = arm.align(reference, join="inner")
    if min(arm.size, reference.size) < 2:
        return math.nan
    power = -math.frexp(max(arm.abs().max(), reference.abs().max()))[1]  # to keep squares in range
    a, b = np.ldexp(arm.to_numpy(), power), np.ldexp(reference.to_numpy(), power)
    with np.errstate(over="ignore"):
        slack = np.ldexp(tolerance, power)
    if is_paired:
        a = np.where(abs(a - b) <= slack, b, a)
    if np.array_equal(a, b) or np.ptp([*a, *b]) <= slack:
        return 1.0
    if name != "signed-rank" and abs(a.mean() - b.mean()) <= slack:
        return 1.0
    with warnings.catch_warnings(action="ignore"):
        return float(test(a, b))


def a12_interval(a12: float, m: int, n: int, level: float) -> tuple[float, float]:
    """Newcombe's (2006) method 5, which still has a width where the samples do not overlap."""
    z, half = stats.norm.isf(level / 2), (m + n) / 2 - 1

    def excess(theta: float) -> float:
        spread = 1 + half * (1 - theta) / (2 - theta) + half * theta / (1 + theta)
        return abs(theta - a12) - z * math.sqrt(theta * (1 - theta) * spread / (m * n))

    inside = min(max(a12, 1e-9), 1 - 1e-9)
    low = optimize.brentq(excess, 0, inside) if a12 > 0 else 0.0
    return low, optimize.brentq(excess, inside, 1) if a12 < 1 else 1.0


def holm(p: pd.Series) -> pd.Series:
    multipletests = import_quietly("statsmodels.stats.multitest").multipletests
    known = p.dropna()
    adjusted = multipletests(known, method="holm")[1] if len(known) else []
    return pd.Series(adjusted, known.index, float).reindex(p.index)


def share_of_targets(errors: ArrayLike) -> Floats:
    """The share of the 51 targets from 1e2 to 1e-8 that each error has reached."""
    return (np.asarray(errors, float)[..., None] <= TARGETS).mean(axis=-1)


class Friedman(NamedTuple):
    """Mean ranks (1 is best), Friedman's p, Nemenyi's critical difference and pairwise p."""

    ranks: pd.Series
    p: float = math.nan
    critical_difference: float = math.nan
    pairs: pd.DataFrame | None = None


def friedman(losses: pd.DataFrame, level: float) -> Friedman:
    """From a row a problem and a column an arm. The test needs 3 arms and 2 problems."""
    by_problem = losses.rank(axis=1)
    ranks, (n, k) = by_problem.mean().rename("rank"), losses.shape
    if k < 3 or n < 2:
        return Friedman(ranks)
    scikit_posthocs = import_quietly("scikit_posthocs")
    is_level = (by_problem.nunique(axis=1) == 1).all()
    p = 1.0 if is_level else float(stats.friedmanchisquare(*by_problem.to_numpy().T).pvalue)
    q = stats.studentized_range.isf(level, k, np.inf) / math.sqrt(2)
    pairs = scikit_posthocs.posthoc_nemenyi_friedman(by_problem.to_numpy())
    pairs.index = pairs.columns = losses.columns
    return Friedman(ranks, p, q * math.sqrt(k * (k + 1) / (6 * n)), pairs)
